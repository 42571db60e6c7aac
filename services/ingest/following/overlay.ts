import type { Batch } from '../../columns/batch.js';
import { concat, numbersOf, rowsWithin, sortByTime, take } from '../../columns/reshape.js';
import { hoursOfSteps } from '../../feeds/whole-hours.js';
import { seriesNames } from '../../lake/datasets.js';

/** Whether the answer has null or 0 for over two thirds of the values that the lake holds in its steps and series. */
export function withdrawsMost(held: Batch | undefined, answer: Batch): boolean {
  if (!held?.length) return false;
  const within = (rows: Batch, other: Batch): Batch =>
    rowsWithin(rows, numbersOf(other, 'datetime')[0]!, numbersOf(other, 'datetime').at(-1)! + 1);
  // By the step, since an answer may have other steps than the lake.
  const valuesIn = (rows: Batch): number =>
    seriesNames(answer.columns)
      .filter((name) => Object.hasOwn(held.columns, name))
      .reduce((sum, name) => sum + numbersOf(rows, name).filter(Boolean).length, 0) / rows.length;
  return 3 * valuesIn(within(answer, held)) < valuesIn(within(held, answer));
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
