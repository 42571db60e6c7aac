import { resolve } from 'node:path';
import { sha256 } from '../../base/hash.js';
import { ENGINE_OPTIONS } from '../../engine/session/options.js';
import { zonesOf } from '../../lake/manifest.js';
import { recordOf } from '../../lake/provenance-record.js';
import { provenanceWarnings, usedDatasets } from '../../lake/provenance.js';
import type { HashedFile } from '../../lake/used.js';
import { SIDE_FILES } from '../../publish/claim.js';
import { DEFAULT_OUT, readOutput } from '../../publish/out-folder.js';
import type { ResultFile } from '../../publish/publish.js';
import { sideText, workingFolderFrom } from '../../publish/side-file.js';
import { hashedInputs, repeatingCall } from '../provenance.js';
import query from '../query.js';
import { NO_INGEST, type RunOptions } from './options.js';
import type { Computation } from './refresh-all.js';

const RUN = {
  name: 'run',
  options: { ingest: NO_INGEST, ...ENGINE_OPTIONS },
  heeds: ['out'],
} as const;

/** Jobs may read large files, which are hashed again only when one of them has been touched. */
async function inputsOf({ results, jobs }: Computation, { out = DEFAULT_OUT, lake, force }: RunOptions) {
  const stamps = results.flatMap(({ dependencies }) => Object.entries(dependencies.files));
  const code = await hashedInputs(jobs.flatMap(({ imports = [] }) => imports));
  if (stamps.length === 0) return { inputs: code };
  const stamp = sha256(JSON.stringify([resolve(), code, stamps]));
  const kept = force ? undefined : await readOutput(out, SIDE_FILES['report.html']);
  if (kept?.endsWith(`"stamp": "${stamp}"\n}\n`))
    return { inputs: (JSON.parse(kept) as { inputs: HashedFile[] }).inputs, stamp };
  return {
    inputs: [
      ...code,
      ...(await hashedInputs(
        stamps.map(([path]) => path),
        lake,
      )),
    ],
    stamp,
  };
}

/** One file for all the results. A run takes no --as-of, so each result has the query that gives it again. */
export async function folderProvenance(
  computation: Computation,
  results: readonly ResultFile[],
  options: RunOptions,
): Promise<string> {
  const { manifest, zones, jobs } = computation;
  const datasets = computation.results.flatMap(({ dependencies }) => dependencies.datasets);
  const summaries = zonesOf(manifest).filter(({ zone }) => zones?.includes(zone) ?? true);
  const used = usedDatasets(manifest, datasets, summaries);
  const given = { ...options, outFile: undefined, output: undefined };

  function queryOf(name: string): string {
    const { job, file, imports } = jobs.find((each) => each.job.name === name)!;
    const api = options.api && job[options.api] && options.api;
    const own = imports
      ? { name: 'config' in options && options.config ? name : file }
      : { name, jobs: undefined };
    return repeatingCall({ command: query, options: { ...given, ...own, api, output: 'csv' } }, used);
  }

  const { inputs, stamp } = await inputsOf(computation, options);
  const command = repeatingCall({ command: RUN, options: { ...given, ingest: false } }, used);
  const record = recordOf(command, used, { inputs, warnings: provenanceWarnings({ manifest }, summaries) });
  return sideText(record, {
    folder: workingFolderFrom(options.out ?? DEFAULT_OUT),
    files: results.map(({ name, sha256 }) => ({ name: `${name}.csv`, sha256, command: queryOf(name) })),
    stamp,
  });
}
