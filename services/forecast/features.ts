import { type Signals, WEEK } from './signals.js';
import { PERSISTENCE } from './usual-day.js';

export const FEATURES = 22;
/** The earliest hour to forecast from, since the features look back this far. */
export const WARM_UP_HOURS = 48;

const FADING = Float64Array.from({ length: WEEK }, (_, hours) => PERSISTENCE ** hours);

const within = (value: number, least: number, most: number): number => Math.min(most, Math.max(least, value));

/** The latest hour up to `origin` with the target's time of day. */
export const sameHourBefore = (origin: number, horizon: number): number =>
  origin + horizon - 24 * Math.ceil(horizon / 24);

/**
 * Writes into `row` what is known at `origin` about the hour `horizon` later, and returns a plain forecast of it.
 * The fit corrects that forecast, so with little history it is what remains. Monday is weekday 0.
 */
export function describe(
  signals: Signals,
  origin: number,
  horizon: number,
  weekday: number,
  row: Float64Array,
): number {
  const { value, usual, recent, seasonal, departure, spread, usualLevel } = signals;
  const target = origin + horizon;
  const same = sameHourBefore(origin, horizon);
  const now = value[origin]!;
  const away = departure[origin]!;
  const volatility = signals.volatility[origin]!;
  const step = now - value[origin - 1]!;
  let next = 0;

  // The last hours.
  row[next++] = away;
  row[next++] = step;
  row[next++] = within(step, -signals.step[origin]!, signals.step[origin]!);
  row[next++] = now - value[origin - 2]!;
  row[next++] = now - signals.lastHours[origin]!;

  // The last day, against the usual.
  row[next++] = departure[same]!;
  row[next++] = value[origin - 24]! - usual[origin]!;
  row[next++] = signals.lastDay[origin]! - usualLevel[origin]!;

  // The daily profiles.
  row[next++] = usual[same]! - usual[origin]!;
  row[next++] = usualLevel[origin]! - usual[origin]!;
  row[next++] = recent[same]! - usual[same]!;
  row[next++] = recent[origin]! - usual[origin]!;
  row[next++] = seasonal[same]! - usual[same]!;
  row[next++] = seasonal[origin]! - usual[origin]!;

  // A departure counts for more at hours that vary more.
  row[next++] = away * within(spread[same]! / spread[origin]!, 0.3, 3);

  // The week.
  row[next++] = signals.weekly[target]!;
  row[next++] = signals.weekday[target]!;
  row[next++] = weekday >= 5 ? away : 0;
  row[next++] = volatility * (Number(weekday === 0) - 1 / 7);
  row[next++] = volatility * (Number(weekday === 4) - 1 / 7);
  row[next++] = volatility * (Number(weekday === 5) - 1 / 7);
  row[next] = volatility * (Number(weekday === 6) - 1 / 7);

  return recent[same]! + (now - recent[origin]!) * FADING[horizon]!;
}
