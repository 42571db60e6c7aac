import { DAY_MS, HOUR_MS, MINUTE_MS } from '../base/durations.js';
import { GridlakeError } from '../base/errors.js';
import { counted } from '../base/words.js';
import { ascending, placeOf, stepRange } from '../table/steps.js';

/** So many equal steps in a row are a meter's rhythm, and not missing rows. */
const RHYTHM = 6;

const minutes = (length: number): string => counted(length / MINUTE_MS, 'minute');

/**
 * Each row's length, in a file with one timestamp a row. A step that keeps coming is a length of its own, so the
 * length may change. Any other longer step has missing rows in it.
 */
export function lengthsBetween(marks: Float64Array, lines: Float64Array): Float64Array {
  const sorted = ascending(marks);
  const { least, most } = stepRange(sorted);
  if (least === most) return new Float64Array(marks.length).fill(least);
  const lineOf = (mark: number) => lines[marks.indexOf(mark)];
  const runs: { from: number; step: number; count: number }[] = [];
  for (let at = 1; at < sorted.length; at++) {
    const step = sorted[at]! - sorted[at - 1]!;
    if (!step) continue;
    const run = runs[runs.length - 1];
    if (run?.step === step) run.count++;
    else runs.push({ from: sorted[at - 1]!, step, count: 1 });
  }
  const shortest = runs.reduce((a, b) => (b.step < a.step ? b : a));

  const isRhythm = ({ step, count }: (typeof runs)[number]) =>
    count >= RHYTHM && (step <= HOUR_MS || step === DAY_MS);
  let rhythm = shortest.step;
  const lengths = runs.map((run) => {
    if (isRhythm(run) || (run.step < rhythm && rhythm % run.step === 0)) rhythm = run.step;
    if (run.step > HOUR_MS || run.step % rhythm === 0) return Math.min(rhythm, run.step);
    if (run.step % shortest.step === 0) return (rhythm = shortest.step);
    throw new GridlakeError(
      `readings are ${minutes(run.step)} apart here, but ${minutes(shortest.step)} at line ${lineOf(shortest.from)}`,
      {
        line: lineOf(run.from),
        fix: 'name a column with --end-column or --duration-column, unless rows are only missing',
        choices: [
          { label: `with ${minutes(shortest.step)} each`, options: { interval: shortest.step / MINUTE_MS } },
        ],
      },
    );
  });
  if (lengths.every((length) => length === lengths[0]))
    return new Float64Array(marks.length).fill(lengths[0]!);
  const froms = runs.map(({ from }) => from);
  return marks.map((mark) => lengths[placeOf(froms, mark)]!);
}
