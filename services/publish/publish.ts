import { rm } from 'node:fs/promises';
import { resolve } from 'node:path';
import type { Result } from '../columns/schema.js';
import { type Manifest, zonesOf } from '../lake/manifest.js';
import type { Reading } from '../lake/reading.js';
import type { Storage } from '../lake/storage/storage.js';
import type { LakeWriter } from '../lake/writer.js';
import type { ReportInputs } from '../report/payload.js';
import { mapConcurrently } from '../runtime/concurrency.js';
import { sha256 } from '../runtime/hash.js';
import { buildHash } from '../runtime/version.js';
import { readOutput, removeDrafts, writeOutput } from './out-folder.js';
import { resultCsv } from './result-csv.js';
import { CACHE, discardResult, isBuiltIn } from './stored-result.js';
import { lastTurn, type Turn } from './turns.js';

const REPORT = 'report.html';
/** Each write mostly waits for the disk. */
export const WRITES_AT_ONCE = 4;

/** Writes `NAME.csv` to the lake and to the output folder, where it differs from what is there. */
async function publishCsv(
  writer: LakeWriter,
  out: string,
  result: Result,
): Promise<{ path: string; sha256: string }> {
  const csv = resultCsv(result);
  const inLake = `results/${result.name}.csv`;
  if ((await writer.snapshot.storage.read(inLake))?.toString() !== csv)
    await writer.lock.replace(inLake, csv);
  return { path: await writeOutput(out, `${result.name}.csv`, csv, writer.lock), sha256: sha256(csv) };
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
  const byName = Object.fromEntries(
    [...results.filter(isBuiltIn), ...unpublished].map(({ name, rows }) => [name, rows]),
  );
  return renderReport({ results: byName, manifest, inputs, ...page });
}

/** Draws the report, unless the one in the output folder was drawn from the same lake, results and forecasts. */
export async function publishReport(
  { lock }: LakeWriter,
  out: string,
  parts: ReportParts<Result & { sha256: string }>,
  force: boolean,
): Promise<string> {
  const { manifest, results, inputs } = parts;
  const drawnFrom = [
    buildHash(),
    manifest.updatedAt,
    results.map((result) => [result.name, result.sha256, isBuiltIn(result)]),
    inputs.zones.map(({ zone }) => zone),
    inputs.forecasts,
  ];
  const mark = `<!-- ${sha256(JSON.stringify(drawnFrom))} -->\n`;
  if (!force && (await readOutput(out, REPORT))?.endsWith(mark)) return resolve(out, REPORT);
  return writeOutput(out, REPORT, (await drawReport(parts, { createdAt: new Date() })) + mark, lock);
}

export type PublishedResult<R extends Result> = R & { path: string; sha256: string };

export async function publishFiles<R extends Result>(
  writer: LakeWriter,
  out: string,
  results: readonly R[],
): Promise<PublishedResult<R>[]> {
  await removeDrafts(out);
  return mapConcurrently(results, WRITES_AT_ONCE, async (result) => ({
    ...result,
    ...(await publishCsv(writer, out, result)),
  }));
}

/** Takes away results that the lake no longer has the data for. Returns those that stay in `out`, being another lake's. */
export async function withdrawFiles(
  writer: LakeWriter,
  out: string,
  names: readonly string[],
): Promise<string[]> {
  const { storage } = writer.snapshot;
  const foreign: string[] = [];
  for (const name of names) {
    const [inLake, inOut] = [
      (await storage.stat(`results/${name}.csv`)) ?? (await storage.stat(`${CACHE}/${name}`)),
      await readOutput(out, `${name}.csv`),
    ];
    if (inLake && (await writer.lock.isHeld())) await rm(resolve(out, `${name}.csv`), { force: true });
    else if (inOut !== undefined) foreign.push(name);
    await discardResult(writer, name);
  }
  return foreign;
}

interface Publication {
  storage: Storage;
  turn: Turn;
  generated: boolean;
  force: boolean;
  /** Of a run: its version of the lake, what its report shows, and the results that it has no data for. */
  run?: { reading: Reading; inputs: ReportInputs; skipped: readonly string[] };
}

/** Returns how many results' collections had to be written. It needs no lock, so a slow MongoDB holds up no ingest. */
export async function publishCollections(
  uri: string,
  results: readonly PublishedResult<Result>[],
  { storage, turn, run, ...options }: Publication,
): Promise<number> {
  const { withMongo, Fence, publishResults, publishRecentHours, publishForecasts } =
    await import('./mongo/mongo.js');
  return withMongo(uri, async (database) => {
    const fence = await Fence.raise(database, turn.number, async () => (await lastTurn(storage)).number);
    const written = await publishResults(fence, results, { ...options, skipped: run?.skipped ?? [] });
    if (!run) return written;
    const zones = zonesToPublish(run.reading.snapshot.manifest, results);
    if (zones) await publishRecentHours(fence, run.reading, zones, run.inputs.fuelWeeks, options.force);
    await publishForecasts(fence, run.inputs.forecasts);
    return written;
  });
}

/** The lake's zones that the results speak of, as a run can be limited to some. Undefined if none is by zone. */
function zonesToPublish(manifest: Manifest, results: readonly Result[]) {
  const all = zonesOf(manifest);
  const byZone = results.filter(({ columns }) => 'zone' in columns);
  if (all.length > 0 && byZone.length === 0) return undefined;
  const named = new Set(byZone.flatMap(({ rows }) => rows.map(({ zone }) => zone)));
  return all.filter(({ zone }) => named.has(zone));
}
