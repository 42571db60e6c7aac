// The library. A program that uses it as docs/library.md says keeps working, or finds its upgrade step in the changelog.
import type { Row } from './base/columns/schema.js';
import { isObject, type Options } from './base/options.js';
import type { ComparisonSummary } from './commands/bench.js';
import type { LibraryOptions } from './commands/call.js';
import type { Command } from './commands/command.js';
import type { DropSummary } from './commands/drop.js';
import type { Lake } from './commands/open-lake.js';
import type { PruneSummary } from './commands/prune.js';
import type { RestoreSummary } from './commands/restore.js';
import type { RunSummary } from './commands/run/pipeline.js';
import type { LakeStatus } from './commands/status/summary.js';
import { Column as AnyColumn } from './engine/dataframe/expression.js';
import { when as whenColumn } from './engine/dataframe/functions/basic.js';
import type { IngestSummary } from './ingest/summary.js';
import type { DiffRow, HistoryRow } from './lake/versions/history.js';
import type { VersionName } from './lake/versions/past.js';
import type { Server } from './server/serve.js';

export * from './engine/api.js';
export type { Reporter } from './base/reporter.js';
export type { IngestSummary, Lake, LakeStatus, Row, RunSummary };

// Every job imports this file on every worker, so a command is loaded only when it is called.
const load = {
  run: () => import('./commands/run.js'),
  ingest: () => import('./commands/ingest.js'),
  query: () => import('./commands/query.js'),
  openLake: () => import('./commands/open-lake.js'),
  sql: () => import('./commands/sql.js'),
  footprint: () => import('./commands/footprint.js'),
  cleanest: () => import('./commands/cleanest.js'),
  forecast: () => import('./commands/forecast.js'),
  when: () => import('./commands/when.js'),
  status: () => import('./commands/status.js'),
  history: () => import('./commands/history.js'),
  diff: () => import('./commands/diff.js'),
  restore: () => import('./commands/restore.js'),
  drop: () => import('./commands/drop.js'),
  prune: () => import('./commands/prune.js'),
  sample: () => import('./commands/sample.js'),
  bench: () => import('./commands/bench.js'),
  serve: () => import('./server/serve.js'),
};

type OptionsFor<Name extends keyof typeof load> = LibraryOptions<
  Awaited<ReturnType<(typeof load)[Name]>>['default']
>;

export type RunOptions = OptionsFor<'run'>;
export type IngestOptions = OptionsFor<'ingest'>;
export type QueryOptions = OptionsFor<'query'>;
export type OpenLakeOptions = OptionsFor<'openLake'>;
export type SqlOptions = OptionsFor<'sql'>;
export type FootprintOptions = OptionsFor<'footprint'>;
export type CleanestOptions = OptionsFor<'cleanest'>;
export type ForecastOptions = OptionsFor<'forecast'>;
export type WhenOptions = OptionsFor<'when'>;
export type StatusOptions = OptionsFor<'status'>;
export type ServeOptions = OptionsFor<'serve'>;

async function call<Result>(
  loading: () => Promise<{ default: Command<Options, Result> }>,
  options: unknown = {},
  args: Record<string, unknown> = {},
): Promise<Result> {
  const [{ callCommand }, loaded] = await Promise.all([import('./commands/call.js'), loading()]);
  return callCommand(loaded.default, options, args);
}

export const run = (options?: RunOptions): Promise<RunSummary> => call(load.run, options);

export const ingest = (options?: IngestOptions): Promise<IngestSummary> => call(load.ingest, options);

export const query = (name: string, options?: QueryOptions): Promise<Row[]> =>
  call(load.query, options, { name });

export const openLake = (options?: OpenLakeOptions): Promise<Lake> => call(load.openLake, options);

export const sql = (query: string, options?: SqlOptions): Promise<Row[]> =>
  call(load.sql, options, { query });

/** With `sites`, give the options alone. */
export const footprint = (
  files: string | readonly string[] | FootprintOptions,
  options?: FootprintOptions,
): Promise<Row[]> =>
  isObject(files) ? call(load.footprint, files) : call(load.footprint, options, { files });

export const cleanest = (options?: CleanestOptions): Promise<Row[]> => call(load.cleanest, options);

export const forecast = (options?: ForecastOptions): Promise<Row[]> => call(load.forecast, options);

/** Called as `when(condition, value)`, it is Spark's column function. */
export const when = ((...given: unknown[]): unknown =>
  given.length > 1 || given[0] instanceof AnyColumn
    ? Reflect.apply(whenColumn, undefined, given)
    : call(load.when, given[0])) as ((options?: WhenOptions) => Promise<Row[]>) & typeof whenColumn;

export const status = (options?: StatusOptions): Promise<LakeStatus> => call(load.status, options);

export const history = (options?: OptionsFor<'history'>): Promise<HistoryRow[]> =>
  call(load.history, options);

export const diff = (from: VersionName, to: VersionName, options?: OptionsFor<'diff'>): Promise<DiffRow[]> =>
  call(load.diff, options, { from, to });

export const restore = (version: VersionName, options?: OptionsFor<'restore'>): Promise<RestoreSummary> =>
  call(load.restore, options, { version });

export const drop = (zones: string | readonly string[], options?: OptionsFor<'drop'>): Promise<DropSummary> =>
  call(load.drop, options, { zones });

export const prune = (options: OptionsFor<'prune'>): Promise<PruneSummary> => call(load.prune, options);

export const sample = (
  folder: string,
  options?: OptionsFor<'sample'>,
): Promise<{ files: number; rows: number }> => call(load.sample, options, { folder });

export const bench = (options?: OptionsFor<'bench'>): Promise<ComparisonSummary> => call(load.bench, options);

/** It only reads, and runs until `close()`. */
export const serve = (options?: ServeOptions): Promise<Server> => call(load.serve, options);
