import { columnNode } from './nodes.js';
import type { Named, Plan } from './plan.js';

/** As much of a DataFrame as the operations of several steps need. */
export interface Frame {
  plan: Plan;
  derive(plan: Plan): Frame;
  collect(): Promise<unknown[]>;
}

export const kept = (name: string): Named => [name, columnNode(name)];

export const namesIn = (outputs: readonly Named[]): string[] => outputs.map(([name]) => name);

export const project = (frame: Frame, outputs: Named[]): Frame =>
  frame.derive({ kind: 'project', input: frame.plan, outputs, columns: namesIn(outputs) });

export const widened = (frame: Frame, added: Named[]): Frame =>
  added.length === 0 ? frame : project(frame, [...frame.plan.columns.map(kept), ...added]);
