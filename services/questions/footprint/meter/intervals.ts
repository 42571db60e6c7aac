import { HOUR_MS, MINUTE_MS } from '../../../runtime/durations.js';
import { GridlakeError } from '../../../runtime/errors.js';
import { counted } from '../../../runtime/words.js';

const SHORTEST = 5 * MINUTE_MS;
/** So many equal steps in a row are a meter's rhythm, and not missing rows. */
const RHYTHM = 6;

const minutes = (length: number): string => counted(length / MINUTE_MS, 'minute');

export function checkLength(length: number, line: number | undefined): void {
  if (length >= SHORTEST && length <= HOUR_MS) return;
  throw new GridlakeError(
    length > 0
      ? `the interval is ${minutes(length)} long, where 5 to 60 minutes are needed`
      : 'the interval does not end after its start',
    { line, fix: length > 0 ? 'export hourly, half-hourly or quarter-hourly readings' : 'correct its times' },
  );
}

/** The length of the intervals of a file with one timestamp a row: the shortest step between two. */
export function lengthBetween(instants: Float64Array, lines: Float64Array): number {
  // NaN sorts last, and passes none of the tests below.
  const sorted = instants.toSorted();
  const lineOf = (at: number) => lines[instants.indexOf(sorted[at]!)];
  let length = Infinity;
  let shortestAt = 0;
  for (let at = 1; at < sorted.length; at++) {
    const step = sorted[at]! - sorted[at - 1]!;
    if (step > 0 && step < length) [length, shortestAt] = [step, at];
  }
  if (length === Infinity)
    throw new GridlakeError('one time does not show how long an interval is', {
      fix: 'pass --interval, in minutes',
    });
  checkLength(length, lineOf(shortestAt));

  for (let at = 1, run = 0, last = 0; at < sorted.length; at++) {
    const step = sorted[at]! - sorted[at - 1]!;
    if (!step) continue;
    run = step === last ? run + 1 : 1;
    last = step;
    if (step === length || step > HOUR_MS || (step % length === 0 && run < RHYTHM)) continue;
    throw new GridlakeError(
      `readings are ${minutes(step)} apart here, but ${minutes(length)} at line ${lineOf(shortestAt)}`,
      {
        line: lineOf(at),
        fix: 'add a column of end times or split the file. If rows are only missing, pass --interval',
      },
    );
  }
  return length;
}
