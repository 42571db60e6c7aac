// The public API. Everything here is kept working in later releases, and nothing else is.
import type { Row } from './base/columns/schema.js';
import { Column as AnyColumn } from './engine/dataframe/expression.js';
import { when as whenColumn } from './engine/dataframe/functions/basic.js';
import type { QueryOptions } from './engine/session/open.js';
import type { DropSummary } from './commands/drop/zones.js';
import type { RestoreSummary } from './commands/restore.js';
import type { IngestSummary } from './ingest/summary.js';
import type { LakeOptions } from './lake/open.js';
import type { DiffRow, HistoryRow } from './lake/versions/history.js';
import type * as Checks from './commands/check-options.js';
import type { Lake, OpenLakeOptions } from './commands/open-lake.js';
import type { IngestOptions, RunOptions, StatusOptions } from './commands/options.js';
import type { PruneOptions, PruneSummary } from './commands/prune.js';
import type { RunSummary } from './commands/run/pipeline.js';
import type { LakeStatus } from './commands/status.js';
import type { Answer } from './commands/answer.js';
import type { CleanestOptions } from './commands/cleanest.js';
import type { FootprintOptions } from './commands/footprint.js';
import type { ForecastOptions } from './commands/forecast.js';
import type { WhenOptions } from './commands/when.js';
import type { SqlOptions } from './commands/sql.js';
import type { ServeOptions, Server } from './server/serve.js';

export * from './engine/api.js';
export type { Reporter } from './base/reporter.js';
export type {
  CleanestOptions,
  FootprintOptions,
  ForecastOptions,
  IngestOptions,
  IngestSummary,
  Lake,
  LakeStatus,
  OpenLakeOptions,
  QueryOptions,
  Row,
  RunOptions,
  RunSummary,
  ServeOptions,
  SqlOptions,
  StatusOptions,
  WhenOptions,
};

/** `zone` is another way to give `zones`. */
type WithZone<Options> = Options & { zone?: string | readonly string[] };

// Every job imports this file on every worker, so the pipeline is loaded only when it is called.

const checks = (): Promise<typeof Checks> => import('./commands/check-options.js');

/** Does `work` on the checked options. */
const calling = async <Options extends LakeOptions, T>(
  name: Checks.LibraryFunction,
  options: Options,
  work: (options: Options) => Promise<T>,
): Promise<T> =>
  (await import('./base/suggestions.js')).suggestingAlike((await checks()).checkOptions(name, options), work);

async function checkArgument(
  what: string,
  value: unknown,
  rule: 'TEXT' | 'TEXTS' | 'VERSION',
): Promise<void> {
  const loaded = await checks();
  loaded.checkValue(what, value, loaded[rule]);
}

async function rowsOf(answer: Omit<Answer, 'columns'>, options: LakeOptions): Promise<Row[]> {
  if (options.reporter) (await import('./commands/notes.js')).reportNotes(answer, options);
  return answer.rows;
}

/** Ingests, runs every job, and publishes the results and the report. */
export async function run(options: WithZone<RunOptions> = {}): Promise<RunSummary> {
  return calling('run', options, async (checked) =>
    checked.timeout === undefined
      ? (await import('./commands/run/pipeline.js')).runPipeline(checked)
      : (await import('./commands/run/time-limit.js')).runWithin(checked.timeout, checked),
  );
}

/** Reads sources into the lake. On an error no file goes in, while a feed keeps what has come. */
export async function ingest(options: IngestOptions = {}): Promise<IngestSummary> {
  return calling('ingest', options, (await import('./commands/ingest.js')).ingestSources);
}

/** Computes a result afresh. `name` is a result's name, `query1`, `query2` (the rankings) or a job file's path. */
export async function query(name: string, options: WithZone<QueryOptions> = {}): Promise<Row[]> {
  await checkArgument("a result's name", name, 'TEXT');
  const { queryResults } = await import('./commands/query/results.js');
  return calling('query', options, async (checked) =>
    rowsOf((await queryResults([name], checked))[0]!, checked),
  );
}

/** The DataFrame API for a script or a notebook. Later commits do not change what it sees. */
export async function openLake(options: WithZone<OpenLakeOptions> = {}): Promise<Lake> {
  return calling('openLake', options, (await import('./commands/open-lake.js')).openLake);
}

