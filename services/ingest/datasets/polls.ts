import type { Batch, TextColumn } from '../../base/columns/batch.js';
import { numbersOf, take } from '../../base/columns/reshape.js';
import { MINUTE_MS } from '../../base/durations.js';
import { MEASURES } from '../../lake/datasets.js';
import { usualStep } from '../../table/steps.js';
import type { Hints } from './resolution.js';

const SLOT_MINUTES = [60, 30, 20, 15, 12, 10, 6, 5, 4, 3, 2];
/** A timer may fire a little early. */
const EARLY_MS = 3000;

/**
 * A log stamped with the time of polling has what held at that moment. So each row stands for the part of the hour
 * that it falls in, and successive rows in one part are averaged. Rows on marks of five minutes are left as they are.
 */
export function inSlots(
  rows: Batch,
  explainRepeat: Hints['explainRepeat'],
  notices: string[],
): { rows: Batch; minutes?: number } {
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
  // Rows of several series are no samples of one.
  const shared = groups.find((group) => group.length > 1);
  const refusal = shared && explainRepeat?.(shared.slice(0, 2).map((row) => lines[row]!));
  if (refusal) throw refusal;
  // Nor are those that come in bursts far apart, as from one poll of several areas.
  if (rows.length >= 1.5 * groups.length && usualStep(datetime) >= 5 * MINUTE_MS) return { rows };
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
  if (shared || datetime.some((start, row) => start !== times[row]))
    notices.push(
      `its times were taken as those of samples, each for the ${minutes} minutes that it falls in`,
    );
  return { rows: slots, minutes: minutes < 60 ? minutes : undefined };
}
