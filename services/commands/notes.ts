import type { LakeOptions } from '../lake/open.js';

/** What is said beside a table. */
export interface Notes {
  /** How to read the figures, and where they come from. */
  basis: string[];
  /** What may make the figures mislead. */
  warnings: string[];
}

export function reportNotes({ basis, warnings }: Notes, { reporter }: LakeOptions): void {
  for (const line of [...basis, ...warnings.map((warning) => `Warning: ${warning}`)]) reporter?.notice(line);
}
