import { HOUR_MS, MINUTE_MS } from '../runtime/durations.js';
import { GridlakeError } from '../runtime/errors.js';
import { counted } from '../runtime/words.js';

const SHORTEST = MINUTE_MS;
/** So many equal steps in a row are a meter's rhythm, and not missing rows. */
const RHYTHM = 6;

const minutes = (length: number): string => counted(length / MINUTE_MS, 'minute');

export function checkLength(length: number, line: number | undefined): void {
  if (length >= SHORTEST && length <= HOUR_MS) return;
  throw new GridlakeError(
    length > 0
      ? `the interval is ${minutes(length)} long, where 1 to 60 minutes are needed`
      : 'the interval does not end after its start',
    { line, fix: length > 0 ? 'export hourly, half-hourly or quarter-hourly readings' : 'correct its times' },
  );
}

/**
 * Each row's length, in a file with one timestamp a row. A step that keeps coming is a length of its own, so the
 * length may change. Any other longer step has missing rows in it.
 */
export function lengthsBetween(instants: Float64Array, isEnd: boolean, lines: Float64Array): Float64Array {
  // Mirrored, an interval lies after its end as it does after its start. NaN sorts last.
  const marks = isEnd ? instants.map((instant) => -instant) : instants;
  const sorted = marks.toSorted();
  const lineOf = (mark: number) => lines[marks.indexOf(mark)];
  const runs: { from: number; step: number; count: number }[] = [];
  for (let at = 1; at < sorted.length; at++) {
    const step = sorted[at]! - sorted[at - 1]!;
    if (!step) continue;
    const run = runs[runs.length - 1];
    if (run?.step === step) run.count++;
    else runs.push({ from: sorted[at - 1]!, step, count: 1 });
  }
  if (runs.length === 0)
    throw new GridlakeError('one time does not show how long an interval is', {
      fix: 'pass --interval, in minutes',
    });
  const shortest = runs.reduce((a, b) => (b.step < a.step ? b : a));
  checkLength(shortest.step, lineOf(shortest.from + shortest.step));

  const isRhythm = ({ step, count }: (typeof runs)[number]) => count >= RHYTHM && step <= HOUR_MS;
  let rhythm = shortest.step;
  const lengths = runs.map((run) => {
    if (isRhythm(run) || (run.step < rhythm && rhythm % run.step === 0)) rhythm = run.step;
    if (run.step > HOUR_MS || run.step % rhythm === 0) return rhythm;
    if (run.step % shortest.step === 0) return (rhythm = shortest.step);
    throw new GridlakeError(
      `readings are ${minutes(run.step)} apart here, but ${minutes(shortest.step)} at line ${lineOf(shortest.from)}`,
      {
        line: lineOf(run.from),
        fix: 'add a column of end times. If rows are only missing, pass --interval',
      },
    );
  });
  if (lengths.every((length) => length === lengths[0]))
    return new Float64Array(marks.length).fill(lengths[0]!);
  return marks.map((mark) => {
    let [low, high] = [0, runs.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (runs[middle]!.from <= mark) low = middle;
      else high = middle - 1;
    }
    return lengths[low]!;
  });
}
