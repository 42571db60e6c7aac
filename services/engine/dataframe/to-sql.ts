import type { Value } from '../../columns/schema.js';
import { GridlakeError } from '../../runtime/errors.js';
import type { ExpressionNode, UserFunction } from './expression.js';
import {
  columnsRead,
  expressionsOf,
  type Leaf,
  type Named,
  type Ordering,
  type Plan,
  RANK,
  type Step,
} from './plan.js';

/** What differs between SQL engines. */
export interface Dialect {
  name(name: string): string;
  text(text: string): string;
  timestamp(epochMs: number): string;
  percentile(value: string, fraction: string): string;
  udf(udf: UserFunction, args: string[]): string;
  /** A quicker way to sort the rows of the last step, if there is one. */
  lastSort?(columns: string, from: string, order: string): string;
}

/** Gives a query with at least the needed columns of a leaf. */
export type LeafReader = (leaf: Leaf, needed: readonly string[]) => Promise<string>;

export function literalSql(value: Value, dialect: Dialect): string {
  if (value === null) return 'NULL';
  if (typeof value === 'string') return dialect.text(value);
  if (typeof value === 'boolean') return String(value).toUpperCase();
  if (value instanceof Date) return dialect.timestamp(value.getTime());
  // Cast, because a bare number would be a DECIMAL, a 32-bit integer or a column's position.
  if (Number.isSafeInteger(value)) return `CAST(${value} AS BIGINT)`;
  if (typeof value === 'number') return `CAST('${value}' AS DOUBLE)`;
  throw new GridlakeError(`an expression was given ${typeof value}, which is not a column or a value`, {
    fix: 'use col(name), a string, number, boolean or Date, or null',
  });
}

export function expressionSql(node: ExpressionNode, dialect: Dialect): string {
  if (node.kind === 'column') return dialect.name(node.name);
  if (node.kind === 'literal') return literalSql(node.value, dialect);
  const args = node.args.map((arg) => expressionSql(arg, dialect));
  if (node.kind === 'aggregate') return `${node.name}(${args[0] ?? '*'})`;
  if (node.kind === 'udf') return dialect.udf(node.udf, args);
  if (node.kind === 'sql') return node.pieces.map((piece, index) => piece + (args[index] ?? '')).join('');
  return dialect.percentile(`CAST(${args[0]} AS DOUBLE)`, `CAST('${node.fraction}' AS DOUBLE)`);
}

/**
 * Compiles a plan to one query: a chain of named steps that reads from top to bottom. Each step gives only the
 * columns that a later one uses, so a leaf knows what it must read.
 */
export async function toSql(root: Plan, dialect: Dialect, readLeaf: LeafReader): Promise<string> {
  const steps: string[] = [];
  const list = (names: readonly string[]): string => names.map((name) => dialect.name(name)).join(', ');
  const outputSql = ([name, node]: Named): string =>
    node.kind === 'column' && node.name === name
      ? dialect.name(name)
      : `${expressionSql(node, dialect)} AS ${dialect.name(name)}`;
  const orderSql = (order: Ordering[]): string =>
    order
      .map(
        ({ node, descending }) =>
          `${expressionSql(node, dialect)} ${descending ? 'DESC NULLS LAST' : 'NULLS FIRST'}`,
      )
      .join(', ');

  /** Adds the plan as a step, and returns the step's name. */
  async function from(
    plan: Plan,
    names: readonly string[],
    expressions: ExpressionNode[] = [],
  ): Promise<string> {
    const wanted = new Set([...names, ...columnsRead(expressions, plan.columns)]);
    const needed = plan.columns.filter((name) => wanted.has(name));
    const sql = await query(plan, needed.length > 0 ? needed : plan.columns.slice(0, 1));
    return `step${steps.push(`step${steps.length + 1} AS (\n  ${sql}\n)`)}`;
  }

  async function join(plan: Step & { kind: 'join' }, needed: readonly string[]): Promise<string> {
    const left = await from(plan.left, [...needed, ...plan.keys]);
    const right = await from(plan.right, [...needed, ...plan.keys]);
    return `SELECT ${list(needed)} FROM ${left} ${plan.how.toUpperCase()} JOIN ${right} USING (${list(plan.keys)})`;
  }

  async function top(plan: Step & { kind: 'top' }, needed: readonly string[]): Promise<string> {
    const carried = needed.filter((name) => name !== RANK);
    const input = await from(plan.input, [...carried, ...plan.keys], expressionsOf(plan));
    const window = `${plan.keys.length > 0 ? `PARTITION BY ${list(plan.keys)} ` : ''}ORDER BY ${orderSql(plan.order)}`;
    const ranked = [
      ...carried.map((name) => dialect.name(name)),
      `row_number() OVER (${window}) AS ${dialect.name(RANK)}`,
    ];
    return `SELECT ${list(needed)} FROM (SELECT ${ranked.join(', ')} FROM ${input}) ranked WHERE ${dialect.name(RANK)} <= ${plan.count}`;
  }

  async function query(plan: Plan, needed: readonly string[]): Promise<string> {
    switch (plan.kind) {
      case 'project':
      case 'aggregate': {
        const keys = plan.kind === 'aggregate' ? plan.keys : [];
        // Without keys, it is the aggregates that make it one row, so none may go.
        const isOneRow = plan.kind === 'aggregate' && keys.length === 0;
        const outputs = plan.outputs.filter(([name]) => isOneRow || needed.includes(name));
        const input = await from(
          plan.input,
          keys,
          outputs.map(([, node]) => node),
        );
        return `SELECT ${outputs.map(outputSql).join(', ')} FROM ${input}${keys.length > 0 ? ` GROUP BY ${list(keys)}` : ''}`;
      }
      case 'filter': {
        const input = await from(plan.input, needed, [plan.condition]);
        return `SELECT ${list(needed)} FROM ${input} WHERE ${expressionSql(plan.condition, dialect)}`;
      }
      case 'sort': {
        const input = await from(plan.input, needed, expressionsOf(plan));
        if (plan === root && dialect.lastSort)
          return dialect.lastSort(list(needed), input, orderSql(plan.order));
        return `SELECT ${list(needed)} FROM ${input} ORDER BY ${orderSql(plan.order)}`;
      }
      case 'view':
        return `SELECT ${list(needed)} FROM ${plan.name}`;
      case 'limit':
        return `SELECT ${list(needed)} FROM ${await from(plan.input, needed)} LIMIT ${plan.count}`;
      case 'union':
        return `SELECT ${list(needed)} FROM ${await from(plan.left, needed)} UNION ALL SELECT ${list(needed)} FROM ${await from(plan.right, needed)}`;
      case 'join':
        return join(plan, needed);
      case 'top':
        return top(plan, needed);
      default:
        return readLeaf(plan, needed);
    }
  }

  const last = await query(root, root.columns);
  return steps.length > 0 ? `WITH ${steps.join(', ')}\n${last}` : last;
}
