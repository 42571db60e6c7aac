import { join } from 'node:path';
import { rowsOf } from '../base/columns/rows.js';
import type { Row } from '../base/columns/schema.js';
import { duckdb } from '../duckdb/bindings.js';
import { Database, isOutOfMemory, startDuckDb, streamQuery } from '../duckdb/database.js';
import { typedQuery } from '../duckdb/describe.js';
import { quotePath, quoteText } from '../duckdb/quote.js';
import { scanParquet } from '../duckdb/scan.js';
import { plainTime } from '../engine/local/scans.js';
import { whereSql } from '../engine/session/job-inputs.js';
import { datasetFiles, zonesIn } from '../lake/scope.js';
import { resolveZones, zonesToRead } from '../lake/zone-names.js';
import { type Dataset, DATASETS, type FileId } from '../lake/datasets.js';
import { hasDataset, zonesOf } from '../lake/manifest.js';
import { askVersion, VERSION_OPTIONS, zonesOption } from '../lake/open.js';
import { dayAheadCredit, provenanceWarnings, usedDatasets } from '../lake/provenance.js';
import type { Snapshot } from '../lake/snapshot.js';
import { mapConcurrently } from '../base/concurrency.js';
import { GridlakeError, messageOf } from '../base/errors.js';
import { withScratch } from '../base/scratch.js';
import { threadCount } from '../base/threads.js';
import { argument, text } from '../base/options.js';
import { counted } from '../base/words.js';
import type { Answer } from './answer.js';
import { defineCommand, type OptionsOf, reportedRows, type Screen, showAnswer } from './command.js';
import { basisOf } from './sql/basis.js';
import { asOneQuery } from './sql/pivot.js';
import { loadResult, resultNames } from './sql/published-tables.js';
import { checkStatement } from './sql/statement.js';
import { branchesRead, outlineOf, PLANNER_SETTINGS, type TableOutline } from './sql/zones-read.js';
import type { HashedFile } from '../lake/used.js';

const OPTIONS = {
  zones: zonesOption('The tables hold only these zones, and the plants of their countries.'),
  ...VERSION_OPTIONS,
};

type SqlOptions = OptionsOf<typeof OPTIONS>;

/** A table is laid out whole, to find its column widths. */
const TABLE_ROWS = 50_000;

/** An answer that may be too long to hold. Its pages can be read once. */
export interface PagedAnswer extends Omit<Answer, 'rows'> {
  rowCount: number;
  pages: AsyncIterable<Row[]>;
}

const TIME = plainTime('datetime');
const HOURLY_COLUMNS = `* REPLACE (${TIME} AS datetime), year(${TIME}) AS year, month(${TIME}) AS month`;

/** From here on DuckDB opens these files alone, and no statement can change that. */
async function confine(database: Database, paths: readonly string[]): Promise<void> {
  const allowed = paths.flatMap((path) => [quoteText(path), quotePath(path)]);
  await database.run(`SET allowed_paths = [${allowed.join(', ')}]`);
  await database.run('SET enable_external_access = false');
  await database.run('SET lock_configuration = true');
}

