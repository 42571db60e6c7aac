import { HOUR_MS } from '../../base/durations.js';
import { wrongCall } from '../../base/errors.js';
import { TimeZone } from '../../base/time-zone.js';
import { counted } from '../../base/words.js';
import { MOST_HOURS } from '../../forecast/history.js';
import { lengthOf, type Limits } from '../../forecast/plans.js';
import { instantOf, latestInstant, localText, nextTimeOfDay, onlyInstant, timeOfDay } from './times.js';

/** A load, as `when` is asked about it. */
export interface Load {
  hours: number;
  after?: string | Date;
  before?: string | Date;
  split?: boolean;
  kw?: number;
  minimize?: 'carbon' | 'cost';
}

/** A load's limits at the time of asking, and the clock of the answer. */
export interface Asked {
  at: number;
  limits: Limits;
  clock: TimeZone;
}

/** A day, or half a day more than a long load takes. */
const defaultHours = (load: number): number => Math.min(MOST_HOURS, Math.max(24, load + 12));

/** A time of day alone is the next such after `from`. */
function instantAfter(
  flag: string,
  given: string | Date,
  from: number,
  clock: TimeZone,
  choose = onlyInstant,
): number {
  const time = timeOfDay(given);
  if (time === undefined) return instantOf(flag, given, clock, '07:00, 2024-06-03T14:00', choose);
  const { wallClock, instants } = nextTimeOfDay(time, from, clock);
  return choose(flag, wallClock, instants, clock);
}

/** Refuses text that is no time on any day. */
export function checkTimes({ after, before }: Load): void {
  if (after !== undefined) instantAfter('--after', after, 0, new TimeZone());
  if (before !== undefined) instantAfter('--before', before, 0, new TimeZone());
}

/** At 02:00, a window from 18:00 to 07:00 is open already, as the deadline comes before the next 18:00. */
function isOpen({ after, before }: Load, at: number, clock: TimeZone): boolean {
  const [start, end] = [timeOfDay(after), timeOfDay(before)];
  if (start === undefined || before === undefined) return false;
  const opens = nextTimeOfDay(start, at - 1, clock).wallClock;
  if (end !== undefined) return nextTimeOfDay(end, at, clock).wallClock <= opens;
  const deadline = instantAfter('--before', before, at, clock, latestInstant);
  return deadline > at && clock.wallClock(deadline) <= opens;
}

const earliestOf = (load: Load, at: number, clock: TimeZone, choose = onlyInstant): number =>
  load.after === undefined || isOpen(load, at, clock)
    ? at
    : Math.max(at, instantAfter('--after', load.after, at - 1, clock, choose));

/** For a load that must start whatever is wrong with its limits: never before anything that `--after` can mean. */
export const safeLimitsOf = (load: Load, at: number, clock: TimeZone): Limits => ({
  hours: load.hours,
  earliest: earliestOf(load, at, clock, latestInstant),
  deadline: Infinity,
});

/** What `--after` and `--before` mean at the time `at`. */
export function limitsOf(load: Load, at: number, clock: TimeZone): Limits {
  const { hours, before, split } = load;
  const earliest = earliestOf(load, at, clock);
  const deadline =
    before === undefined
      ? earliest + lengthOf(defaultHours(hours))
      : instantAfter('--before', before, earliest, clock);
  return { hours, earliest, deadline, split };
}

/** The limits as far as a forecast from `at` reaches. A load that does not fit into them is refused. */
export function withinReach(limits: Limits, at: number, clock: TimeZone): Limits {
  const { hours, earliest, deadline } = limits;
  const reach = at + MOST_HOURS * HOUR_MS;
  const load = `a load of ${counted(hours, 'hour')}`;
  const start = `${localText(earliest, clock)} (${clock.name})`;
  if (earliest + lengthOf(hours) > deadline)
    throw wrongCall(
      `${load} cannot end before ${localText(deadline, clock)}, since ${earliest > at ? 'it may not start before' : 'it is'} ${start}`,
      deadline > earliest
        ? 'give a later --before, with its date if need be, or fewer --hours'
        : 'give a later --before',
    );
  if (earliest + lengthOf(hours) > reach)
    throw wrongCall(
      `${load} from ${start} ends beyond the ${MOST_HOURS} hours that the forecast reaches`,
      'give an earlier --after, or ask again nearer the time',
    );
  return { ...limits, deadline: Math.min(deadline, reach) };
}
