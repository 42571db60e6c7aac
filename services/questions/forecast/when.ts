import { advise, lengthOf } from '../../forecast/advice.js';
import { MOST_HOURS } from '../../forecast/history.js';
import { HOUR_MS } from '../../runtime/durations.js';
import type { TimeZone } from '../../runtime/time-zone.js';
import { counted, roughDuration } from '../../runtime/words.js';
import { timeZoneFor } from '../grid.js';
import { type AheadOptions, askAhead, type TimedAnswer } from './ask.js';
import { deadlineOf, localText, timeOfAsking, wrongCall } from './times.js';

export interface WhenOptions extends AheadOptions {
  /** How long the load runs, 1 by default. It may have a fraction. */
  hours?: number;
  /** When the load must have ended: a time, or a time of day such as `07:00`. 24 hours from `at` by default. */
  before?: string | Date;
  /** The load's power, which adds its energy and emissions. */
  kw?: number;
}

// prettier-ignore
const COLUMNS = {
  start: 'timestamp', end: 'timestamp', start_now: 'boolean',
  carbon_intensity: 'double', now_carbon_intensity: 'double', saving_pct: 'double',
} as const;
const POWER_COLUMNS = { energy_kwh: 'double', emissions_kg: 'double', saving_kg: 'double' } as const;

/** A day, or half a day more than a long load takes. */
const defaultHours = (load: number): number => Math.min(MOST_HOURS, Math.max(24, load + 12));

function verdict({ startNow, now, lowest }: ReturnType<typeof advise>, at: number, zone: TimeZone): string {
  if (lowest.start === at) return 'Start now. No later start is expected to be cleaner';
  const [start, saving] = [localText(lowest.start, zone), `${(now - lowest.expected).toFixed(2)} g/kWh`];
  const odds = Number.isNaN(lowest.chance)
    ? 'too few past hours can show how sure it is'
    : `by past errors, it is cleaner than now ${lowest.chance > 0.95 ? 'over 95' : Math.round(100 * lowest.chance)} times in 100`;
  return startNow
    ? `Start now. A start at ${start} might save ${saving}, but that is within the forecast's error: ${odds}`
    : `Start at ${start}, in ${roughDuration(lowest.start - at)}. That should save ${saving}: ${odds}`;
}

/** The best start for a load, as one row. */
export async function bestStart(options: WhenOptions): Promise<TimedAnswer & { start: number }> {
  const { hours = 1, before, kw } = options;
  const timeZone = await timeZoneFor(options);
  const at = timeOfAsking(options.at, timeZone);
  const deadline =
    before === undefined ? at + lengthOf(defaultHours(hours)) : deadlineOf(before, at, timeZone);
  const text = (time: number): string => localText(time, timeZone);
  if (deadline < at + lengthOf(hours)) {
    throw wrongCall(
      `a load of ${counted(hours, 'hour')} cannot end before ${text(deadline)}, since it is ${text(at)} (${timeZone.name})`,
      deadline > at ? 'give a later --before, or fewer --hours' : 'give a later --before',
    );
  }
  const until = Math.min(deadline, at + MOST_HOURS * HOUR_MS);
  const { forecast, basis, warnings } = await askAhead(options, at, timeZone);
  const advice = advise(forecast, hours, until);
  const { start, expected, now } = advice;
  const row = {
    start: new Date(start),
    end: new Date(start + lengthOf(hours)),
    start_now: advice.startNow,
    carbon_intensity: expected,
    now_carbon_intensity: now,
    saving_pct: now > 0 ? (100 * (now - expected)) / now : 0,
  };
  const energy = (kw ?? 0) * hours;
  const power = {
    energy_kwh: energy,
    emissions_kg: (energy * expected) / 1000,
    saving_kg: (energy * (now - expected)) / 1000,
  };
  if (until < deadline)
    warnings.unshift(
      `The forecast reaches ${MOST_HOURS} hours, so only starts that end by ${text(until)} were compared.`,
    );
  return {
    columns: { ...COLUMNS, ...(kw !== undefined && POWER_COLUMNS) },
    rows: [{ ...row, ...(kw !== undefined && power) }],
    basis: [
      verdict(advice, at, timeZone),
      `Load: ${counted(hours, 'hour')}, to end by ${text(deadline)}`,
      ...basis,
    ],
    warnings,
    timeZone,
    start,
  };
}
