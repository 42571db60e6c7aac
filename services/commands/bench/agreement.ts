import { inspect } from 'node:util';
import type { Row, Value } from '../../base/columns/schema.js';
import { GridlakeError } from '../../base/errors.js';

const TOLERANCE = 1e-9;

/** The rows that one way of computing a result gave. */
export interface Answer {
  by: string;
  rows: readonly Row[];
}

const agree = (a: Value | undefined, b: Value | undefined): boolean =>
  a === b ||
  (typeof a === 'number' &&
    typeof b === 'number' &&
    Math.abs(a - b) <= TOLERANCE * Math.min(Math.abs(a), Math.abs(b)));

function firstDifference(first: readonly Row[], second: readonly Row[]): string | undefined {
  if (first.length !== second.length) return `the row count is ${first.length} against ${second.length}`;
  for (const [index, row] of first.entries()) {
    const other = second[index]!;
    const column = Object.keys({ ...row, ...other }).find((name) => !agree(row[name], other[name]));
    if (column !== undefined)
      return `in row ${index + 1}, ${column} is ${inspect(row[column])} against ${inspect(other[column])}`;
  }
  return undefined;
}

/** Throws unless both have the same rows in the same order, with numbers equal to 1e-9 relative. */
export function requireAgreement(result: string, first: Answer, second: Answer): void {
  const difference = firstDifference(first.rows, second.rows);
  if (difference === undefined) return;
  throw new GridlakeError(`${first.by} and ${second.by} disagree on ${result}: ${difference}`, {
    fix: 'run `gridlake status --verify`. If the lake is intact, this is a bug: please report it',
  });
}
