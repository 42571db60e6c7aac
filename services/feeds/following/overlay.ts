import type { Batch } from '../../base/columns/batch.js';
import { concat, numbersOf, rowsWithin, sortByTime, take } from '../../base/columns/reshape.js';
import { hoursOfSteps } from '../publishers/whole-hours.js';
import { seriesNames } from '../../lake/datasets.js';
import { LARGE_SHARE } from '../method/absences.js';
import { DAY_MS } from '../../base/durations.js';

/**
 * Whether the answer has null or 0 for over two thirds of the values that the lake holds in its steps: of all its
 * series, or for over a week of one large series.
 */
export function withdrawsMost(held: Batch | undefined, answer: Batch): boolean {
  if (!held?.length) return false;
  const within = (rows: Batch, other: Batch): Batch =>
    rowsWithin(rows, numbersOf(other, 'datetime')[0]!, numbersOf(other, 'datetime').at(-1)! + 1);
  const [before, after] = [within(held, answer), within(answer, held)];
  // By the step, since an answer may have other steps than the lake.
  const valuesIn = (rows: Batch, names: string[]): number =>
    names.reduce((sum, name) => sum + numbersOf(rows, name).filter(Boolean).length, 0) / rows.length;
  const isWithdrawn = (names: string[]): boolean => 3 * valuesIn(after, names) < valuesIn(before, names);
  const names = seriesNames(answer.columns).filter((name) => Object.hasOwn(held.columns, name));
  if (isWithdrawn(names)) return true;
  const times = numbersOf(before, 'datetime');
  if (!(times.at(-1)! - times[0]! > 7 * DAY_MS)) return false;
  const sizes = names.map((name) =>
    numbersOf(before, name).reduce((sum, value) => sum + (Math.abs(value) || 0), 0),
  );
  return names.some((name, at) => sizes[at]! > LARGE_SHARE * Math.max(...sizes) && isWithdrawn([name]));
}

/**
 * Lays an answer's series over those that the lake holds. A null withdraws a value. A series that the answer omits
 * keeps its values, and so does a step that it omits, unless the answer has that whole hour in other steps.
 */
export function overlay(held: Batch | undefined, answer: Batch): Batch {
  if (!held) return answer;
  const [heldTimes, times] = [numbersOf(held, 'datetime'), numbersOf(answer, 'datetime')];
  const heldHours = new Map(hoursOfSteps(heldTimes).map((steps) => [steps.hour, steps]));
  const omitted = seriesNames(held.columns)
    .filter((name) => !Object.hasOwn(answer.columns, name))
    .map((name) => ({ name, old: numbersOf(held, name), cells: new Float64Array(answer.length).fill(NaN) }));
  const isReplaced = new Uint8Array(held.length);
  for (const { hour, start, end, isWhole } of hoursOfSteps(times)) {
    const was = heldHours.get(hour);
    if (!was) continue;
    const hasNewStep = isWhole && was.isWhole && was.end - was.start !== end - start;
    if (isWhole) isReplaced.fill(1, was.start, was.end);
    for (let row = start; row < end; row++) {
      const same = was.start + heldTimes.subarray(was.start, was.end).indexOf(times[row]!);
      if (same >= was.start) isReplaced[same] = 1;
      for (const { old, cells } of omitted) {
        if (hasNewStep)
          cells[row] = old.subarray(was.start, was.end).reduce((a, b) => a + b) / (was.end - was.start);
        else if (same >= was.start) cells[row] = old[same]!;
      }
    }
  }
  const columns = {
    ...answer.columns,
    ...Object.fromEntries(omitted.map(({ name, cells }) => [name, cells])),
  };
  const kept = [...isReplaced.keys()].filter((row) => !isReplaced[row]);
  return sortByTime(concat([{ length: answer.length, columns }, take(held, kept)]));
}
