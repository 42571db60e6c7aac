import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { toBatch } from '../../base/columns/batch.js';
import type { Result } from '../../base/columns/schema.js';
import type { Database } from '../../duckdb/database.js';
import { loadBatches } from '../../duckdb/load.js';
import { quoteName } from '../../duckdb/quote.js';
import { scanCsv } from '../../duckdb/scan.js';
import { BUILT_IN, BUILT_IN_RESULTS } from '../../engine/job/built-in.js';
import { typedColumns } from '../../engine/local/user-files.js';
import { type Dataset, DATASETS, PLANTS_PART } from '../../lake/datasets.js';
import { hasDataset } from '../../lake/manifest.js';
import type { Snapshot } from '../../lake/snapshot.js';
import { resultCsv } from '../../publish/result-csv.js';
import { readStoredResult, settingsHash, type StoredResult } from '../../publish/stored-result.js';
import { TIMINGS_COLUMNS, TIMINGS_NAME } from '../../report/timings.js';
import { GridlakeError } from '../../base/errors.js';
import { withScratch } from '../../base/scratch.js';
import { sha256 } from '../../base/hash.js';
import type { HashedFile } from '../../lake/used.js';

const REFRESH = 'gridlake run --no-ingest';

/** The built-in results, and what users' jobs have published. Those are not of a version that is asked for, or a choice of zones. */
export async function resultNames(
  snapshot: Snapshot,
  isComputed: boolean,
  named?: ReadonlyMap<string, boolean>,
): Promise<string[]> {
  const files = isComputed ? [] : await snapshot.storage.list('results');
  const names = new Set(files.flatMap((file) => /^(\w+)\.csv$/.exec(file)?.[1] ?? []));
  for (const name of snapshot.manifest.version > 0 ? BUILT_IN_RESULTS : []) {
    const dataset = BUILT_IN[name]!.needs;
    if (dataset && (named?.has(name) ?? true)) await snapshot.open(dataset);
    if (!dataset || hasDataset(snapshot.manifest, dataset)) names.add(name);
  }
  return [...names].filter((name) => !Object.hasOwn(DATASETS, name)).sort();
}

function staleness({ manifest }: Snapshot, { marks, dependencies }: StoredResult): string | undefined {
  const pairs = Object.entries(manifest.marks).flatMap(([part, years]) => {
    if (!dependencies.datasets.some((read) => (read === 'plants') === (part === PLANTS_PART))) return [];
    return Object.entries(years).map(([year, now]) => ({
      wasRead: marks?.[part] !== undefined,
      isSame: marks?.[part]?.[year] === now,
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

type Reads = { dependencies: { datasets: Dataset[] } };

async function computeResult(snapshot: Snapshot, name: string, zones?: string[]): Promise<Result & Reads> {
  const [{ withSessions }, { MissingDataset }] = await Promise.all([
    import('../../engine/session/open.js'),
    import('../../lake/scope.js'),
  ]);
  return withSessions({ zones }, async (sessions) => {
    const loaded = await sessions.catalog.get(name);
    const { rows, dependencies } = await sessions
      .open(snapshot)
      .compute(loaded)
      .catch((error: unknown) => {
        if (error instanceof MissingDataset) return { rows: [], dependencies: { datasets: [] } };
        throw error;
      });
    return { name, columns: loaded.job.columns, rows, dependencies };
  });
}

/** The timings have no cache, and no text that a spreadsheet would run. */
async function loadTimings(database: Database, csv: Buffer): Promise<void> {
  await withScratch(async (folder) => {
    const file = join(folder, 'result.csv');
    await writeFile(file, csv);
    await database.run(`CREATE TABLE ${TIMINGS_NAME} AS FROM ${scanCsv([file], TIMINGS_COLUMNS)}`);
  });
}

/**
 * Makes a table of a result. A built-in one is computed, unless a plain run of this gridlake has stored it from the same
 * data. A user's job is not at hand, so its result comes with a warning if it may not match the lake's data.
 */
export async function loadResult(
  database: Database,
  snapshot: Snapshot,
  name: string,
  { isComputed, zones }: { isComputed: boolean; zones?: string[] },
): Promise<{ datasets: Dataset[]; warning?: string; file?: HashedFile }> {
  // The cache has the types, the exact text, and what the rows were computed from.
  const cached = isComputed ? undefined : await readStoredResult(snapshot.storage, name);
  const stored = cached && { ...cached, name };
  const stale = stored && staleness(snapshot, stored);
  if (BUILT_IN_RESULTS.includes(name)) {
    const isCurrent =
      !stale && stored?.settings === settingsHash('dataframe', 'parquet', undefined, 'embedded');
    const result = isCurrent ? stored : await computeResult(snapshot, name, zones);
    await loadRows(database, result);
    return { datasets: result.dependencies.datasets };
  }
  const csv = await snapshot.storage.read(`results/${name}.csv`);
  const file = csv && { name: snapshot.storage.locate(`results/${name}.csv`), sha256: sha256(csv) };
  if (name === TIMINGS_NAME) return loadTimings(database, csv!).then(() => ({ datasets: [], file }));
  if (!stored || resultCsv(stored) !== csv?.toString()) {
    throw new GridlakeError(`the lake no longer knows the column types of ${name}`, {
      file: snapshot.storage.locate(`results/${name}.csv`),
      fix: `run \`${REFRESH}\` with its job in the config, or delete the file`,
    });
  }
  await loadRows(database, stored);
  const warning = stale && `${name} ${stale}: \`${REFRESH}\` brings it up to date.`;
  return { datasets: stored.dependencies.datasets, warning, file };
}
