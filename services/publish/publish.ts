import { resolve } from 'node:path';
import type { Result } from '../base/columns/schema.js';
import { type Manifest, zonesOf } from '../lake/manifest.js';
import type { Reading } from '../lake/reading.js';
import type { Storage } from '../storage/storage.js';
import type { LakeWriter } from '../lake/writer.js';
import type { ReportInputs } from '../report/payload.js';
import { mapConcurrently } from '../base/concurrency.js';
import { GridlakeError } from '../base/errors.js';
import { sha256 } from '../base/hash.js';
import { buildHash } from '../base/version.js';
import type { Publisher } from './mongo/ownership.js';
import { readOutput, WRITES_AT_ONCE } from './out-folder.js';
import { NotOurs } from './owner.js';
import { resultCsv } from './result-csv.js';
import { lastTurn, type Turn } from './turns.js';

export const REPORT = 'report.html';

export type ResultFile<R extends Result = Result> = R & { csv: string; sha256: string; path: string };

export function resultFile<R extends Result>(out: string, result: R): ResultFile<R> {
  const csv = resultCsv(result);
  return { ...result, csv, sha256: sha256(csv), path: resolve(out, `${result.name}.csv`) };
}

/** Writes each `results/NAME.csv` that differs from what is there. */
export async function publishInLake(
  { snapshot, lock }: LakeWriter,
  results: readonly ResultFile[],
): Promise<void> {
  await mapConcurrently(results, WRITES_AT_ONCE, async ({ name, csv }) => {
    const path = `results/${name}.csv`;
    if ((await snapshot.storage.read(path))?.toString() !== csv) await lock.replace(path, csv);
  });
}

interface ReportParts<R extends Result = Result> {
  manifest: Manifest;
  results: readonly R[];
  unpublished: readonly Result[];
  inputs: ReportInputs;
}

export async function drawReport(
  { manifest, results, unpublished, inputs }: ReportParts,
  page: { createdAt: Date; isServed?: boolean },
): Promise<string> {
  const { renderReport } = await import('../report/report.js');
  const byName = Object.fromEntries([...results, ...unpublished].map(({ name, rows }) => [name, rows]));
  return renderReport({ results: byName, manifest, inputs, ...page });
}

/** The report in the output folder if it was drawn from the same lake, results, forecasts and prices, or else a new one. */
export async function currentReport(
  out: string,
  parts: ReportParts<ResultFile>,
  force: boolean,
): Promise<string> {
  const { manifest, results, inputs } = parts;
  const drawnFrom = [
    buildHash(),
    manifest.version,
    manifest.updatedAt,
    results.map((result) => [result.name, result.sha256]),
    inputs.zones.map(({ zone }) => zone),
    inputs.forecasts,
    inputs.prices,
  ];
  const mark = `<!-- ${sha256(JSON.stringify(drawnFrom))} -->\n`;
  const kept = force ? undefined : await readOutput(out, REPORT);
  return kept?.endsWith(mark) ? kept : (await drawReport(parts, { createdAt: new Date() })) + mark;
}

/** Refuses early what `publishCollections` would. A MongoDB that is out of reach is no reason to hold back the files. */
export async function checkCollections(
  uri: string,
  results: readonly { name: string }[],
  publisher: Publisher,
): Promise<void> {
  const { withMongo, checkDatabase, RESERVED_COLLECTIONS } = await import('./mongo/mongo.js');
  const taken = results.find(({ name }) => RESERVED_COLLECTIONS.includes(name));
  if (taken)
    throw new GridlakeError(`the name ${taken.name} is taken by a collection of gridlake's own in MongoDB`, {
      fix: 'rename the job',
    });
  await withMongo(uri, (database) => checkDatabase(database, results, publisher)).catch((error: unknown) => {
    if (error instanceof NotOurs) throw error;
  });
}

interface Publication extends Publisher {
  storage: Storage;
  turn: Turn;
  force: boolean;
  /** Of a run: its version of the lake, what its report shows, and the results that it has no data for. */
  run?: { reading: Reading; inputs: ReportInputs; skipped: readonly string[] };
}

/** Returns how many results' collections had to be written. It needs no lock, so a slow MongoDB holds up no ingest. */
export async function publishCollections(
  uri: string,
  results: readonly (Result & { sha256: string })[],
  { storage, turn, run, ...options }: Publication,
): Promise<number> {
  const { withMongo, claimDatabase, Fence, publishResults, publishRecentHours, publishForecasts } =
    await import('./mongo/mongo.js');
  return withMongo(uri, async (database) => {
    await claimDatabase(database, results, options);
    const fence = await Fence.raise(database, turn.number, async () => (await lastTurn(storage)).number);
    const written = await publishResults(fence, results, { ...options, skipped: run?.skipped ?? [] });
    if (!run) return written;
    const zones = zonesOf(run.reading.snapshot.manifest);
    await publishRecentHours(fence, run.reading, zones, run.inputs.mixes, options.force);
    await publishForecasts(fence, run.inputs);
    return written;
  });
}
