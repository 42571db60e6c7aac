import type { DefaultLabelFormatterCallbackParams as Item } from 'echarts';
import { DAY_MS } from '../../../base/durations.js';
import type { Period } from '../../../base/periods.js';
import { colorAt, scaleLegend } from '../charts/scale.js';
import { timeAxis } from '../charts/time-axis.js';
import type { Figure } from '../figures.js';
import { rowAxis } from '../kit/axes.js';
import { hourly } from '../kit/format.js';
import type { Drawing } from '../kit/plot.js';
import { color } from '../kit/theme.js';
import { tipElement, tooltipLook } from '../kit/tooltip.js';
import { type Clock, HOURS, UTC } from '../local-time.js';
import { CARBON } from '../metrics.js';
import { stepsOf } from '../source/source.js';

export interface Cell {
  time: number;
  /** The wall-clock time of its day's midnight. */
  day: number;
  hour: number;
  value: Figure;
  isEstimated: boolean;
}

const [LEFT, ROW_PX] = [44, 9];
/** A few extreme hours must not take the colours from all the others. */
const QUANTILES = [0.02, 0.98];

function stopsOf(cells: Cell[]): number[] {
  const values = cells.flatMap(({ value }) => value ?? []).sort((a, b) => a - b);
  const [low, high] = QUANTILES.map((share) => values[Math.floor(share * values.length)] ?? 0) as [
    number,
    number,
  ];
  return [0, 1, 2, 3, 4].map((step) => low + (step * (high - low)) / 4);
}

/** A column for each of the `days`, with the `range` that is shown above in a frame. */
export function calendarChart(
  cells: Cell[],
  days: Period,
  range: Period,
  clock: Clock,
  onPick: (range: Period) => void,
): Drawing {
  const times = stepsOf(days, 'day');
  const stops = stopsOf(cells);
  const indexOf = (day: number): number => (day - days.from) / DAY_MS;
  return {
    height: 24 * ROW_PX + 30,
    isDense: true,
    legend: [
      ...scaleLegend(stops),
      ...(cells.some(({ value }) => value === null) ? [{ label: 'Blank', color: 'var(--map-lake)' }] : []),
      ...(cells.some(({ isEstimated }) => isEstimated)
        ? [{ label: 'Estimated hours are thin', color: 'transparent' }]
        : []),
    ],
    pick: {
      along: 'x',
      count: times.length,
      onPick: (first, last) => onPick({ from: times[first]!, until: times[last]! + DAY_MS }),
    },
    option(width) {
      const dayPx = (width - LEFT - 2) / times.length;
      const leftOf = (day: number): number => LEFT + Math.round(indexOf(day) * dayPx);
      const blank = color('map-lake');
      const [from, until] = [Math.max(range.from, days.from), Math.min(range.until, days.until)];
      const frame = { x: leftOf(from), y: 2, width: leftOf(until) - leftOf(from), height: 24 * ROW_PX + 4 };
      const isPart = from < until && until - from < days.until - days.from;
      return {
        grid: { left: LEFT, right: 2, top: 4, height: 24 * ROW_PX, outerBoundsMode: 'none' },
        xAxis: {
          ...timeAxis(times, 'day', UTC, width - LEFT),
          splitLine: { show: false },
          axisLine: { show: false },
        },
        yAxis: {
          ...rowAxis(
            HOURS.map((hour) => `${hour}:00`),
            LEFT,
          ),
          axisLabel: { color: color('muted'), interval: 5, margin: 5 },
        },
        graphic: isPart
          ? [
              {
                type: 'rect',
                silent: true,
                z: 9,
                shape: frame,
                style: { fill: 'transparent', stroke: color('text'), lineWidth: 1.5 },
              },
            ]
          : [],
        series: {
          type: 'custom',
          progressive: 0,
          data: cells.map(({ day, hour }) => [indexOf(day), hour]),
          renderItem({ dataIndex }) {
            const { day, hour, value, isEstimated } = cells[dataIndex]!;
            const inset = isEstimated ? 2 : 0;
            return {
              type: 'rect',
              shape: {
                x: leftOf(day),
                y: 4 + hour * ROW_PX + inset,
                width: leftOf(day + DAY_MS) - leftOf(day),
                height: ROW_PX - 2 * inset,
              },
              style: { fill: value === null ? blank : colorAt(stops, value) },
              emphasisDisabled: true,
            };
          },
        },
        tooltip: {
          ...tooltipLook(),
          formatter(item) {
            const { time, value, isEstimated } = cells[(item as Item).dataIndex]!;
            const detail = value === null ? 'blank' : isEstimated ? 'estimated' : undefined;
            return tipElement({
              title: clock.moment(time),
              unit: CARBON.unit,
              lines: [{ label: 'Intensity', value: hourly(value), detail }],
            });
          },
        },
      };
    },
  };
}
