import type { CustomSeriesOption } from 'echarts';
import { type Doubted, marked } from '../doubt.js';
import type { Results } from '../figures.js';
import { categoryAxis, valueAxis } from '../kit/axes.js';
import { textWidth } from '../kit/dom.js';
import { brief, fixed } from '../kit/format.js';
import type { Drawing } from '../kit/plot.js';
import { color } from '../kit/theme.js';
import { tooltip } from '../kit/tooltip.js';
import { meanOf, type Metric } from '../metrics.js';
import { legendOf, paint, type Selected } from '../selection.js';

export type Row = Results['query1_yearly'] & Doubted & { place: Selected };
type Range = [mean: number | null, min: number | null, max: number | null];

/** Whole numbers, except near 0 and just under 100, where 99.6% would pass for all. */
const shortMean = (mean: number): string => fixed(mean, mean < 9.95 || (mean > 99 && mean < 100) ? 1 : 0);

export const rangeOf = (row: Row | undefined, { key }: Metric): Range =>
  row ? [row[`avg_${key}`], row[`min_${key}`], row[`max_${key}`]] : [null, null, null];

const labelOf = (row: Row, metric: Metric): string => marked(shortMean(meanOf(row, metric) ?? 0), row.doubt);

const LABEL_SIZE = 11;
const SMALLEST_SIZE = 9;

/** A label keeps to its bar's slot: across it if the chart's `widest` fits, else along it, else only its marks. */
function fitted(row: Row, metric: Metric, slot: number, widest: number) {
  const across = Math.min(LABEL_SIZE, Math.floor((LABEL_SIZE * (slot - 1)) / widest));
  const along = Math.min(LABEL_SIZE, Math.floor(slot / 1.3));
  if (across >= SMALLEST_SIZE) return { text: labelOf(row, metric), size: across, turned: false };
  if (along >= SMALLEST_SIZE) return { text: labelOf(row, metric), size: along, turned: true };
  return {
    text: [...(row.doubt?.mark ?? '')].join('\n'),
    size: Math.min(LABEL_SIZE, Math.floor(slot * 1.5)),
    turned: false,
  };
}

/** For each year a pale bar from the minimum to the maximum, crossed by a solid mark at the mean. */
function rangeSeries(
  place: Selected,
  rows: (Row | undefined)[],
  metric: Metric,
  position: number,
  count: number,
  widest: number,
): CustomSeriesOption {
  const ranges = rows.map((row) => rangeOf(row, metric));
  const [fill, text] = [color(place.tone), color('text')];
  return {
    type: 'custom',
    data: ranges.map((range, year) => [year, ...range.map((value) => value ?? NaN)]),
    encode: { x: 0, y: [1, 2, 3] },
    renderItem({ dataIndex: year }, api) {
      const [mean, min, max] = ranges[year]!;
      if (mean === null) return null;
      const yOf = (value: number | null) => api.coord([year, value ?? mean])[1]!;
      const slot = Math.min(46, ((api.size!([1, 0]) as number[])[0]! * 0.8) / count);
      const centre = api.coord([year, mean])[0]! + slot * (position - (count - 1) / 2);
      const width = slot * 0.8;
      const box = (y: number, height: number, opacity: number) => ({
        type: 'rect' as const,
        shape: { x: centre - width / 2, y, width, height, r: 3 },
        style: { fill, opacity },
        emphasisDisabled: true,
      });
      const { text: words, size, turned } = fitted(rows[year]!, metric, slot, widest);
      // Near the top, a turned label hangs below its mark.
      const hangs = turned && yOf(mean) < widest + 4;
      const label = {
        type: 'text' as const,
        x: centre,
        y: yOf(mean) + (hangs ? 4 : -4),
        rotation: turned ? Math.PI / 2 : 0,
        style: {
          text: words,
          fill: text,
          align: turned ? (hangs ? ('right' as const) : ('left' as const)) : ('center' as const),
          verticalAlign: turned ? ('middle' as const) : ('bottom' as const),
          font: api.font({
            fontSize: size,
            fontWeight: 600,
            fontFamily: getComputedStyle(document.body).fontFamily,
          }),
          lineHeight: Math.ceil(size * 1.25),
        },
      };
      const marks = [box(yOf(max), yOf(min) - yOf(max), 0.27), box(yOf(mean) - 2, 4, 1)];
      return { type: 'group', children: [...marks, label] };
    },
  };
}

export function yearlyChart(rows: Row[], metric: Metric): Drawing {
  const places = [...new Set(rows.map((row) => row.place))];
  const years = [...new Set(rows.map((row) => row.year))].sort((a, b) => a - b);
  const cells = places.map((place) =>
    years.map((year) => rows.find((row) => row.place === place && row.year === year)),
  );
  const widest = Math.max(...rows.map((row) => textWidth(labelOf(row, metric), `600 ${LABEL_SIZE}px`)));
  return {
    height: 290,
    legend: legendOf(places),
    option: () => ({
      xAxis: {
        ...categoryAxis(years.map(String)),
        splitLine: {
          show: true,
          showMinLine: false,
          showMaxLine: false,
          lineStyle: { color: color('line') },
        },
      },
      yAxis: valueAxis(metric.suffix, metric.max),
      series: places.map((place, index) =>
        rangeSeries(place, cells[index]!, metric, index, places.length, widest),
      ),
      tooltip: tooltip('shadow', (year) => ({
        title: String(years[year]),
        unit: `${metric.unit}, mean (min–max)`,
        lines: places.map((place, index) => {
          const row = cells[index]![year];
          const [mean, min, max] = rangeOf(row, metric);
          const detail = mean === null ? 'no data' : `(${brief(min)}–${brief(max)})`;
          return {
            label: place.label,
            color: paint(place),
            value: marked(fixed(mean, 1), row?.doubt),
            detail: row?.doubt ? `${detail} ${row.doubt.reason}` : detail,
          };
        }),
      })),
    }),
  };
}
