import type { Period } from '../../../base/periods.js';
import { go, viewAddress } from '../address.js';
import { line } from '../charts/line.js';
import { rankedBars } from '../charts/ranked-bars.js';
import { timeAxis } from '../charts/time-axis.js';
import { DOUBT_COLUMN, type Doubted, marked, withDoubts } from '../doubt.js';
import type { Month, Place } from '../figures.js';
import { valueAxis } from '../kit/axes.js';
import { fixed, monthName } from '../kit/format.js';
import type { Drawing } from '../kit/plot.js';
import { textColumn } from '../kit/table.js';
import { tooltip } from '../kit/tooltip.js';
import { UTC } from '../local-time.js';
import {
  CARBON,
  CFE,
  HOURS_COLUMN,
  MEAN_COLUMNS,
  meanOf,
  type Metric,
  METRICS,
  ZONE_COLUMN,
} from '../metrics.js';
import { usePage } from '../page.js';
import { Section } from '../parts/controls.js';
import { Figure } from '../parts/figure.js';
import { legendOf, paint, type Selected } from '../selection.js';
import { monthStart, stepsOf } from '../source/source.js';
import { addressOf } from '../zone/range.js';
import { ZoneChoice, zoneOf } from '../zone/zone-choice.js';
import { MetricPair } from './metric-pair.js';

type Row<P = Place> = Month & Doubted & { place: P };

// The cleanest months stand side by side, and the dirtiest below them.
const RANKINGS = [
  { name: 'lowest_carbon', title: 'Lowest carbon intensity', metric: CARBON },
  { name: 'highest_cfe', title: 'Highest carbon-free share', metric: CFE },
  { name: 'highest_carbon', title: 'Highest carbon intensity', metric: CARBON },
  { name: 'lowest_cfe', title: 'Lowest carbon-free share', metric: CFE },
];

const startOf = ({ year, month }: Month): number => Date.UTC(year, month - 1);

const COLUMNS = [
  ZONE_COLUMN,
  textColumn<Row>('Month', (row) => UTC.isoDate(startOf(row)).slice(0, 7)),
  ...MEAN_COLUMNS,
  HOURS_COLUMN,
  DOUBT_COLUMN,
];

const open = (zone: string, months: Period): void => go(viewAddress('zone', { zone, ...addressOf(months) }));

function monthlyChart(rows: Row<Selected>[], metric: Metric, zone: string): Drawing {
  const places = [...new Set(rows.map((row) => row.place))];
  const starts = rows.map(startOf);
  const times = stepsOf({ from: Math.min(...starts), until: Math.max(...starts) + 1 }, 'month');
  const cells = places.map((place) =>
    times.map((time) => rows.find((row, index) => row.place === place && starts[index] === time)),
  );
  return {
    height: 290,
    legend: legendOf(places),
    pick: {
      along: 'x',
      count: times.length,
      onPick: (first, last) => open(zone, { from: times[first]!, until: monthStart(times[last]!, 1) }),
    },
    option: (width) => ({
      xAxis: timeAxis(times, 'month', UTC, width - 52),
      yAxis: valueAxis(metric.suffix, metric.max),
      series: places.map(({ tone }, index) =>
        line(
          cells[index]!.map((row) => meanOf(row, metric)),
          tone,
          2,
          cells[index]!.map((row) => row?.doubt),
        ),
      ),
      tooltip: tooltip('line', (month) => ({
        title: UTC.date(times[month]!).slice(2),
        unit: metric.unit,
        lines: places.map((place, index) => {
          const row = cells[index]![month];
          return {
            label: place.label,
            color: paint(place),
            value: fixed(meanOf(row, metric), 1),
            detail: row?.doubt?.reason,
          };
        }),
      })),
    }),
  };
}

const barOf = (row: Row, metric: Metric, tone: string) => ({
  label: monthName(row),
  value: meanOf(row, metric)!,
  text: marked(fixed(meanOf(row, metric), 2) + metric.suffix, row.doubt),
  tone,
  tip: {
    title: `${row.place.name}, ${monthName(row)}`,
    lines: [
      ...METRICS.map((each) => ({
        label: each.title,
        value: `${fixed(meanOf(row, each), 2)}${each.suffix || ` ${each.unit}`}`,
      })),
      { label: 'Hours', value: fixed(row.hours), detail: row.doubt?.reason },
    ],
  },
  open: () => open(row.place.id, { from: startOf(row), until: monthStart(startOf(row), 1) }),
});

/** Query 2: its monthly means, and its four rankings for one zone at a time. */
export function Months() {
  const page = usePage();
  const { figures, selection } = page;
  const place = zoneOf(page);
  const tone = selection.find(({ id }) => id === place.id)?.tone ?? 'muted';
  const months = withDoubts(figures, figures.rowsOfAll('query2_monthly', [place]));
  const ranks = figures.rows('query2_rankings', place.id);
  return (
    <>
      <Section
        id="monthly"
        title="Month by month"
        lead={`The mean of each month’s hours. A gap is a month without data, and a ring a thin or mostly estimated one. Click or drag to see those months of ${place.name}.`}
      >
        <MetricPair
          subject="month by month"
          rows={withDoubts(figures, figures.rowsOfAll('query2_monthly', selection))}
          drawingOf={(rows, metric) => monthlyChart(rows, metric, place.id)}
          columnsOf={() => COLUMNS}
        />
      </Section>
      <Section
        id="rankings"
        title="Cleanest and dirtiest months"
        lead={`The five lowest and five highest months of ${place.name}, by each measure. Click one to see its hours.`}
      >
        <ZoneChoice />
        <div class="panels">
          {RANKINGS.map(({ name, title, metric }) => {
            const rows = ranks
              .filter(({ ranking }) => ranking === name)
              .map((rank) => months.find(({ year, month }) => year === rank.year && month === rank.month)!)
              .filter((row) => meanOf(row, metric) !== null);
            // The highest and the lowest share a scale, so that their bars can be compared.
            const max = metric.max ?? Math.max(...months.map((row) => meanOf(row, metric) ?? 0));
            const drawing =
              rows.length > 0
                ? rankedBars(
                    rows.map((row) => barOf(row, metric, tone)),
                    max,
                  )
                : 'No month has a value.';
            return (
              <Figure
                title={title}
                subject={place.name}
                unit={metric.unit}
                drawing={drawing}
                sheet={{ columns: COLUMNS, rows }}
                credits={figures.creditsOf([place.id])}
              />
            );
          })}
        </div>
      </Section>
    </>
  );
}
