import { resolve } from 'node:path';
import type { Result } from '../columns/schema.js';
import { type Manifest, zonesOf } from '../lake/manifest.js';
import type { Snapshot } from '../lake/snapshot.js';
import type { LakeWriter } from '../lake/writer.js';
import type { ReportInputs } from '../report/payload.js';
import { sha256 } from '../runtime/hash.js';
import { buildHash } from '../runtime/version.js';
import { readOutput, writeOutput } from './out-folder.js';
import { resultCsv } from './result-csv.js';
import { isBuiltIn } from './stored-result.js';

const REPORT = 'report.html';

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
  return { path: await writeOutput(out, `${result.name}.csv`, csv), sha256: sha256(csv) };
}

interface ReportParts {
  manifest: Manifest;
  results: readonly (Result & { sha256: string })[];
  unpublished: readonly Result[];
  inputs: ReportInputs;
}

/** Draws the report, unless the one in the output folder was drawn from the same lake, results and forecasts. */
export async function publishReport(
  out: string,
  { manifest, results, unpublished, inputs }: ReportParts,
  force: boolean,
): Promise<string> {
  const drawnFrom = [
    buildHash(),
    manifest.updatedAt,
    results.map((result) => [result.name, result.sha256, isBuiltIn(result)]),
    inputs.zones.map(({ zone }) => zone),
    inputs.forecasts,
  ];
  const mark = `<!-- ${sha256(JSON.stringify(drawnFrom))} -->\n`;
  if (!force && (await readOutput(out, REPORT))?.endsWith(mark)) return resolve(out, REPORT);
  const { renderReport } = await import('../report/report.js');
  const byName = Object.fromEntries(
    [...results.filter(isBuiltIn), ...unpublished].map(({ name, rows }) => [name, rows]),
  );
  return writeOutput(
    out,
    REPORT,
    (await renderReport({ results: byName, manifest, inputs, createdAt: new Date() })) + mark,
  );
}

export type PublishedResult<R extends Result> = R & { path: string; sha256: string };

export async function publishFiles<R extends Result>(
  writer: LakeWriter,
  out: string,
  results: readonly R[],
): Promise<PublishedResult<R>[]> {
  const published = [];
  for (const result of results) published.push({ ...result, ...(await publishCsv(writer, out, result)) });
  return published;
}

/** Returns how many results' collections had to be written. Files come first, so that they are there if MongoDB is down. */
export async function publishCollections(
  uri: string,
  results: readonly PublishedResult<Result>[],
  {
    lake,
    inputs,
    ...options
  }: { generated: boolean; force: boolean; lake?: Snapshot; inputs?: ReportInputs },
): Promise<number> {
  const { withMongo, publishResults, publishRecentHours, publishForecasts } =
    await import('./mongo/mongo.js');
  return withMongo(uri, async (database) => {
    const written = await publishResults(database, results, options);
    const zones = lake && zonesToPublish(lake, results);
    if (zones) await publishRecentHours(database, lake, zones, inputs?.fuelWeeks ?? [], options.force);
    if (inputs) await publishForecasts(database, inputs.forecasts);
    return written;
  });
}

/** The lake's zones that the results speak of, as a run can be limited to some. Undefined if none is by zone. */
function zonesToPublish({ manifest }: Snapshot, results: readonly Result[]) {
  const all = zonesOf(manifest);
  const byZone = results.filter(({ columns }) => 'zone' in columns);
  if (all.length > 0 && byZone.length === 0) return undefined;
  const named = new Set(byZone.flatMap(({ rows }) => rows.map(({ zone }) => zone)));
  return all.filter(({ zone }) => named.has(zone));
}
