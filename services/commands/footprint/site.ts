import { type ErrorDetails, GridlakeError } from '../../base/errors.js';
import type { SiteOptions } from './options.js';

/** A row of a table of sites, or else the command's own files and flags. */
export interface SiteRow {
  /** In the table. */
  line?: number;
  files: string[];
  options: SiteOptions;
  /** Its own cell has `meter` as `all`, so it is added to the site's other rows unasked. */
  isSeparate?: boolean;
}

export interface Site {
  name: string;
  /** Its id in the lake, once that is open. A site with a fixed intensity needs none. */
  zone: string;
  rows: SiteRow[];
}

/** What is wrong with a row. It is plain data, so it can leave a worker thread. */
export interface RowProblem {
  row: Pick<SiteRow, 'line'>;
  reason: string;
  details: ErrorDetails;
}

/** Throws again whatever is no message for the user. */
export function problemIn(row: RowProblem['row'], error: unknown): RowProblem {
  if (!(error instanceof GridlakeError)) throw error;
  return { row, reason: error.reason, details: error.details };
}

/** These hold for a whole site, whichever of its rows gives them. */
export const WHOLE_SITE = ['intensity', 'shift', 'partial'] as const;

export const settingOf = <Name extends (typeof WHOLE_SITE)[number]>({ rows }: Site, name: Name) =>
  rows.find(({ options }) => options[name] !== undefined)?.options[name];

export const filesOf = ({ rows }: Site): string[] =>
  rows.flatMap(({ files, options }) => [
    ...files,
    ...(options.contract === undefined ? [] : [options.contract]),
  ]);
