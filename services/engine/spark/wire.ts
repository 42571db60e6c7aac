import { type Batch, toColumn } from '../../base/columns/batch.js';
import { baseType, type BaseType, type Schema, type Value } from '../../base/columns/schema.js';
import { type ErrorDetails, GridlakeError, messageOf } from '../../base/errors.js';

// Spark pipes rows to Node and back as lines of tab-separated cells, with no escapes. So text travels as hex, and
// times as epoch milliseconds.

export const NULL_CELL = '\\N';
export const FAILURE_MARK = 'gridlake-failure:';
/** An exit status, since Spark may report a quick failure before it has read its standard error. */
export const NO_NODE_STATUS = 113;
/** Spark cuts an error's text at 2,048 characters. */
const LONGEST_REASON = 600;

export function toCellSql(value: string, type: BaseType): string {
  if (type === 'string') return `hex(CAST(${value} AS STRING))`;
  if (type === 'timestamp') return `unix_millis(CAST(${value} AS TIMESTAMP))`;
  return type === 'boolean'
    ? `CAST(CAST(${value} AS BOOLEAN) AS INT)`
    : `CAST(${value} AS ${type === 'int' ? 'BIGINT' : 'DOUBLE'})`;
}

export function fromCellSql(cell: string, type: BaseType): string {
  if (type === 'string') return `CAST(unhex(${cell}) AS STRING)`;
  if (type === 'timestamp') return `timestamp_millis(CAST(${cell} AS BIGINT))`;
  return type === 'boolean' ? `(${cell} = '1')` : `CAST(${cell} AS ${type === 'int' ? 'BIGINT' : 'DOUBLE'})`;
}

export const toCell = (value: Value): string =>
  value === null
    ? NULL_CELL
    : typeof value === 'string'
      ? Buffer.from(value).toString('hex')
      : String(Number(value));

/** The cells of each line from position `first` on, as the schema's columns. */
export function batchOfCells(lines: readonly string[][], first: number, schema: Schema): Batch {
  const columns = Object.entries(schema).map(([name, type], index) => {
    const isText = baseType(type) === 'string';
    let above = NULL_CELL;
    let value: Value = null;
    const valueAt = (row: number): Value => {
      const cell = lines[row]![first + index]!;
      if (cell !== above)
        value = cell === NULL_CELL ? null : isText ? Buffer.from(cell, 'hex').toString() : Number(cell);
      above = cell;
      return value;
    };
    return [name, toColumn(baseType(type), lines.length, valueAt)] as const;
  });
  return { length: lines.length, columns: Object.fromEntries(columns) };
}

export function encodeFailure(error: unknown): string {
  const { reason, details } =
    error instanceof GridlakeError ? error : { reason: messageOf(error), details: {} };
  return Buffer.from(JSON.stringify([reason.slice(0, LONGEST_REASON), details])).toString('base64url');
}

export function decodeFailure(text: string): GridlakeError {
  try {
    return new GridlakeError(
      ...(JSON.parse(Buffer.from(text, 'base64url').toString()) as [string, ErrorDetails]),
    );
  } catch {
    return new GridlakeError('a function failed on an executor, and Spark cut its message short', {
      fix: 'run the job without --spark to see it',
    });
  }
}
