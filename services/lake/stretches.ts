import type { Batch, TextColumn } from '../base/columns/batch.js';
import { numbersOf } from '../base/columns/reshape.js';
import { HOUR_MS } from '../base/durations.js';
import { monthAt } from '../base/periods.js';
import { type PartFile, readPart } from './read-part.js';

/** The rows of a batch from `start` until `end`, which are one zone's hours in a row. */
export interface Stretch {
  start: number;
  end: number;
  zone: string;
  /** The time of its first row. */
  first: number;
}

function findStretches(batch: Batch): Stretch[] {
  const [times, { codes, values }] = [numbersOf(batch, 'datetime'), batch.columns.zone as TextColumn];
  const stretches: Stretch[] = [];
  for (let start = 0, end = 1; start < batch.length; start = end++) {
    while (end < batch.length && codes[end] === codes[start] && times[end] === times[end - 1]! + HOUR_MS)
      end++;
    stretches.push({ start, end, zone: values[codes[start]!]!, first: times[start]! });
  }
  return stretches;
}

/** For the `length` rows of a part that follow its first `offset`. */
function countStretches(zones: NonNullable<PartFile['unbroken']>, offset: number, length: number): Stretch[] {
  let next = -offset;
  return zones.flatMap(({ zone, first, last }) => {
    const [top, bottom] = [next, (next += (last - first) / HOUR_MS + 1)];
    const [start, end] = [Math.max(top, 0), Math.min(bottom, length)];
    // `| 0` has V8 keep them as small integers, which the loops over rows need to be quick.
    return start < end
      ? { start: start | 0, end: end | 0, zone, first: first + (start - top) * HOUR_MS }
      : [];
  });
}

/**
 * One quick pass over a part's hours, or one zone's, with their zones and times as stretches. Where no hour is missing
 * those are counted, since times take as long to read as two other columns. A batch is valid only until the next.
 */
export async function* scanHours(
  file: PartFile,
  names: readonly string[],
  zone?: string,
): AsyncGenerator<{ batch: Batch; stretches: Stretch[] }> {
  const { unbroken } = file;
  const stored = unbroken && names.length > 0 ? names : [...new Set([...names, 'zone', 'datetime'])];
  let offset = 0;
  for await (const batch of readPart(file, stored, true, zone)) {
    if (stored[0]! in batch.columns) {
      const all = unbroken ? countStretches(unbroken, offset, batch.length) : findStretches(batch);
      yield { batch, stretches: all.filter((stretch) => stretch.zone === (zone ?? stretch.zone)) };
    }
    offset += batch.length;
  }
}

/** Cuts a stretch where the UTC year changes, or the month. */
export function byCalendar({ start, end, zone, first }: Stretch, unit: 'year' | 'month'): Stretch[] {
  const pieces: Stretch[] = [];
  while (start < end) {
    const until = unit === 'year' ? Date.UTC(monthAt(first).year, 12) : monthAt(first).until;
    const cut = Math.min(end, start + (until - first) / HOUR_MS) | 0;
    pieces.push({ start, end: cut, zone, first });
    start = cut;
    first = until;
  }
  return pieces;
}
