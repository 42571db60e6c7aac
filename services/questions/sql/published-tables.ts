import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { toBatch } from '../../columns/batch.js';
import { baseType, type Schema } from '../../columns/schema.js';
import type { Database } from '../../duckdb/database.js';
import { loadBatches } from '../../duckdb/load.js';
import { quoteName } from '../../duckdb/quote.js';
import { scanCsv } from '../../duckdb/scan.js';
import { BUILT_IN_JOBS } from '../../engine/job/catalog.js';
import { loadBuiltInJob } from '../../engine/job/load.js';
import { typedColumns } from '../../engine/local/scans.js';
import type { Dataset } from '../../lake/datasets.js';
import type { Snapshot } from '../../lake/snapshot.js';
import { resultCsv } from '../../publish/result-csv.js';
import { readStoredResult, type StoredResult } from '../../publish/stored-result.js';
import { TIMINGS_COLUMNS, TIMINGS_NAME } from '../../report/timings.js';
import { GridlakeError } from '../../runtime/errors.js';
import { withScratch } from '../../runtime/scratch.js';

const REFRESH = 'gridlake run --no-ingest';

export async function publishedResults({ storage }: Snapshot): Promise<string[]> {
  return (await storage.list('results')).flatMap((file) => /^(\w+)\.csv$/.exec(file)?.[1] ?? []);
}

function staleness({ manifest }: Snapshot, { parts }: StoredResult): string | undefined {
  const pairs = Object.entries(parts).flatMap(([dataset, hashes]) =>
    Object.entries(manifest.parts[dataset as Dataset]).map(([part, { files }]) => [
      hashes[part],
      files.csv.sha256,
    ]),
  );
  if (pairs.some(([then, now]) => then !== undefined && then !== now)) return 'is older than the data';
  return pairs.some(([then]) => then === undefined)
    ? 'is older than the data, or is of some zones only'
    : undefined;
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
): Promise<string | undefined> {
  const csv = (await snapshot.storage.read(`results/${name}.csv`))!;
  const stored = await readStoredResult(snapshot.storage, name);
  // The cache has the types, the exact text, and what the rows were computed from.
  if (stored && resultCsv(stored) === csv.toString()) {
    const rows = await loadBatches(database, `_${name}`, stored.columns, [
      toBatch(stored.columns, stored.rows),
    ]);
    await database.run(`CREATE TABLE ${quoteName(name)} AS ${typedColumns(`(${rows})`, stored.columns)}`);
    await database.run(`DROP TABLE ${quoteName(`_${name}`)}`);
    const stale = staleness(snapshot, stored);
    return stale && `${name} ${stale}: \`${REFRESH}\` brings it up to date.`;
  }
  if (name === TIMINGS_NAME) return void (await loadCsv(database, name, csv, TIMINGS_COLUMNS));
  if (!BUILT_IN_JOBS.includes(name)) {
    throw new GridlakeError(`the lake no longer knows the column types of ${name}`, {
      file: snapshot.storage.locate(`results/${name}.csv`),
      fix: `run \`${REFRESH}\` with its job in the config, or delete the file`,
    });
  }
  await loadCsv(database, name, csv, (await loadBuiltInJob(name)).job.columns);
  return `${name} may be older than the data: \`${REFRESH}\` brings it up to date.`;
}
