import { resolve } from 'node:path';
import type { Manifest } from '../lake/manifest.js';
import type { LakeWriter } from '../lake/writer.js';
import { sha256 } from '../runtime/hash.js';
import { buildHash } from '../runtime/version.js';
import { readOutput, writeOutput } from './out-folder.js';
import { resultCsv } from './result-csv.js';
import type { Result } from './result.js';

const REPORT = 'report.html';

/** Writes `NAME.csv` to the lake and to the output folder, where it differs from what is there. */
export async function publishCsv(
  writer: LakeWriter,
  out: string,
  result: Result,
): Promise<{ path: string; sha256: string }> {
  const csv = resultCsv(result);
  const inLake = `results/${result.name}.csv`;
  if ((await writer.snapshot.storage.read(inLake))?.toString() !== csv) await writer.replace(inLake, csv);
  return { path: await writeOutput(out, `${result.name}.csv`, csv), sha256: sha256(csv) };
}

/** Draws the report, unless the one in the output folder was drawn from the same lake and results. */
export async function publishReport(
  out: string,
  manifest: Manifest,
  results: readonly (Result & { sha256: string })[],
  unpublished: readonly Result[],
  force: boolean,
): Promise<string> {
  const drawnFrom = [buildHash(), manifest.updatedAt, results.map((result) => [result.name, result.sha256])];
  const mark = `<!-- ${sha256(JSON.stringify(drawnFrom))} -->\n`;
  if (!force && (await readOutput(out, REPORT))?.endsWith(mark)) return resolve(out, REPORT);
  const { renderReport } = await import('./report/report.js');
  const byName = Object.fromEntries([...results, ...unpublished].map(({ name, rows }) => [name, rows]));
  return writeOutput(
    out,
    REPORT,
    (await renderReport({ results: byName, manifest, createdAt: new Date() })) + mark,
  );
}
