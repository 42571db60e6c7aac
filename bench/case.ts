import type { Line } from './table.js';
import type { Workspace } from './workspace.js';

export interface Setting {
  workspace: Workspace;
  /** The size of World. */
  zones: number;
  repeats: number;
  pyspark: boolean;
}

/** Measures some rows of the table, and throws if any answers differ. */
export type Case = (setting: Setting) => Promise<Line[]>;
