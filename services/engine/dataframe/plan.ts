import type { Row, Schema } from '../../columns/schema.js';
import type { Dataset, Format } from '../../lake/datasets.js';
import type { ExpressionNode } from './expression.js';

export type Named = readonly [name: string, expression: ExpressionNode];
export type JoinType = 'inner' | 'left' | 'right' | 'full';

export interface Ordering {
  node: ExpressionNode;
  descending: boolean;
}

/** What each engine reads in its own way. */
export type Leaf = { columns: readonly string[] } & (
  | { kind: 'dataset'; dataset: Dataset }
  | { kind: 'file'; format: Format; path: string; schema: Schema }
  | { kind: 'rows'; rows: readonly Row[]; schema: Schema }
  | { kind: 'result'; name: string; schema: Schema }
  | { kind: 'cache'; input: Plan }
);

export type Step = { columns: readonly string[] } & (
  | { kind: 'project'; input: Plan; outputs: Named[] }
  | { kind: 'filter'; input: Plan; condition: ExpressionNode }
  | { kind: 'aggregate'; input: Plan; keys: readonly string[]; outputs: Named[] }
  | { kind: 'top'; input: Plan; keys: readonly string[]; order: Ordering[]; count: number }
  | { kind: 'sort'; input: Plan; order: Ordering[] }
  | { kind: 'limit'; input: Plan; count: number }
  /** What an engine has already been given under a name. */
  | { kind: 'view'; name: string }
  | { kind: 'union'; left: Plan; right: Plan }
  | { kind: 'join'; left: Plan; right: Plan; keys: readonly string[]; how: JoinType }
);

export type Plan = Leaf | Step;

export const RANK = 'rank';

export const walk = (node: ExpressionNode): ExpressionNode[] => [
  node,
  ...('args' in node ? node.args.flatMap(walk) : []),
];

/** The expressions of this one step. */
export function expressionsOf(plan: Plan): ExpressionNode[] {
  if ('outputs' in plan) return plan.outputs.map(([, node]) => node);
  if ('order' in plan) return plan.order.map(({ node }) => node);
  return 'condition' in plan ? [plan.condition] : [];
}

export const namedColumns = (nodes: readonly ExpressionNode[]): string[] =>
  nodes.flatMap(walk).flatMap((node) => (node.kind === 'column' ? [node.name] : []));

/** The columns that the expressions may read: in a user's SQL text, any whose name occurs. */
export function columnsRead(nodes: readonly ExpressionNode[], available: readonly string[]): string[] {
  const text = nodes
    .flatMap(walk)
    .flatMap((node) => (node.kind === 'sql' && node.raw ? node.pieces : []))
    .join(' ')
    .toLowerCase();
  return [...namedColumns(nodes), ...available.filter((name) => text.includes(name.toLowerCase()))];
}
