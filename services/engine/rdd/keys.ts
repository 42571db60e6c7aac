import { inspect } from 'node:util';
import { GridlakeError } from '../../base/errors.js';

/** What records can be sorted by. An array compares element by element, and null comes first. */
export type Sortable = string | number | bigint | boolean | Date | null | undefined | readonly Sortable[];

/** The same text for keys that are equal by value, and for no others. */
export function encodeKey(key: unknown): string {
  if (typeof key === 'string') return JSON.stringify(key);
  if (typeof key === 'bigint') return `${key}n`;
  if (typeof key === 'number' || typeof key === 'boolean' || key === null || key === undefined)
    return String(key);
  if (Array.isArray(key)) return `[${key.map(encodeKey).join()}]`;
  if (key instanceof Date) return `@${key.getTime()}`;
  if (Object.prototype.toString.call(key) === '[object Object]') {
    const fields = Object.entries(key).map(([name, value]) => `${JSON.stringify(name)}:${encodeKey(value)}`);
    return `{${fields.sort().join()}}`;
  }
  throw new GridlakeError(`${inspect(key)} cannot be a key`, {
    fix: 'use a string, number, boolean, Date or null, or an array or plain object of those',
  });
}

/** FNV-1a, which is the same on every thread and machine. */
export function hashKey(key: unknown): number {
  const text = encodeKey(key);
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index++)
    hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return (hash ^ (hash >>> 15)) >>> 0;
}

export function compareKeys(a: unknown, b: unknown): number {
  if (a === b) return 0;
  if (a === null || a === undefined) return b === null || b === undefined ? 0 : -1;
  if (b === null || b === undefined) return 1;
  if (typeof a === typeof b && typeof a !== 'object') {
    // NaN comes last, as in Spark.
    return a < b ? -1 : a > b ? 1 : Number(Number.isNaN(a)) - Number(Number.isNaN(b));
  }
  if (Array.isArray(a) && Array.isArray(b)) {
    for (let index = 0; index < a.length && index < b.length; index++) {
      const order = compareKeys(a[index], b[index]);
      if (order !== 0) return order;
    }
    return a.length - b.length;
  }
  if (a instanceof Date && b instanceof Date) return compareKeys(a.getTime(), b.getTime());
  throw new GridlakeError(`${inspect(a)} and ${inspect(b)} cannot be put in order`, {
    fix: 'sort by values of one type: strings, numbers, booleans, Dates, or arrays of those',
  });
}

/** Null, or a tuple that would be ranked by a null. */
export const isBlank = (key: unknown): boolean =>
  key === null || key === undefined || (Array.isArray(key) && key.length > 0 && isBlank(key[0]));

export const byKey = (
  ascending: boolean,
): ((a: readonly [unknown, unknown], b: readonly [unknown, unknown]) => number) =>
  ascending ? (a, b) => compareKeys(a[0], b[0]) : (a, b) => compareKeys(b[0], a[0]);
