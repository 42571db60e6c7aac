import type { LineSeriesOption } from 'echarts';
import { type Doubted, marked, withDoubts } from './doubt.js';
import type { Figures, Month } from './figures.js';
import { valueAxis } from './kit/axes.js';
import type { Drawing } from './kit/chart.js';
import { fixed, monthName } from './kit/format.js';
import { textColumn } from './kit/table.js';
import { color } from './kit/theme.js';
import { tooltip } from './kit/tooltip.js';
import { metricSection } from './metric-section.js';
import { HOURS_COLUMN, MEAN_COLUMNS, meanOf, type Metric, ZONE_COLUMN } from './metrics.js';
import { monthAxis, monthsSpanning, serial } from './month-axis.js';
import type { OpenMonth } from './month-hours.js';
import { legendOf, paint, type Selected, type View } from './selection.js';

type Row = Month & Doubted & { place: Selected };

/** A month without data breaks the line. A month between two gaps gets a dot, or it would not show. */
const line = (place: Selected, means: (number | null)[], rows: (Row | undefined)[]): LineSeriesOption => ({
  type: 'line',
  color: color(place.tone),
  symbol: 'circle',
  showAllSymbol: true,
  lineStyle: { width: 2, join: 'round' },
  emphasis: { disabled: true },
  data: means.map((value, index) => ({
    value: value ?? NaN,
    symbolSize: rows[index]?.doubt || (means[index - 1] ?? means[index + 1] ?? null) === null ? 7 : 0,
    ...(rows[index]?.doubt && {
      itemStyle: { color: color('panel'), borderColor: color(place.tone), borderWidth: 1.5 },
    }),
  })),
});

function drawing(rows: Row[], metric: Metric, openMonth: OpenMonth): Drawing {
  const places = [...new Set(rows.map((row) => row.place))];
  const months = monthsSpanning(rows);
  const cells = places.map((place) => {
    const own = new Map(rows.filter((row) => row.place === place).map((row) => [serial(row), row]));
    return months.map((month) => own.get(serial(month)));
  });
  const means = cells.map((own) => own.map((row) => meanOf(row, metric)));
  return {
    height: 290,
    legend: legendOf(places),
    pick: { along: 'x', onPick: (index) => months[index] && openMonth(months[index], metric) },
    option: () => ({
      xAxis: monthAxis(months),
      yAxis: valueAxis(metric.suffix, metric.max),
      series: places.map((place, index) => line(place, means[index]!, cells[index]!)),
      tooltip: tooltip('line', (month) => ({
        title: monthName(months[month]!),
        unit: metric.unit,
        lines: places.map((place, index) => ({
          label: place.label,
          color: paint(place),
          value: fixed(means[index]![month] ?? null, 1),
          detail: cells[index]![month]?.doubt?.reason,
        })),
      })),
    }),
  };
}

/** Query 2's monthly means. */
export const monthly = (figures: Figures, openMonth: OpenMonth): View =>
  metricSection<Row>({
    id: 'monthly',
    title: 'Month by month',
    lead: 'The mean of each month’s hours. A gap is a month without data, and a ring a thin or mostly estimated one. Click a month to see its hours.',
    rowsOf: (selection) => withDoubts(figures, figures.rowsOfAll('query2_monthly', selection)),
    drawing: (rows, metric) => drawing(rows, metric, openMonth),
    tableTitle: 'monthly means',
    columns: [
      ZONE_COLUMN,
      textColumn<Row>('Month', (row) => marked(monthName(row), row.doubt)),
      ...MEAN_COLUMNS,
      HOURS_COLUMN,
    ],
  });
