// The public API. Everything here is kept working in later releases, and nothing else is.
import type { Row } from './columns/schema.js';
import type { QueryOptions } from './engine/session/open.js';
import type { RestoreSummary } from './ingest/restore.js';
import type { IngestSummary } from './ingest/summary.js';
import type { LakeOptions } from './lake/open.js';
import type { DiffRow, HistoryRow } from './lake/versions/history.js';
import type { IngestOptions, RunOptions, StatusOptions } from './pipeline/options.js';
import type { RunSummary } from './pipeline/run.js';
import type { LakeStatus } from './pipeline/status.js';

export * from './engine/api.js';
export type { Reporter } from './runtime/reporter.js';
export type {
  IngestOptions,
  IngestSummary,
  LakeStatus,
  QueryOptions,
  Row,
  RunOptions,
  RunSummary,
  StatusOptions,
};

// Every job imports this file on every worker, so the pipeline is loaded only when it is called.

/** Ingests, runs every job, and publishes the results and the report. */
export async function run(options: RunOptions = {}): Promise<RunSummary> {
  if (options.timeout !== undefined)
    return (await import('./pipeline/time-limit.js')).runWithin(options.timeout, options);
  return (await import('./pipeline/run.js')).runPipeline(options);
}

/** Reads sources into the lake: all the files or on an error none, and of a feed as much as has come. */
export async function ingest(options: IngestOptions = {}): Promise<IngestSummary> {
  return (await import('./pipeline/ingest-sources.js')).ingestSources(options);
}

/** Computes a result afresh. `name` is a result's name, `query1`, `query2` (the rankings) or a job file's path. */
export async function query(name: string, options: QueryOptions = {}): Promise<Row[]> {
  const [result] = await (await import('./pipeline/query.js')).queryResults([name], options);
  return result!.rows;
}

/** What the lake holds. */
export async function status(options: StatusOptions = {}): Promise<LakeStatus> {
  return (await import('./pipeline/status.js')).lakeStatus(options);
}

/** The lake's versions, the oldest first. */
export async function history(options: LakeOptions = {}): Promise<HistoryRow[]> {
  return (await import('./lake/versions/history.js')).lakeHistory(options);
}

/** Each zone and year that differs between two versions, which are named by number or by a time. */
export async function diff(
  from: number | string | Date,
  to: number | string | Date,
  options: LakeOptions & { zones?: readonly string[] } = {},
): Promise<DiffRow[]> {
  return (await import('./lake/versions/history.js')).lakeDiff(from, to, options);
}

/** Makes an earlier version current again, as a new version. */
export async function restore(
  version: number | string | Date,
  options: LakeOptions = {},
): Promise<RestoreSummary> {
  return (await import('./ingest/restore.js')).restoreVersion(version, options);
}
