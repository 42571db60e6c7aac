import { type Advice, advise, lengthOf } from '../../forecast/advice.js';
import { MOST_HOURS } from '../../forecast/history.js';
import { HOUR_MS } from '../../base/durations.js';
import type { TimeZone } from '../../base/time-zone.js';
import { counted, roughDuration } from '../../base/words.js';
import type { Grid } from '../../lake/grid.js';
import type { Notes } from '../notes.js';
import { type Ahead, type AheadOptions, askAhead, mergedWarnings, notesOnSources } from './ask.js';
import { deadlineOf, localText } from './times.js';
import { wrongCall } from '../../base/errors.js';

export interface Load {
  hours: number;
  at: number;
  before?: string | Date;
  timeZone: TimeZone;
}

/** What `when` says of one zone. Without advice, the load starts now. */
export interface ZoneStart {
  zone: string;
  advised?: Ahead & { advice: Advice };
  verdict: string;
  warnings: string[];
}

/** A day, or half a day more than a long load takes. */
const defaultHours = (load: number): number => Math.min(MOST_HOURS, Math.max(24, load + 12));

export function deadlineFor({ hours, at, before, timeZone }: Load): number {
  const deadline =
    before === undefined ? at + lengthOf(defaultHours(hours)) : deadlineOf(before, at, timeZone);
  if (deadline >= at + lengthOf(hours)) return deadline;
  const [end, now] = [deadline, at].map((time) => localText(time, timeZone));
  throw wrongCall(
    `a load of ${counted(hours, 'hour')} cannot end before ${end}, since it is ${now} (${timeZone.name})`,
    deadline > at ? 'give a later --before, or fewer --hours' : 'give a later --before',
  );
}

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

export async function startIn(
  grid: Grid,
  options: AheadOptions,
  { hours, at, timeZone }: Load,
  deadline: number,
): Promise<ZoneStart> {
  const until = Math.min(deadline, at + MOST_HOURS * HOUR_MS);
  const ahead = await askAhead(grid, options, at);
  const { forecast, warnings } = ahead;
  const advice = advise(forecast, hours, until);
  if (until < deadline)
    warnings.unshift(
      `The forecast reaches ${MOST_HOURS} hours, so only starts that end by ${localText(until, timeZone)} were compared.`,
    );
  return {
    zone: grid.zone,
    advised: { ...ahead, advice },
    verdict: verdict(advice, at, timeZone),
    warnings,
  };
}

/** A verdict for each row, and then what holds for them all. */
export function notesOnStarts(starts: readonly ZoneStart[], load: Load, isSeveral: boolean): Notes {
  const advised = starts.flatMap((start) => start.advised ?? []);
  const sources = notesOnSources(advised, load.timeZone);
  const basis = starts.map(({ zone, verdict }) => (isSeveral ? `${zone}: ${verdict}` : verdict));
  if (advised.length > 0)
    basis.push(
      `Load: ${counted(load.hours, 'hour')}, to end by ${localText(deadlineFor(load), load.timeZone)}`,
    );
  return { basis: [...basis, ...sources.basis], warnings: [...sources.warnings, ...mergedWarnings(starts)] };
}
