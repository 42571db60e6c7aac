import type { LineSeriesOption } from 'echarts';
import { HOUR_MS } from '../../base/durations.js';
import type { Figure, ZoneHours } from './figures.js';
import { categoryAxis } from './kit/axes.js';
import { textWidth } from './kit/dom.js';
import { color } from './kit/theme.js';
import type { Clock } from './local-time.js';
import type { Metric } from './metrics.js';
import { unpackFigures } from './packing.js';

export const hoursBetween = (from: number, until: number): number[] =>
  Array.from({ length: (until - from) / HOUR_MS }, (_, hour) => from + hour * HOUR_MS);

/** The zone's figure at each of `times`, which are an hour apart. */
export function figuresAt({ stretches }: ZoneHours, { key }: Metric, times: number[]): Figure[] {
  const figures: Figure[] = times.map(() => null);
  for (const stretch of stretches) {
    const first = (stretch.start - times[0]!) / HOUR_MS;
    // A figure takes at least one sign.
    if (first >= times.length || first + stretch[key].length <= 0) continue;
    unpackFigures(stretch[key]).forEach((figure, index) => {
      if (first + index in figures) figures[first + index] = figure;
    });
  }
  return figures;
}

/** A blank breaks the line. A figure between two blanks gets a dot, or it would not show. */
export const hourLine = (figures: Figure[], tone: string, width = 1.5): LineSeriesOption => ({
  type: 'line',
  color: color(tone),
  symbol: 'circle',
  showAllSymbol: true,
  lineStyle: { width, join: 'round' },
  emphasis: { disabled: true },
  data: figures.map((value, index) =>
    value !== null && (figures[index - 1] ?? figures[index + 1] ?? null) === null
      ? { value, symbolSize: 5 }
      : { value: value ?? NaN, symbol: 'none' },
  ),
});

/** "Mon 21" if every day has room for that. Otherwise "Mon", or in a month "21", for as many days as have room. */
function namesThatFit(starts: number[], days: string[], width: number) {
  const hoursTaken = (names: string[]): number =>
    (Math.max(...starts.map((start) => textWidth(names[start]!, '12px') + 3)) * days.length) / (width - 52);
  const [weekdays, dates] = [0, 1].map((word) => days.map((day) => day.split(' ')[word]!));
  const names = hoursTaken(days) <= 23 ? days : starts.length > 14 ? dates! : weekdays!;
  const taken = hoursTaken(names);
  const step = Math.ceil(taken / 23);
  return { names, named: starts.filter((start, day) => day % step === 0 && start + taken <= days.length) };
}

/** A line where each of the clock's days starts, and as many of their names as a chart of that width has room for. */
export function dayAxis(times: number[], clock: Clock, width: number) {
  const days = times.map((time) => clock.day(time));
  const starts = days.flatMap((day, index) => (day === clock.day(times[index]! - HOUR_MS) ? [] : index));
  const { names, named } = namesThatFit(starts, days, width);
  return {
    ...categoryAxis(days, {
      interval: (index: number) => named.includes(index),
      formatter: (day: string) => names[days.indexOf(day)],
      align: 'left',
    }),
    boundaryGap: false,
    splitLine: {
      show: true,
      interval: (index: number) => starts.includes(index),
      showMaxLine: false,
      lineStyle: { color: color('grid') },
    },
  };
}
