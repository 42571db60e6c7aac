import type { LineSeriesOption, YAXisComponentOption } from 'echarts';
import { HOUR_MS } from '../../base/durations.js';
import type { Figure, FuelWeek } from './figures.js';
import { FUEL_BANDS } from './fuels.js';
import { hourLine } from './hour-lines.js';
import { valueAxis } from './kit/axes.js';
import { hourly } from './kit/format.js';
import { color, keyOf } from './kit/theme.js';
import type { Tip } from './kit/tooltip.js';
import { unpackFigures } from './packing.js';

/** Of the fuels whose output is known in an hour. */
export type Fuels = Partial<Record<string, number>>;

export const FUEL_UNITS = { mw: 'MW', share_pct: '%' };

/** Gives the fuels of the hour that starts at a time, and none for a blank hour. */
export function fuelsByTime(week: FuelWeek | undefined): (time: number) => Fuels | undefined {
  const hours = new Map<number, Fuels>();
  for (const [fuel, packed] of Object.entries(week?.fuels ?? {})) {
    unpackFigures(packed).forEach((figure, index) => {
      const time = week!.start + index * HOUR_MS;
      if (figure !== null) hours.set(time, { ...hours.get(time), [fuel]: figure });
    });
  }
  return (time) => hours.get(time);
}

/** Its margin is fixed, and a large zone's megawatts would not fit there. */
function gigawattAxis() {
  const axis = valueAxis();
  return {
    ...axis,
    axisLabel: { ...axis.axisLabel, formatter: (mw: number) => (mw / 1000).toLocaleString('en') },
  };
}

/** A week's fuels as that part of a chart, with one of `hours` for each place on its time axis. */
export function fuelStack({ measure }: FuelWeek, hours: (Fuels | undefined)[], part: number) {
  const bands = FUEL_BANDS.filter(({ id }) => hours.some((fuels) => fuels?.[id]));
  // A fuel that an hour lacks takes no room, or it would tear the bands above it.
  const heightsOf = (id: string): Figure[] => hours.map((fuels) => (fuels ? (fuels[id] ?? 0) : null));
  return {
    legend: bands.map(keyOf),
    yAxis: (): YAXisComponentOption => ({
      ...(measure === 'mw' ? gigawattAxis() : valueAxis('%', 100)),
      gridIndex: part,
      name: measure === 'mw' ? 'Generation, GW' : 'Share of generation',
      nameGap: 8,
      nameTextStyle: { color: color('muted'), align: 'left' },
    }),
    series: () =>
      bands.map(({ id, tone }): LineSeriesOption => ({
        ...hourLine(heightsOf(id), tone, 0),
        xAxisIndex: part,
        yAxisIndex: part,
        stack: 'fuels',
        stackStrategy: 'all',
        areaStyle: { opacity: 1 },
      })),
    linesAt: (index: number): Tip['lines'] =>
      (hours[index] ? bands.toReversed() : []).map((band) => ({
        ...keyOf(band),
        value: hourly(hours[index]![band.id] ?? null),
        detail: FUEL_UNITS[measure],
      })),
  };
}