/** Runs read-only SQL over the datasets and the published results. */
export async function sql(text: string, options: WithZone<SqlOptions> = {}): Promise<Row[]> {
  await checkArgument('the SQL', text, 'TEXT');
  const { askSql } = await import('./commands/sql.js');
  return calling('sql', options, (checked) =>
    askSql(text, checked, async (answer) => {
      const pages: Row[][] = [];
      for await (const page of answer.pages) pages.push(page);
      return rowsOf({ ...answer, rows: pages.flat() }, checked);
    }),
  );
}

/** Matches a meter's export with one zone's grid, hour by hour. */
export async function footprint(
  files: string | readonly string[],
  options: WithZone<FootprintOptions> = {},
): Promise<Row[]> {
  await checkArgument("the meter's files", files?.length === 0 ? undefined : files, 'TEXTS');
  const { footprintOf } = await import('./commands/footprint.js');
  return calling('footprint', options, async (checked) =>
    rowsOf((await footprintOf([files].flat(), checked)).answer(checked.by), checked),
  );
}

/** Ranks the times of day at which to start a load in one zone. */
export async function cleanest(options: WithZone<CleanestOptions> = {}): Promise<Row[]> {
  const { cleanestHours } = await import('./commands/cleanest.js');
  return calling('cleanest', options, async (checked) => rowsOf(await cleanestHours(checked), checked));
}

/** One zone's next hours with an 80% band, or a past year's errors. */
export async function forecast(options: WithZone<ForecastOptions> = {}): Promise<Row[]> {
  const { forecastHours } = await import('./commands/forecast.js');
  return calling('forecast', options, async (checked) => rowsOf(await forecastHours(checked), checked));
}

async function whenToStart(options: WithZone<WhenOptions> = {}): Promise<Row[]> {
  const { bestStart } = await import('./commands/when.js');
  return calling('when', options, async (checked) => rowsOf(await bestStart(checked), checked));
}

/**
 * The best start for a load, as a row for each zone. Called as `when(condition, value)`, it is Spark's column
 * function.
 */
export const when = ((...given: unknown[]): unknown =>
  Reflect.apply(
    given.length > 1 || given[0] instanceof AnyColumn ? whenColumn : whenToStart,
    undefined,
    given,
  )) as ((options?: WithZone<WhenOptions>) => Promise<Row[]>) & typeof whenColumn;

/** What the lake holds. */
export async function status(options: StatusOptions = {}): Promise<LakeStatus> {
  const found = await calling('status', options, (await import('./commands/status.js')).lakeStatus);
  const { placesOf, withPlaces } = await import('./base/suggestions.js');
  return { ...found, warnings: found.warnings.map((warning) => withPlaces(warning, placesOf(options))) };
}

/** The lake's versions, the oldest first. */
export async function history(options: LakeOptions = {}): Promise<HistoryRow[]> {
  return calling('history', options, (await import('./lake/versions/history.js')).lakeHistory);
}

/** Each zone and year that differs between two versions. */
export async function diff(
  from: number | string | Date,
  to: number | string | Date,
  options: WithZone<LakeOptions & { zones?: readonly string[] }> = {},
): Promise<DiffRow[]> {
  for (const version of [from, to]) await checkArgument('a version', version, 'VERSION');
  const { diffVersions } = await import('./commands/diff.js');
  return calling('diff', options, (checked) => diffVersions(from, to, checked));
}

/** Makes an earlier version current again, as a new version. */
export async function restore(
  version: number | string | Date,
  options: LakeOptions = {},
): Promise<RestoreSummary> {
  await checkArgument('a version', version, 'VERSION');
  const { restoreVersion } = await import('./commands/restore.js');
  return calling('restore', options, (checked) => restoreVersion(version, checked));
}

/** Takes zones out and stops following their feeds, as a new version. */
export async function drop(
  zones: string | readonly string[],
  options: LakeOptions = {},
): Promise<DropSummary> {
  await checkArgument('the zones', zones?.length === 0 ? undefined : zones, 'TEXTS');
  const { dropFromLake } = await import('./commands/drop.js');
  return calling('drop', options, (checked) => dropFromLake([zones].flat(), checked));
}

/** Forgets the versions before `before`, for good. It does not ask. */
export async function prune(options: PruneOptions): Promise<PruneSummary> {
  await checkArgument('the option before of prune', options?.before, 'VERSION');
  return calling('prune', options, (await import('./commands/prune.js')).pruneLake);
}

/** Serves the lake over HTTP until `close()`. It only reads. */
export async function serve(options: WithZone<ServeOptions> = {}): Promise<Server> {
  return calling('serve', options, (await import('./server/serve.js')).startServer);
}
