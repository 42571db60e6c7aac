import type { Batch } from '../../base/columns/batch.js';
import { isoTime } from '../../base/columns/cell-text.js';
import { blankText, cellsOf, numbersOf, sortByTime, splitByZone, take } from '../../base/columns/reshape.js';
import { HOUR_MS, MINUTE_MS } from '../../base/durations.js';
import { GridlakeError } from '../../base/errors.js';
import { MEASURES } from '../../lake/datasets.js';
import { UnrelatedFile } from '../../table/refusals.js';
import { DESCRIPTIONS, mergeRepeats } from '../merge/repeats.js';
import { setSteps, stepAt } from '../merge/steps.js';
import { type Hints, minutesPerRow } from './resolution.js';
import { repeatRefusal } from './series.js';

/** Each hour is the mean of the steps that it has, and keeps them. */
function averageToHours(rows: Batch, minutes: number): Batch {
  const times = numbersOf(rows, 'datetime');
  const datetime = times.map((time) => time - (time % HOUR_MS));
  const hours = {
    length: rows.length,
    columns: { ...rows.columns, datetime, steps: blankText(rows.length) },
  };
  const firsts: number[] = [];
  for (let first = 0, end = 0; first < rows.length; first = end) {
    const parts: number[] = [];
    while (datetime[end] === datetime[first]) parts.push(end++);
    const steps = parts.map((row) => {
      const from = (times[row]! - datetime[row]!) / MINUTE_MS;
      return stepAt(rows, row, from, from + minutes);
    });
    for (const name of DESCRIPTIONS) {
      const cells = cellsOf(rows.columns[name]!);
      cells[first] = cells[parts.find((row) => cells[row]! > 0) ?? first]!;
    }
    setSteps(hours, first, steps);
    firsts.push(first);
  }
  return take(hours, firsts);
}

function withoutRepeats(zone: string, rows: Batch, { explainRepeat, keep }: Hints): Batch {
  const [times, lines] = [numbersOf(rows, 'datetime'), numbersOf(rows, 'line')];
  if (!keep)
    return mergeRepeats(rows, ({ row, other, difference }) => {
      const pair = [lines[row]!, lines[other]!];
      throw explainRepeat?.(pair) ?? repeatRefusal(`${zone} at ${isoTime(times[row]!)}`, pair, difference);
    });
  const measures = MEASURES.map((name) => numbersOf(rows, name));
  const last = new Map<number, number>();
  times.forEach((time, row) => {
    if (!last.has(time) || measures.some((cells) => !Number.isNaN(cells[row]))) last.set(time, row);
  });
  const repeat = times.findIndex((time, row) => last.get(time) !== row);
  const series = repeat >= 0 && explainRepeat?.([lines[repeat]!, lines[last.get(times[repeat]!)!]!]);
  if (series) throw series;
  return sortByTime(take(rows, [...last.values()]));
}

/** One row an hour for each zone of a table, in order. */
export function toHours(rows: Batch, hints: Hints, notices: string[]): Map<string, Batch> {
  const zones = new Map<string, Batch>();
  let coarse: UnrelatedFile | undefined;
  let finest = 60;
  for (const [zone, zoneRows] of splitByZone(rows)) {
    const distinct = withoutRepeats(zone, zoneRows, hints);
    try {
      const minutes = minutesPerRow(numbersOf(distinct, 'datetime'), numbersOf(distinct, 'line'), hints);
      zones.set(zone, minutes < 60 ? averageToHours(distinct, minutes) : distinct);
      finest = Math.min(finest, minutes);
    } catch (error) {
      if (!(error instanceof UnrelatedFile)) throw error;
      coarse ??= error;
    }
  }
  // A file with hours in it is never passed over.
  if (coarse) throw zones.size === 0 ? coarse : new GridlakeError(coarse.reason, coarse.details);
  if (finest < 60) notices.push(`rows of ${finest} minutes were averaged to hours`);
  return zones;
}
