import { BUILT_IN } from '../../engine/job/built-in.js';
import type { Catalog } from '../../engine/job/catalog.js';
import { isFeedName } from '../../feeds/publishers/feed-name.js';
import { hasDataset } from '../../lake/manifest.js';
import { withWriter } from '../../lake/open.js';
import type { Reading } from '../../lake/reading.js';
import type { Snapshot } from '../../lake/snapshot.js';
import { Claim, type ClaimOptions } from '../../publish/claim.js';
import { DEFAULT_OUT, WRITES_AT_ONCE } from '../../publish/out-folder.js';
import { ownerOf } from '../../publish/owner.js';
import {
  checkCollections,
  currentReport,
  publishCollections,
  publishInLake,
  REPORT,
  type ResultFile,
  resultFile,
} from '../../publish/publish.js';
import { checkNotRead } from '../../publish/read-files.js';
import { discardResult, storeResult } from '../../publish/stored-result.js';
import { takeTurn } from '../../publish/turns.js';
import { mapConcurrently } from '../../base/concurrency.js';
import { inputsOf } from '../ingest.js';
import { folderProvenance } from './folder-provenance.js';
import { isLimited, type RunOptions } from './options.js';
import type { Computation } from './refresh-all.js';
import type { Refreshed } from './refresh.js';

const claimOptionsOf = (options: RunOptions): ClaimOptions => ({
  ...options,
  inputs: options.ingest === false ? [] : inputsOf(options),
});

/** Refuses, before the ingest, a run that may go on to replace what the lake did not write. */
export async function checkOutputs(snapshot: Snapshot, catalog: Catalog, options: RunOptions): Promise<void> {
  const { sources = [], mongo, overwrite } = options;
  // Such a run is about to fail for its empty lake, which is the likelier mistake.
  if (options.ingest === false && snapshot.manifest.version === 0) return;
  const mayFetch =
    options.ingest !== false && (sources.length === 0 || sources.some((each) => isFeedName(each)));
  const jobs = await Promise.all(catalog.names.map((name) => catalog.get(name)));
  const results = jobs.flatMap(({ job }) => {
    const needs = BUILT_IN[job.name]?.needs;
    return !needs || mayFetch || hasDataset(snapshot.manifest, needs) ? job : [];
  });
  await Claim.of(snapshot, { page: REPORT, results }, claimOptionsOf(options));
  if (mongo !== undefined && !isLimited(options))
    await checkCollections(mongo, results, { lake: ownerOf(snapshot), overwrite });
}

/** Writes the output folder and, unless the run is limited, the lake and MongoDB. Undefined if a newer version is there. */
export async function publishOutputs(
  reading: Reading,
  computation: Computation,
  options: RunOptions,
): Promise<{ results: ResultFile<Refreshed>[]; collections: number | null } | undefined> {
  const { out = DEFAULT_OUT, force = false, overwrite = false, mongo } = options;
  const { manifest, inputs, toStore } = computation;
  const { version } = manifest;
  const results = computation.results.map((result) => resultFile(out, result));
  const skipped = computation.skipped.map(({ name }) => name);
  checkNotRead(
    results.map(({ path }) => path),
    results.flatMap(({ dependencies }) => Object.keys(dependencies.files)),
    '--out',
  );
  const provenance = await folderProvenance(computation, results, options);
  const turn = await withWriter(options, async (writer) => {
    const outputs = { page: REPORT, results, skipped: computation.skipped } as const;
    const claim = await Claim.of(writer.snapshot, outputs, claimOptionsOf(options));
    const turn = isLimited(options) ? null : await takeTurn(writer, version);
    if (turn === undefined) return undefined;
    const report = await currentReport(out, { ...computation, results }, force || overwrite);
    await claim.write(writer.lock, results, report, provenance);
    if (turn === null) return null;
    await mapConcurrently([...toStore], WRITES_AT_ONCE, ([name, result]) =>
      storeResult(writer, name, { ...result, version }),
    );
    await publishInLake(writer, results);
    for (const name of skipped) await discardResult(writer, name);
    return turn;
  });
  if (turn === undefined) return undefined;
  if (turn === null || mongo === undefined) return { results, collections: null };
  // Files come first, so that they are there if MongoDB is down.
  const { storage } = reading.snapshot;
  const run = { reading, inputs, skipped };
  const lake = ownerOf({ storage, manifest });
  return {
    results,
    collections: await publishCollections(mongo, results, { storage, turn, lake, overwrite, force, run }),
  };
}
