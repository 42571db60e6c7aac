import type { BarSeriesOption } from 'echarts';
import type { Results } from '../figures.js';
import { FUEL_BANDS } from '../fuels.js';
import { rowAxis, valueAxis } from '../kit/axes.js';
import type { Drawing } from '../kit/plot.js';
import { fixed, percent } from '../kit/format.js';
import { color, keyOf } from '../kit/theme.js';
import { tooltip } from '../kit/tooltip.js';

export type FuelRow = Results['plants_by_fuel'];

export interface Mix {
  name: string;
  fuels: FuelRow[];
}

export interface Measure {
  column: 'capacity_mw' | 'estimated_generation_gwh';
  unit: string;
}

/** Rarer fuels are drawn as Other. */
const BANDS = FUEL_BANDS.map(({ id, label, tone, ink }) => ({
  label: id === 'unknown' ? 'Other' : label,
  tone,
  ink,
}));

const bandOf = ({ fuel }: FuelRow) => BANDS.find((band) => band.label === fuel) ?? BANDS.at(-1)!;

const totalOf = (fuels: FuelRow[], { column }: Measure): number =>
  fuels.reduce((sum, row) => sum + (row[column] ?? 0), 0);

/** One bar a country, split by each fuel's share of the measure. */
export function fuelChart(mixes: Mix[], measure: Measure): Drawing {
  const bands = BANDS.map((band) => ({
    ...band,
    parts: mixes.map(({ fuels }) => {
      const own = fuels.filter((row) => bandOf(row) === band);
      const amount = totalOf(own, measure);
      const known = own.some((row) => row[measure.column] !== null);
      return { held: own.length > 0, known, amount, share: (100 * amount) / (totalOf(fuels, measure) || 1) };
    }),
  })).filter(({ parts }) => parts.some((part) => part.held));

  const series = (barWidth: number) =>
    bands.map(({ tone, ink, parts }): BarSeriesOption => ({
      type: 'bar',
      stack: 'mix',
      barWidth: 24,
      color: color(tone),
      emphasis: { disabled: true },
      data: parts.map(({ share }) => ({ value: share, label: { show: (share / 100) * barWidth >= 30 } })),
      label: { color: ink, fontSize: 11, formatter: ({ value }) => `${fixed(value as number)}%` },
    }));

  return {
    height: 38 * mixes.length + 26,
    legend: bands.filter(({ parts }) => parts.some((part) => part.known)).map(keyOf),
    option: (width) => ({
      grid: { left: 0, right: 4, top: 0, bottom: 4, outerBoundsMode: 'same' },
      xAxis: valueAxis('%', 100),
      yAxis: rowAxis(
        mixes.map(({ name }) => name),
        width * 0.27,
      ),
      series: series(width * 0.73),
      tooltip: tooltip('shadow', (index) => ({
        title: mixes[index]!.name,
        lines: bands.flatMap(({ parts, ...band }) => {
          const { held, known, amount, share } = parts[index]!;
          const value = known ? `${fixed(amount)} ${measure.unit}` : '–';
          return held ? [{ ...keyOf(band), value, detail: known ? percent(share) : 'no figure' }] : [];
        }),
      })),
    }),
  };
}
