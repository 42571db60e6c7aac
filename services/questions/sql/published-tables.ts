import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { toBatch } from '../../columns/batch.js';
import { baseType, type Result, type Schema } from '../../columns/schema.js';
import type { Database } from '../../duckdb/database.js';
import { loadBatches } from '../../duckdb/load.js';
import { quoteName } from '../../duckdb/quote.js';
import { scanCsv } from '../../duckdb/scan.js';
import { BUILT_IN, BUILT_IN_RESULTS } from '../../engine/job/built-in.js';
import { loadBuiltInJob } from '../../engine/job/load.js';
import { typedColumns } from '../../engine/local/user-files.js';
import { PLANTS_PART } from '../../lake/datasets.js';
import { hasDataset } from '../../lake/manifest.js';
import type { Snapshot } from '../../lake/snapshot.js';
import { resultCsv } from '../../publish/result-csv.js';
import { readStoredResult, type StoredResult } from '../../publish/stored-result.js';
import { TIMINGS_COLUMNS, TIMINGS_NAME } from '../../report/timings.js';
import { GridlakeError } from '../../runtime/errors.js';
import { withScratch } from '../../runtime/scratch.js';

const REFRESH = 'gridlake run --no-ingest';

/** A version that is asked for, or a choice of zones, has no published results, but the built-in ones are computed. */
export async function resultNames(
  snapshot: Snapshot,
  isComputed: boolean,
  named?: ReadonlyMap<string, boolean>,
): Promise<string[]> {
  if (!isComputed)
    return (await snapshot.storage.list('results')).flatMap((file) => /^(\w+)\.csv$/.exec(file)?.[1] ?? []);
  const names: string[] = [];
  for (const name of BUILT_IN_RESULTS) {
    const dataset = BUILT_IN[name]!.needs;
    if (dataset && (named?.has(name) ?? true)) await snapshot.open(dataset);
    if (!dataset || hasDataset(snapshot.manifest, dataset)) names.push(name);
  }
  return names;
}

function staleness({ manifest }: Snapshot, { marks, parts, dependencies }: StoredResult): string | undefined {
  const pairs = Object.entries(manifest.marks).flatMap(([part, years]) => {
    const dataset = part === PLANTS_PART ? 'plants' : 'electricity';
    if (!dependencies.datasets.some((read) => (read === 'plants') === (dataset === 'plants'))) return [];
    const hash = parts?.[dataset]?.[part];
    return Object.entries(years).map(([year, now]) => ({
      wasRead: (marks?.[part] ?? hash) !== undefined,
      isSame: marks?.[part]?.[year] === now || hash?.startsWith(now),
    }));
  });
  if (pairs.some(({ wasRead, isSame }) => wasRead && !isSame)) return 'is older than the data';
  return pairs.some(({ wasRead }) => !wasRead)
    ? 'is older than the data, or is of some zones only'
    : undefined;
}

async function loadRows(database: Database, { name, columns, rows }: Result): Promise<void> {
  const loaded = await loadBatches(database, `_${name}`, columns, [toBatch(columns, rows)]);
  await database.run(`CREATE TABLE ${quoteName(name)} AS ${typedColumns(`(${loaded})`, columns)}`);
  await database.run(`DROP TABLE ${quoteName(`_${name}`)}`);
}

async function computeResult(snapshot: Snapshot, name: string, zones?: string[]): Promise<Result> {
  const [{ withSessions }, { MissingDataset }] = await Promise.all([
    import('../../engine/session/open.js'),
    import('../../engine/session/scope.js'),
  ]);
  return withSessions({ zones }, async (sessions) => {
    const loaded = await sessions.catalog.get(name);
    const { rows } = await sessions
      .open(snapshot)
      .compute(loaded)
      .catch((error: unknown) => {
        if (error instanceof MissingDataset) return { rows: [] };
        throw error;
      });
    return { name, columns: loaded.job.columns, rows };
  });
}

/** Reads a result's CSV, and takes off the apostrophes that keep spreadsheets from running text. */
async function loadCsv(database: Database, name: string, csv: Buffer, columns: Schema): Promise<void> {
  const cells = Object.entries(columns).map(([column, type]) =>
    baseType(type) === 'string'
      ? String.raw`regexp_replace(${quoteName(column)}, '^''(\s*[=+@-]|[\t\r])', '\1') AS ${quoteName(column)}`
      : quoteName(column),
  );
  await withScratch(async (folder) => {
    const file = join(folder, 'result.csv');
    await writeFile(file, csv);
    await database.run(
      `CREATE TABLE ${quoteName(name)} AS SELECT ${cells.join(', ')} FROM ${scanCsv([file], columns)}`,
    );
  });
}

/** Makes a table of a published result. Returns a warning if it may not match the lake's data. */
export async function loadResult(
  database: Database,
  snapshot: Snapshot,
  name: string,
  { isComputed, zones }: { isComputed: boolean; zones?: string[] },
): Promise<string | undefined> {
  if (isComputed) return void (await loadRows(database, await computeResult(snapshot, name, zones)));
  const csv = (await snapshot.storage.read(`results/${name}.csv`))!;
  const stored = await readStoredResult(snapshot.storage, name);
  // The cache has the types, the exact text, and what the rows were computed from.
  if (stored && resultCsv(stored) === csv.toString()) {
    await loadRows(database, { ...stored, name });
    const stale = staleness(snapshot, stored);
    return stale && `${name} ${stale}: \`${REFRESH}\` brings it up to date.`;
  }
  if (name === TIMINGS_NAME) return void (await loadCsv(database, name, csv, TIMINGS_COLUMNS));
  if (!BUILT_IN_RESULTS.includes(name)) {
    throw new GridlakeError(`the lake no longer knows the column types of ${name}`, {
      file: snapshot.storage.locate(`results/${name}.csv`),
      fix: `run \`${REFRESH}\` with its job in the config, or delete the file`,
    });
  }
  await loadCsv(database, name, csv, (await loadBuiltInJob(name)).job.columns);
  return `${name} may be older than the data: \`${REFRESH}\` brings it up to date.`;
}
