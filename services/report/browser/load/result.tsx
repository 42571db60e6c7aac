import type { ComponentChildren } from 'preact';
import type { Place } from '../figures.js';
import { categoryAxis, valueAxis } from '../kit/axes.js';
import { brief, percent } from '../kit/format.js';
import type { Drawing } from '../kit/plot.js';
import { numberColumn, textColumn } from '../kit/table.js';
import { color, keyOf } from '../kit/theme.js';
import { tooltip } from '../kit/tooltip.js';
import { CARBON } from '../metrics.js';
import { usePage } from '../page.js';
import { Headline, Warnings } from '../parts/controls.js';
import { Figure } from '../parts/figure.js';
import type { Table } from '../source/server.js';

/** As `gridlake footprint` prints it. */
type Row = Partial<Record<string, number | string | null>>;
export type Footprint = Table<Row> & { total: Row };

const KG = 'kgCO₂eq';

const periodOf = ({ month, day, period }: Row): string => String(month ?? day ?? period);

const figureOf = (row: Row, name: string): number | null =>
  typeof row[name] === 'number' ? row[name] : null;

/** The first is drawn as bars, and a second as a line over them. */
function bars(rows: Row[], unit: string, series: { name: string; label: string; tone: string }[]): Drawing {
  return {
    height: 250,
    legend: series.length > 1 ? series.map(keyOf) : [],
    option: () => ({
      xAxis: categoryAxis(rows.map(periodOf), { hideOverlap: true }),
      yAxis: valueAxis(),
      series: series.map(({ name, tone }, index) => ({
        type: index === 0 ? ('bar' as const) : ('line' as const),
        color: color(tone),
        barMaxWidth: 48,
        emphasis: { disabled: true },
        data: rows.map((row) => figureOf(row, name) ?? NaN),
      })),
      tooltip: tooltip('shadow', (index) => ({
        title: periodOf(rows[index]!),
        unit,
        lines: series.map((each) => ({ ...keyOf(each), value: brief(figureOf(rows[index]!, each.name)) })),
      })),
    }),
  };
}

export function FootprintResult({
  footprint,
  place,
  children,
}: {
  footprint: Footprint;
  place: Place;
  children: ComponentChildren;
}) {
  const { rows, total, basis, warnings } = footprint;
  const of = (name: string) => figureOf(total, name);
  const cards = [
    ['Emissions', 'emissions_kg', KG, `${brief(of('flat_emissions_kg'))} at the period’s plain mean`],
    [
      'Energy',
      'energy_kwh',
      'kWh',
      `${brief(of('unmatched_kwh'))} unmatched, ${brief(of('exported_kwh'))} exported`,
    ],
    [CARBON.title, 'avg_carbon_intensity', CARBON.unit, `${percent(of('cfe'))} carbon-free, by load`],
    ['Wholesale cost', 'cost_eur', 'EUR', 'At day-ahead prices, and no bill'],
  ] as const;
  const names = Object.keys(total).filter((name) => typeof total[name] !== 'string');
  const columns = [
    textColumn('period', periodOf),
    ...names.map((name) => numberColumn<Row>(name, undefined, 2, (row) => figureOf(row, name))),
  ];
  const shared = {
    subject: `a load in ${place.name}`,
    sheet: { columns, rows: [...rows, total] },
    credits: [
      ...usePage().figures.creditsOf([place.id]),
      footprint.basis.find((line) => line.startsWith('Cost:')),
    ],
  };
  const emissions = [
    { name: 'emissions_kg', label: 'Hour by hour', tone: 'series-0' },
    { name: 'flat_emissions_kg', label: 'At the plain mean', tone: 'series-1' },
  ];
  return (
    <>
      <Warnings texts={warnings} />
      <div class="cards">
        {cards
          .filter(([, name]) => name in total)
          .map(([title, name, unit, detail]) => (
            <article class="panel card">
              <h3>{title}</h3>
              <Headline value={brief(of(name))} unit={unit} />
              <p class="note">{detail}</p>
            </article>
          ))}
      </div>
      {children}
      <div class="panels">
        <Figure {...shared} title="Emissions" unit={KG} drawing={bars(rows, KG, emissions)} />
        <Figure
          {...shared}
          title="Energy"
          unit="kWh"
          drawing={bars(rows, 'kWh', [{ name: 'energy_kwh', label: 'Energy', tone: 'series-2' }])}
        />
      </div>
      <ul class="method note marks" aria-label="How the file was read">
        {basis.map((line) => (
          <li>{line}.</li>
        ))}
      </ul>
    </>
  );
}
