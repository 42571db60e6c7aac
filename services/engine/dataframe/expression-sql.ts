import type { Value } from '../../base/columns/schema.js';
import type { Direction, ExpressionNode, UserFunction } from './nodes.js';
import { anyNanAsNull } from './numbers.js';
import { interpolated } from './user-sql.js';

/** What differs between SQL engines, apart from the functions. */
export interface Dialect {
  spark: boolean;
  name(name: string): string;
  text(text: string): string;
  timestamp(epochMs: number): string;
  udf(udf: UserFunction, args: string[]): string;
  /** Only the outermost `expr` is checked for NaN, since each check repeats its text. */
  isInUsersSql?: boolean;
  /** A quicker way to sort the rows of the last step, if there is one. */
  lastSort?(columns: string, from: string, order: string): string;
}

function literalSql(value: Value, dialect: Dialect): string {
  if (value === null) return 'NULL';
  if (typeof value === 'string') return dialect.text(value);
  if (typeof value === 'boolean') return String(value).toUpperCase();
  if (value instanceof Date) return dialect.timestamp(value.getTime());
  // Cast, because a bare number would be a DECIMAL, a 32-bit integer or a column's position.
  return Number.isSafeInteger(value) ? `CAST(${value} AS BIGINT)` : `CAST('${value}' AS DOUBLE)`;
}

export const directionSql = ({ descending, nullsFirst }: Direction): string =>
  `${descending ? 'DESC ' : ''}NULLS ${nullsFirst ? 'FIRST' : 'LAST'}`;

const boundSql = (bound: number): string =>
  bound === 0
    ? 'CURRENT ROW'
    : `${Number.isFinite(bound) ? Math.abs(bound) : 'UNBOUNDED'} ${bound < 0 ? 'PRECEDING' : 'FOLLOWING'}`;

function overSql({ directions, frame }: ExpressionNode & { kind: 'window' }, keys: string[]): string {
  const partition = keys.slice(0, keys.length - directions.length);
  const order = directions.map(
    (direction, index) => `${keys[partition.length + index]} ${directionSql(direction)}`,
  );
  const parts = [
    partition.length > 0 && `PARTITION BY ${partition.join(', ')}`,
    order.length > 0 && `ORDER BY ${order.join(', ')}`,
    frame && `${frame.unit} BETWEEN ${boundSql(frame.start)} AND ${boundSql(frame.end)}`,
  ];
  return ` OVER (${parts.filter(Boolean).join(' ')})`;
}

/** What must stand alone: Spark's functions that make rows, and a text that DuckDB may yet take for a time. */
const STANDS_ALONE = /^\(\s*(((pos)?explode|inline|stack)(_outer)?\s*\(|'[^']*'\s*\)$)/i;

export function expressionSql(node: ExpressionNode, dialect: Dialect, clause = ''): string {
  if (node.kind === 'column') return dialect.name(node.name);
  if (node.kind === 'literal') return literalSql(node.value, dialect);
  const sqlOf = (nodes: ExpressionNode[]): string[] => nodes.map((arg) => expressionSql(arg, dialect));
  if (node.kind === 'udf') return dialect.udf(node.udf, sqlOf(node.args));
  if (node.kind === 'sql') {
    const args = node.args.map((arg) => expressionSql(arg, { ...dialect, isInUsersSql: true }));
    const text = interpolated(node.pieces, node.args, args);
    return dialect.isInUsersSql || STANDS_ALONE.test(text) ? text : anyNanAsNull(text);
  }
  if (node.kind === 'call')
    return node.operation.sql(sqlOf(node.args), {
      spark: dialect.spark,
      nodes: node.args,
      types: node.types ?? [],
      clause,
    });
  const rest = sqlOf(node.args.slice(1));
  return expressionSql(
    node.args[0]!,
    dialect,
    node.kind === 'window' ? overSql(node, rest) : ` FILTER (WHERE ${rest[0]})`,
  );
}

/** By their SQL, since two calls of one function share no object. */
export function isSameExpression(a: ExpressionNode, b: ExpressionNode): boolean {
  const udfs: UserFunction[] = [];
  const dialect: Dialect = {
    spark: true,
    name: (name) => `name ${JSON.stringify(name)}`,
    text: (text) => JSON.stringify(text),
    timestamp: (epochMs) => `time ${epochMs}`,
    udf: (udf, args) => `udf${udfs.push(udf) && udfs.indexOf(udf)}(${args.join()})`,
  };
  return expressionSql(a, dialect) === expressionSql(b, dialect);
}
