import type { Batch, TextColumn } from '../../base/columns/batch.js';
import { numbersOf, take } from '../../base/columns/reshape.js';
import { MINUTE_MS } from '../../base/durations.js';
import { MEASURES } from '../../lake/datasets.js';
import type { Cursor } from '../../table/cursor.js';
import { usualStep } from '../../table/steps.js';

const SLOT_MINUTES = [60, 30, 20, 15, 12, 10, 6, 5, 4, 3, 2];
/** A timer may fire a little early. */
const EARLY_MS = 3000;

const GROUPS_COMPARED = 3;

/** Whether a column has the same several values in each group of lines, as the names or numbers of areas would. */
function areSeveralSeries(cursor: Cursor, groups: number[][]): boolean {
  const cells = groups.map((): string[][] => []);
  for (
    const row = cursor.rest(), last = Math.max(...groups.map((lines) => lines.at(-1)!));
    row.next() && row.line <= last;
  )
    cells[groups.findIndex((lines) => lines.includes(row.line))]?.push(row.texts());
  return cells[0]![0]!.some((_, cell) => {
    const values = cells.map((rows) => new Set(rows.map((row) => row[cell])));
    return values.every((each) => [...each].filter((text) => values[0]!.has(text)).length > 1);
  });
}

/**
 * A log stamped with the time of polling has what held at that moment. So each row stands for the part of the hour
 * that it falls in, and successive rows in one part are averaged. Rows on marks of five minutes are left as they are.
 */
export function inSlots(rows: Batch, cursor: Cursor, notices: string[]): { rows: Batch; minutes?: number } {
  const [times, lines] = [numbersOf(rows, 'datetime'), numbersOf(rows, 'line')];
  if (times.every((time) => time % (5 * MINUTE_MS) === 0)) return { rows };
  const step = usualStep(times) || Infinity;
  const minutes = SLOT_MINUTES.find((each) => each * MINUTE_MS <= step * 1.1) ?? 1;
  const slot = minutes * MINUTE_MS;
  // Times that are all like 14:59:59 may as well be ends.
  if (times.every((time) => time % slot >= slot - EARLY_MS)) return { rows };
  const datetime = times.map((time) => Math.floor((time + EARLY_MS) / slot) * slot);
  const { codes } = rows.columns.zone as TextColumn;
  const groups: number[][] = [];
  const latest: number[][] = [];
  datetime.forEach((start, row) => {
    const group = latest[codes[row]!];
    if (group && datetime[group[0]!] === start) group.push(row);
    else groups.push((latest[codes[row]!] = [row]));
  });
  const shared = groups
    .filter((group) => group.length > 1)
    .slice(0, GROUPS_COMPARED)
    .map((group) => group.map((row) => lines[row]!));
  // Left as they are, such rows are refused later.
  if ((shared.length > 1 || shared.length === groups.length) && areSeveralSeries(cursor, shared))
    return { rows };
  const slots = take(
    { ...rows, columns: { ...rows.columns, datetime } },
    groups.map(([first]) => first!),
  );
  for (const name of MEASURES) {
    const values = numbersOf(rows, name);
    slots.columns[name] = Float64Array.from(groups, (group) => {
      const known = group.map((row) => values[row]!).filter((value) => !Number.isNaN(value));
      return known.reduce((sum, value) => sum + value, 0) / known.length;
    });
  }
  if (shared.length > 0 || datetime.some((start, row) => start !== times[row]))
    notices.push(
      `its times were taken as those of samples, each for the ${minutes} minutes that it falls in`,
    );
  return { rows: slots, minutes: minutes < 60 ? minutes : undefined };
}