/** The rows go to a file first, so that a query which fails, or is run again after a commit, has printed nothing. */
async function answerOn(
  database: Database,
  snapshot: Snapshot,
  sql: string,
  file: string,
  { zones: givenZones, asOf }: SqlOptions,
): Promise<PagedAnswer> {
  const zones = resolveZones(zonesOf(snapshot.manifest), givenZones);
  const summaries = zonesOf(snapshot.manifest).filter(({ zone }) => zones?.includes(zone) ?? true);
  const named = await checkStatement(database, sql);
  const isComputed = asOf !== undefined || zones !== undefined;
  const results = await resultNames(snapshot, isComputed, named);
  const known = Object.keys(DATASETS) as Dataset[];
  const wanted = known.filter((name) => named?.has(name) ?? true);
  for (const dataset of wanted) await snapshot.open(dataset);
  const datasets = known.filter((name) => hasDataset(snapshot.manifest, name));
  const files: FileId[] = [];
  const paths: string[] = [];
  const tables: TableOutline[] = [];
  const opened: Dataset[] = [];
  const outline = (name: string, sources: Dataset[]): Promise<TableOutline> =>
    outlineOf(database, name, zonesIn(snapshot.manifest, sources, summaries), !results.includes(name));
  // Only the tables that the query names are opened, which spares a remote lake its downloads.
  for (const dataset of wanted.filter((name) => datasets.includes(name) || named?.get(name) === false)) {
    const { files: own, filter } = await datasetFiles(snapshot, dataset, { format: 'parquet', zones });
    const ownPaths = await mapConcurrently(own, 4, async (file) => (await snapshot.localFile(file)).path);
    files.push(...own);
    paths.push(...ownPaths);
    await database
      .run(
        `CREATE VIEW ${dataset} AS SELECT ${dataset === 'plants' ? '*' : HOURLY_COLUMNS} FROM ${scanParquet(ownPaths)}${whereSql(filter, quoteText, String)}`,
      )
      .catch((error) => snapshot.blameDamage(own, error));
    tables.push(await outline(dataset, [dataset]));
    opened.push(dataset);
  }
  const warnings: string[] = [];
  const published: HashedFile[] = [];
  for (const name of results.filter((result) => named?.has(result) ?? true)) {
    const loaded = await loadResult(database, snapshot, name, { isComputed, zones });
    if (loaded.warning) warnings.push(loaded.warning);
    if (loaded.file) published.push(loaded.file);
    tables.push(await outline(name, loaded.datasets));
    opened.push(...loaded.datasets);
  }
  await confine(database, [...paths, file]);

  const failed = (error: unknown): GridlakeError =>
    new GridlakeError(messageOf(error).replace(/\nDid you mean.*|\n+LINE \d+:[^]*/g, ''), {
      fix: `correct the SQL. The lake's tables are: ${[...datasets, ...results].join(', ') || 'none yet'}`,
    });
  const query = await asOneQuery(database, sql).catch((error) => snapshot.blameDamage(files, failed(error)));
  const typed = await typedQuery(database, query).catch((error) => Promise.reject(failed(error)));
  const [rowCount, read] = await Promise.all([
    database
      .number(`COPY (${typed.sql}) TO ${quoteText(file)} (FORMAT parquet, USE_TMP_FILE false)`)
      .catch((error) => snapshot.blameDamage(files, failed(error))),
    withOwnDuckDb(PLANNER_SETTINGS, (planner) => branchesRead(planner, typed.sql, tables)),
  ]);
  const used = summaries.filter((summary) => read.some((branch) => branch.zones.includes(summary)));
  async function* pages(): AsyncGenerator<Row[]> {
    for await (const batch of streamQuery(`FROM ${scanParquet([file])}`, rowCount))
      yield rowsOf(typed.schema, [batch]);
  }
  return {
    columns: typed.schema,
    rowCount,
    pages: pages(),
    basis: read.length > 0 ? [...dayAheadCredit(opened), ...basisOf(snapshot.manifest, used)] : [],
    warnings: [...provenanceWarnings(snapshot, used), ...warnings],
    used: {
      ...usedDatasets(snapshot.manifest, opened, used),
      inputs: published,
      // What users' jobs have published is of no version, so --as-of would not find it.
      ...(published.length > 0 && { pinned: { asOf: undefined } }),
    },
  };
}

async function withOwnDuckDb<T>(
  settings: Record<string, string>,
  work: (database: Database) => Promise<T>,
): Promise<T> {
  const instance = startDuckDb({
    threads: String(threadCount()),
    autoload_known_extensions: 'false',
    ...settings,
  });
  const database = await Database.connect(instance);
  try {
    return await work(database);
  } finally {
    database.close();
    duckdb().close_sync(await instance);
  }
}

/** Runs one query over the lake's datasets and published results. It can change nothing, and read nothing else. */
export function askSql<T>(
  sql: string,
  options: SqlOptions,
  use: (answer: PagedAnswer) => Promise<T>,
): Promise<T> {
  return withScratch(async (scratch) => {
    const attempt = (snapshot: Snapshot, limits: Record<string, string>): Promise<PagedAnswer> =>
      withOwnDuckDb({ temp_directory: join(scratch, 'duckdb'), ...limits }, (database) =>
        answerOn(database, snapshot, sql, join(scratch, 'answer.parquet'), options),
      );
    // Sorts, joins and groups spill to disk. What cannot, such as one huge list, gets the machine's memory.
    const answer = await askVersion(
      { ...options, format: 'parquet', zones: zonesToRead(options.zones) },
      (snapshot) =>
        attempt(snapshot, { memory_limit: '600MB' }).catch((error: unknown) => {
          if (!isOutOfMemory(error)) throw error;
          return attempt(snapshot, {});
        }),
    );
    return use(answer);
  });
}

async function firstRows({ pages }: PagedAnswer, most = Infinity): Promise<Row[]> {
  const rows: Row[] = [];
  for await (const page of pages) if (rows.push(...page) >= most) break;
  return rows.slice(0, most);
}

async function showPaged(answer: PagedAnswer, screen: Screen): Promise<void> {
  if (screen.output !== 'table') {
    await screen.pages(answer);
    return screen.notes(answer);
  }
  const cut = `the table has the first ${counted(TABLE_ROWS, 'row')} only. --output csv or json gives all ${counted(answer.rowCount, 'row')}.`;
  const warnings = answer.rowCount > TABLE_ROWS ? [...answer.warnings, cut] : answer.warnings;
  await showAnswer({ ...answer, rows: await firstRows(answer, TABLE_ROWS), warnings }, screen);
}

export default defineCommand({
  name: 'sql',
  about: 'Runs read-only SQL over the datasets and the published results.',
  examples: [
    'sql "SELECT zone, max(carbon_intensity) FROM electricity WHERE year = 2024 GROUP BY zone"',
    'sql "SHOW TABLES"',
  ],
  options: { query: argument('<query>', text('query', "One statement, in DuckDB's SQL.")), ...OPTIONS },
  printsRows: true,
  call: (options) =>
    askSql(options.query, options, async (answer) =>
      reportedRows({ ...answer, rows: await firstRows(answer) }, options),
    ),
  show: (options, screen) => askSql(options.query, options, (answer) => showPaged(answer, screen)),
});
