import type { Batch } from '../../columns/batch.js';
import { isoTime } from '../../columns/cell-text.js';
import { cellsOf, collapseByTime, numbersOf, splitByZone } from '../../columns/reshape.js';
import { HOUR_MS } from '../../runtime/durations.js';
import { GridlakeError } from '../../runtime/errors.js';
import { UnrelatedFile } from '../../table/refusals.js';
import { DESCRIPTIONS, MEASURES, mergeRepeats } from '../merge/repeats.js';
import { type Hints, minutesPerRow } from './resolution.js';

/** The mean of the values that an hour has. It is an estimate if any part of it is. */
function averageToHours(rows: Batch): Batch {
  const columns = {
    ...rows.columns,
    datetime: numbersOf(rows, 'datetime').map((time) => time - (time % HOUR_MS)),
  };
  return collapseByTime({ length: rows.length, columns }, (parts) => {
    const first = parts[0]!;
    for (const name of MEASURES) {
      const column = numbersOf(rows, name);
      const values = parts.map((row) => column[row]!).filter((value) => !Number.isNaN(value));
      // Summing equal values could move them by a last digit, and 100 past its bound.
      const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
      column[first] = values.length > 0 && values.every((value) => value === values[0]) ? values[0]! : mean;
    }
    for (const name of DESCRIPTIONS) {
      const cells = cellsOf(rows.columns[name]!);
      const telling = parts.find((row) => cells[row]! > 0) ?? parts.find((row) => cells[row] === 0);
      cells[first] = cells[telling ?? first]!;
    }
  });
}

function withoutRepeats(zone: string, rows: Batch): Batch {
  const [times, lines] = [numbersOf(rows, 'datetime'), numbersOf(rows, 'line')];
  return mergeRepeats(rows, ({ row, other, difference }) => {
    throw new GridlakeError(
      `${zone} at ${isoTime(times[row]!)} is also on line ${lines[other]}, and the two disagree: ${difference}`,
      {
        line: lines[row],
        fix: 'keep one of the two rows. If the times are local, give them in UTC or with their offsets',
      },
    );
  });
}

/** One row an hour for each zone of a table, in order. */
export function toHours(rows: Batch, hints: Hints, notices: string[]): Map<string, Batch> {
  const zones = new Map<string, Batch>();
  let coarse: UnrelatedFile | undefined;
  let finest = 60;
  for (const [zone, zoneRows] of splitByZone(rows)) {
    const distinct = withoutRepeats(zone, zoneRows);
    try {
      const minutes = minutesPerRow(numbersOf(distinct, 'datetime'), numbersOf(distinct, 'line'), hints);
      zones.set(zone, minutes < 60 ? averageToHours(distinct) : distinct);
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
