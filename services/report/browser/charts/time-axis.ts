import { categoryAxis } from '../kit/axes.js';
import { textWidth } from '../kit/dom.js';
import { MONTHS } from '../kit/format.js';
import { color } from '../kit/theme.js';
import type { Clock } from '../local-time.js';
import { type Step, stepAfter } from '../source/source.js';

const monthOf = (date: Date): string => MONTHS[date.getUTCMonth()]!;
const weekday = (date: Date): string => `${date.toUTCString().slice(0, 3)} ${date.getUTCDate()}`;
const dayAndMonth = (date: Date): string => `${date.getUTCDate()} ${monthOf(date)}`;

interface Ticks {
  /** The coarsest step that they suit. */
  upTo: Step;
  /** It changes at each tick. */
  keyOf: (date: Date) => number;
  nameOf: (date: Date) => string;
}

const dayNumber = (date: Date): number => Math.floor(date.getTime() / 86_400_000);

/** From fine to coarse, on wall-clock times. */
const TICKS: Ticks[] = [
  ...[3, 6, 12].map((hours): Ticks => ({
    upTo: 'hour',
    keyOf: (date) => Math.floor(date.getTime() / 3_600_000 / hours),
    nameOf: (date) => (date.getUTCHours() === 0 ? weekday(date) : date.toISOString().slice(11, 16)),
  })),
  ...[1, 2].map((days): Ticks => ({
    upTo: 'day',
    keyOf: (date) => Math.floor(dayNumber(date) / days),
    nameOf: weekday,
  })),
  // 5 January 1970 was a Monday.
  ...[7, 14].map((days): Ticks => ({
    upTo: 'day',
    keyOf: (date) => Math.floor((dayNumber(date) - 4) / days),
    nameOf: dayAndMonth,
  })),
  ...[1, 2, 3, 6, 12, 24, 60, 240].map((months): Ticks => ({
    upTo: 'month',
    keyOf: (date) => Math.floor((12 * date.getUTCFullYear() + date.getUTCMonth()) / months),
    nameOf: (date) => (date.getUTCMonth() === 0 ? String(date.getUTCFullYear()) : monthOf(date)),
  })),
];

const STEPS: Step[] = ['hour', 'day', 'month'];
const LABEL_GAP = 8;

/** The finest ticks whose names have room in `width` pixels. Each name starts at its tick, and none runs off the end. */
export function timeAxis(times: number[], step: Step, clock: Clock, width: number) {
  const dates = times.map((time) => new Date(clock.wallClock(time)));
  const before = new Date(clock.wallClock(times[0]! - 1) - (step === 'hour' ? stepAfter(0, step) - 1 : 0));
  const slot = width / times.length;
  let names = new Map<number, string>();
  for (const { keyOf, nameOf } of TICKS.filter(({ upTo }) => STEPS.indexOf(upTo) >= STEPS.indexOf(step))) {
    const ticks = dates.flatMap((date, index) =>
      keyOf(date) === keyOf(dates[index - 1] ?? before) ? [] : index,
    );
    if (ticks.length > width / 20) continue;
    const fitsBefore = (tick: number, end: number) =>
      textWidth(nameOf(dates[tick]!), '12px') + LABEL_GAP <= (end - tick) * slot;
    names = new Map(
      ticks.map((tick) => [
        tick,
        fitsBefore(tick, times.length + LABEL_GAP / slot - 0.5) ? nameOf(dates[tick]!) : '',
      ]),
    );
    if (ticks.slice(1).every((next, index) => fitsBefore(ticks[index]!, next))) break;
  }
  const isTick = (index: number): boolean => names.has(index);
  const hasWideSlots = slot > 36;
  return {
    ...categoryAxis(
      times.map((_, index) => String(index)),
      {
        interval: isTick,
        formatter: (index: string) => names.get(Number(index)) ?? '',
        align: hasWideSlots ? 'center' : 'left',
        showMinLabel: isTick(0),
        showMaxLabel: isTick(times.length - 1),
      },
    ),
    splitLine: { show: true, interval: isTick, showMaxLine: false, lineStyle: { color: color('grid') } },
  };
}
