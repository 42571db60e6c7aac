import { type Dialect, directionSql, expressionSql } from './expression-sql.js';
import type { ExpressionNode, Ordering } from './nodes.js';
import { anyNanAsNull } from './numbers.js';
import { columnsRead, expressionsOf, type Leaf, type Named, type Plan, RANK, type Step } from './plan.js';

export type { Dialect };

/** Gives a query with at least the needed columns of a leaf. */
export type LeafReader = (leaf: Leaf, needed: readonly string[]) => Promise<string>;

/** Gives a query for these outputs of a grouping, if the engine has a faster way to them. */
export type Shortcut = (
  plan: Step & { kind: 'aggregate' },
  outputs: readonly Named[],
) => Promise<string | undefined>;

/**
 * Compiles a plan to one query: a chain of named steps that reads from top to bottom. Each step gives only the
 * columns that a later one uses, so a leaf knows what it must read.
 */
export async function toSql(
  root: Plan,
  dialect: Dialect,
  readLeaf: LeafReader,
  shortcut?: Shortcut,
): Promise<string> {
  const steps: string[] = [];
  const list = (names: readonly string[]): string => names.map((name) => dialect.name(name)).join(', ');
  const outputSql = ([name, node]: Named): string =>
    node.kind === 'column' && node.name === name
      ? dialect.name(name)
      : `${expressionSql(node, dialect)} AS ${dialect.name(name)}`;
  const orderSql = (order: Ordering[]): string =>
    order.map((key) => `${expressionSql(key.node, dialect)} ${directionSql(key)}`).join(', ');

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
    const { keys, how, condition } = plan;
    const left = await from(plan.left, [...needed, ...keys], expressionsOf(plan));
    const right = await from(
      plan.right,
      how === 'semi' || how === 'anti' ? keys : [...needed, ...keys],
      expressionsOf(plan),
    );
    const on = condition
      ? ` ON ${expressionSql(condition, dialect)}`
      : keys.length > 0
        ? ` USING (${list(keys)})`
        : '';
    return `SELECT ${list(needed)} FROM ${left} ${how.toUpperCase()} JOIN ${right}${on}`;
  }

  async function usersQuery(plan: Step & { kind: 'query' }, needed: readonly string[]): Promise<string> {
    const tables: string[] = [];
    for (const [name, table] of plan.tables)
      tables.push(
        `${dialect.name(name)} AS (SELECT ${list(table.columns)} FROM ${await from(table, table.columns)})`,
      );
    // The line break ends a comment at the end of the text.
    const text = `${tables.length > 0 ? `WITH ${tables.join(', ')} ` : ''}SELECT * FROM (${plan.text}\n) given`;
    const cells = needed.map((name) => `${anyNanAsNull(dialect.name(name))} AS ${dialect.name(name)}`);
    return `SELECT ${cells.join(', ')} FROM (${text}) answer${plan.isDeclared ? '' : `(${list(plan.columns)})`}`;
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
        const quicker = plan.kind === 'aggregate' && (await shortcut?.(plan, outputs));
        if (quicker) return quicker;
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
      case 'query':
        return usersQuery(plan, needed);
      case 'top':
        return top(plan, needed);
      default:
        return readLeaf(plan, needed);
    }
  }

  const last = await query(root, root.columns);
  return steps.length > 0 ? `WITH ${steps.join(', ')}\n${last}` : last;
}
