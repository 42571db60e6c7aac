import { Database, startDuckDb } from '../../duckdb/database.js';
import { typedQuery } from '../../duckdb/describe.js';
import { duckdb } from '../../duckdb/bindings.js';
import { quotePath, quoteText } from '../../duckdb/quote.js';
import { scanParquet } from '../../duckdb/scan.js';
import { plainTime } from '../../engine/local/scans.js';
import { datasetFiles } from '../../engine/scope.js';
import { type Dataset, DATASETS } from '../../lake/datasets.js';
import { hasDataset, type Manifest, zonesOf } from '../../lake/manifest.js';
import { collectRows } from '../../lake/rows.js';
import type { FileId, Snapshot } from '../../lake/snapshot.js';
import type { LakeOptions } from '../../pipeline/options.js';
import { mapConcurrently } from '../../runtime/concurrency.js';
import { HOUR_MS } from '../../runtime/durations.js';
import { GridlakeError, messageOf } from '../../runtime/errors.js';
import { threadCount } from '../../runtime/threads.js';
import { counted, listed } from '../../runtime/words.js';
import { type Answer, describeHours } from '../answer.js';
import { askLake, blameDamage } from '../grid.js';
import { clockText } from '../time-zone.js';
import { loadResult, publishedResults } from './results.js';
import { checkStatement } from './statement.js';

const TIME = plainTime('datetime');
const SELECTED: Record<Dataset, string> = {
  electricity: `* REPLACE (${TIME} AS datetime), year(${TIME}) AS year, month(${TIME}) AS month`,
  plants: '*',
};

function basisOf(manifest: Manifest): string[] {
  const zones = zonesOf(manifest);
  if (zones.length === 0) return ['Lake: no hourly data'];
  const years = zones.flatMap((zone) => zone.years);
  const counts = {
    hours: zones.reduce((sum, { first, last }) => sum + (last - first) / HOUR_MS + 1, 0),
    present: years.reduce((sum, year) => sum + year.hours, 0),
    estimated: years.reduce((sum, year) => sum + year.estimated, 0),
  };
  const [first, last] = [
    Math.min(...zones.map((zone) => zone.first)),
    Math.max(...zones.map((zone) => zone.last)),
  ];
  return [
    `Lake: ${counted(zones.length, 'zone')} (${listed(
      zones.map(({ zone }) => zone),
      6,
    )}), direct intensity unless a column says lifecycle`,
    `Period: ${clockText(first)} to ${clockText(last + HOUR_MS)}, time zone UTC`,
    `Grid data of the whole lake: ${describeHours(counts)}`,
  ];
}

/** From here on DuckDB opens these files alone, and no statement can change that. */
async function confine(database: Database, paths: readonly string[]): Promise<void> {
  const allowed = paths.flatMap((path) => [quoteText(path), quotePath(path)]);
  await database.run(`SET allowed_paths = [${allowed.join(', ')}]`);
  await database.run('SET enable_external_access = false');
  await database.run('SET lock_configuration = true');
}

async function answerOn(database: Database, snapshot: Snapshot, sql: string): Promise<Answer> {
  const named = await checkStatement(database, sql);
  const datasets = (Object.keys(DATASETS) as Dataset[]).filter((name) => hasDataset(snapshot.manifest, name));
  const results = await publishedResults(snapshot);
  const files: FileId[] = [];
  const paths: string[] = [];
  // Only the tables that the query names are opened, which spares a remote lake its downloads.
  for (const dataset of named
    ? (Object.keys(DATASETS) as Dataset[]).filter((name) => named.has(name))
    : datasets) {
    const own = (await datasetFiles(snapshot, dataset, { format: 'parquet' })).files;
    const ownPaths = await mapConcurrently(own, 4, async (file) => (await snapshot.localFile(file)).path);
    files.push(...own);
    paths.push(...ownPaths);
    await database
      .run(`CREATE VIEW ${dataset} AS SELECT ${SELECTED[dataset]} FROM ${scanParquet(ownPaths)}`)
      .catch((error) => blameDamage(snapshot, own, error));
  }
  const warnings: string[] = [];
  for (const name of results.filter((result) => named?.has(result) ?? true)) {
    const warning = await loadResult(database, snapshot, name);
    if (warning) warnings.push(warning);
  }
  await confine(database, paths);

  const failed = (error: unknown): GridlakeError =>
    new GridlakeError(messageOf(error).replace(/\nDid you mean.*|\n+LINE \d+:[^]*/g, ''), {
      fix: `correct the SQL. The lake's tables are: ${[...datasets, ...results].join(', ') || 'none yet'}`,
    });
  const typed = await typedQuery(database, `FROM query(${quoteText(sql)})`).catch((error) =>
    Promise.reject(failed(error)),
  );
  const rows = await collectRows(typed.schema, database.query(typed.sql)).catch((error) =>
    blameDamage(snapshot, files, failed(error)),
  );
  return { columns: typed.schema, rows, basis: basisOf(snapshot.manifest), warnings };
}

/** Runs one query over the lake's datasets and published results. It can change nothing, and read nothing else. */
export function askSql(sql: string, options: LakeOptions): Promise<Answer> {
  return askLake(options, async (snapshot) => {
    const instance = startDuckDb({ threads: String(threadCount()), autoload_known_extensions: 'false' });
    const database = await Database.connect(instance);
    try {
      return await answerOn(database, snapshot, sql);
    } finally {
      database.close();
      duckdb().close_sync(await instance);
    }
  });
}
