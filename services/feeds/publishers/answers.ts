import type { ZodType } from 'zod';
import type { Batch } from '../../base/columns/batch.js';
import { GridlakeError } from '../../base/errors.js';
import type { Period } from '../../base/periods.js';
import { printable } from '../../base/printable.js';

/** "2024-01-01T00:00Z". */
export const utcMinute = (time: number): string => `${new Date(time).toISOString().slice(0, 16)}Z`;

/** "2024-01-01..2024-12-31". */
export const daysOf = ({ from, until }: Period): string =>
  [from, until - 1].map((time) => utcMinute(time).slice(0, 10)).join('..');

/** The start of a publisher's text, fit for a message. */
export const excerpt = (text: string): string => printable(text.replace(/\s+/g, ' ').trim().slice(0, 160));

const FIX =
  'try again later, and check --mirror if you gave one. If it stays so, the feed has changed: update gridlake';

export const feedError = (url: string, reason: string, line?: number): GridlakeError =>
  new GridlakeError(reason, { file: url, line, fix: FIX });

export const changedShape = (url: string, how: string, line?: number): GridlakeError =>
  feedError(url, `the answer has changed shape: ${how}`, line);

export const refusedRequest = (url: string, status: number, message: string): GridlakeError =>
  feedError(url, `the publisher refused the request (status ${status}): ${excerpt(message)}`);

export function parseJson(url: string, body: string): unknown {
  try {
    return JSON.parse(body);
  } catch {
    throw changedShape(url, `it is not JSON, or is cut short. It begins "${excerpt(body)}"`);
  }
}

export function inShape<T>(url: string, answer: unknown, shape: ZodType<T>): T {
  const parsed = shape.safeParse(answer);
  if (parsed.success) return parsed.data;
  const { path, message } = parsed.error.issues[0]!;
  throw changedShape(url, `${path.join('.') || 'its top level'}: ${message}`);
}

/** A table of series from an answer. The lake's own columns have two names, and its files ignore their case. */
export function tableOf(
  url: string,
  times: ArrayLike<number>,
  series: Iterable<readonly [string, ArrayLike<number | null>]>,
): Batch {
  const columns = new Map([['datetime', Float64Array.from(times)]]);
  const taken = new Set(['', 'datetime', 'zone', 'steps', '__proto__']);
  for (const [given, cells] of series) {
    const name = excerpt(given);
    if (taken.has(name.toLowerCase()))
      throw changedShape(url, `it has "${name}" twice, or as no series' name`);
    taken.add(name.toLowerCase());
    const values = new Float64Array(cells.length);
    for (let step = 0; step < cells.length; step++) values[step] = cells[step] ?? NaN;
    columns.set(name, values);
  }
  return { length: times.length, columns: Object.fromEntries(columns) };
}

/** Likewise, from the values that each time has by name. */
export function tableOfRows(
  url: string,
  rows: ReadonlyMap<number, ReadonlyMap<string, number | null>>,
): Batch {
  const times = [...rows.keys()].sort((a, b) => a - b);
  const names = new Set([...rows.values()].flatMap((row) => [...row.keys()]));
  return tableOf(
    url,
    times,
    [...names].map((name) => [name, times.map((time) => rows.get(time)!.get(name) ?? null)]),
  );
}
