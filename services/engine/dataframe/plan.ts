import type { Row, Schema } from '../../base/columns/schema.js';
import type { Dataset } from '../../lake/datasets.js';
import type { FileSet } from './files/file-set.js';
import { type ExpressionNode, type KnownType, type Ordering, walk } from './nodes.js';

export { walk };

export type Named = readonly [name: string, expression: ExpressionNode];
export type JoinType = 'inner' | 'left' | 'right' | 'full' | 'semi' | 'anti' | 'cross';

/** What each engine reads in its own way. */
export type Leaf = { columns: readonly string[] } & (
  | { kind: 'dataset'; dataset: Dataset }
  | ({ kind: 'file'; schema: Schema; dates: readonly string[] } & FileSet)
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
  | { kind: 'view'; name: string; types?: KnownType[] }
  /** A user's SQL over the plans that it names. Its columns are taken by name if declared, and else by position. */
  | { kind: 'query'; text: string; tables: [string, Plan][]; isDeclared: boolean; types?: KnownType[] }
  | { kind: 'union'; left: Plan; right: Plan }
  | {
      kind: 'join';
      left: Plan;
      right: Plan;
      keys: readonly string[];
      condition?: ExpressionNode;
      how: JoinType;
    }
);

export type Plan = (Leaf | Step) & {
  /** Its rows go to a file and never become objects, so they need no room on the heap. */
  staysInBatches?: boolean;
};

export const RANK = 'rank';

/** A name for a column of our own making. */
export function freshName(purpose: string, taken: readonly string[]): string {
  let number = 0;
  while (taken.some((name) => name.toLowerCase() === `_${purpose}_${number}`)) number++;
  return `_${purpose}_${number}`;
}

/** The expressions of this one step. */
export function expressionsOf(plan: Plan): ExpressionNode[] {
  if ('outputs' in plan) return plan.outputs.map(([, node]) => node);
  if ('order' in plan) return plan.order.map(({ node }) => node);
  return 'condition' in plan && plan.condition ? [plan.condition] : [];
}

export const namedColumns = (nodes: readonly ExpressionNode[]): string[] =>
  nodes.flatMap(walk).flatMap((node) => (node.kind === 'column' ? [node.name] : []));

/** The columns that the expressions may read: in a user's SQL text, any whose name occurs. */
export function columnsRead(nodes: readonly ExpressionNode[], available: readonly string[]): string[] {
  const text = nodes
    .flatMap(walk)
    .flatMap((node) => (node.kind === 'sql' ? node.pieces : []))
    .join(' ')
    .toLowerCase();
  return [...namedColumns(nodes), ...available.filter((name) => text.includes(name.toLowerCase()))];
}
