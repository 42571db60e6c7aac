import { type Doubted, marked, withDoubts } from './doubt.js';
import type { Figures, Month, Results } from './figures.js';
import { rowAxis, valueAxis } from './kit/axes.js';
import { chart, type Drawing } from './kit/chart.js';
import { choice } from './kit/choice.js';
import { element, panels, section } from './kit/dom.js';
import { fixed, monthName } from './kit/format.js';
import { numberColumn, table, textColumn } from './kit/table.js';
import { color } from './kit/theme.js';
import { tooltip } from './kit/tooltip.js';
import {
  CARBON,
  CFE,
  HOURS_COLUMN,
  MEAN_COLUMNS,
  meanOf,
  type Metric,
  METRICS,
  ZONE_COLUMN,
} from './metrics.js';
import type { OpenMonth } from './month-hours.js';
import { NO_ZONE, type Selected, type View } from './selection.js';

type Row = Results['query2_rankings'] & Month & Doubted & { place: Selected };

// The cleanest months stand side by side, and the dirtiest below them.
const RANKINGS = [
  { name: 'lowest_carbon', title: 'Lowest carbon intensity', metric: CARBON },
  { name: 'highest_cfe', title: 'Highest carbon-free share', metric: CFE },
  { name: 'highest_carbon', title: 'Highest carbon intensity', metric: CARBON },
  { name: 'lowest_cfe', title: 'Lowest carbon-free share', metric: CFE },
];

function rankedMonths(figures: Figures, place: Selected): Row[] {
  const months = withDoubts(figures, figures.rowsOfAll('query2_monthly', [place]));
  return figures.rows('query2_rankings', place.id).map((row) => ({
    ...months.find(({ year, month }) => year === row.year && month === row.month)!,
    ...row,
  }));
}

function drawing(rows: Row[], metric: Metric, max: number, openMonth: OpenMonth): Drawing {
  return {
    pick: { along: 'y', onPick: (index) => rows[index] && openMonth(rows[index], metric) },
    height: 30 * rows.length,
    option: () => ({
      grid: { left: 72, right: 64, top: 0, bottom: 0, outerBoundsMode: 'none' },
      xAxis: { ...valueAxis('', max || 1), show: false },
      yAxis: rowAxis(rows.map(monthName), 70),
      series: {
        type: 'bar',
        data: rows.map((row) => meanOf(row, metric)),
        barWidth: 16,
        itemStyle: { color: color(rows[0]!.place.tone), borderRadius: 3 },
        emphasis: { disabled: true },
        label: {
          show: true,
          position: 'right',
          color: color('text'),
          formatter: ({ value, dataIndex }) =>
            marked(fixed(value as number, 2) + metric.suffix, rows[dataIndex]!.doubt),
        },
      },
      tooltip: tooltip('shadow', (index) => {
        const row = rows[index]!;
        const means = METRICS.map((each) => ({
          label: each.title,
          value: `${fixed(meanOf(row, each), 2)}${each.suffix || ` ${each.unit}`}`,
        }));
        return {
          title: `${row.place.label}, ${monthName(row)}`,
          lines: [...means, { label: 'Hours', value: fixed(row.hours), detail: row.doubt?.reason }],
        };
      }),
    }),
  };
}

/** Query 2's four rankings, for one of the selected zones at a time. */
export function rankings(figures: Figures, openMonth: OpenMonth): View {
  const charts = RANKINGS.map((ranking) => ({ ...ranking, ...chart(ranking.title, ranking.metric.unit) }));
  const numbers = table<Row>('ranked months', [
    ZONE_COLUMN,
    textColumn('Ranking', (row) => RANKINGS.find(({ name }) => name === row.ranking)?.title ?? row.ranking),
    numberColumn('Rank', undefined, 0, (row) => row.rank),
    textColumn<Row>('Month', (row) => marked(monthName(row), row.doubt)),
    ...MEAN_COLUMNS,
    HOURS_COLUMN,
  ]);
  let tabs: HTMLElement = element('div');
  let current: Selected | undefined;

  function showZone(place: Selected | undefined): void {
    current = place;
    const rows = place ? rankedMonths(figures, place) : [];
    for (const { name, metric, show } of charts) {
      const ranked = rows.filter((row) => row.ranking === name && meanOf(row, metric) !== null);
      // The highest and the lowest share a scale, so that their bars can be compared.
      const max = metric.max ?? Math.max(...rows.map((row) => meanOf(row, metric) ?? 0));
      show(
        ranked.length > 0
          ? drawing(ranked, metric, max, openMonth)
          : place
            ? 'No month has a value.'
            : NO_ZONE,
      );
    }
  }

  return {
    element: section(
      'rankings',
      'Cleanest and dirtiest months',
      'A zone’s five lowest and five highest months by each measure. Click one to see its hours.',
      tabs,
      panels(...charts.map(({ element }) => element)),
      numbers.element,
    ),
    show(selection) {
      const zones = selection.filter((place) => place.hourly);
      showZone(zones.find(({ id }) => id === current?.id) ?? zones[0]);
      const next = choice(
        'Zone to rank',
        zones.map((zone) => [zone.label, zone]),
        current,
        showZone,
      );
      next.hidden = zones.length === 0;
      tabs.replaceWith(next);
      tabs = next;
      numbers.show(zones.flatMap((zone) => rankedMonths(figures, zone)));
    },
  };
}
