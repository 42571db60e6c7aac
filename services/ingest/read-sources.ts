import { statSync } from 'node:fs';
import { ofThisThread } from '../duckdb/database.js';
import { mapConcurrently } from '../base/concurrency.js';
import { sha256OfFile } from '../base/hash.js';
import type { Reporter } from '../base/reporter.js';
import { runTasks } from '../base/threads.js';
import { type Problem, problemOf } from '../table/problem.js';
import type { FileOptions } from './file-options.js';
import type { SeenSource, SourceRecords } from './source-records.js';
import { DownloadError } from '../storage/download/failure.js';
import type { Source } from './sources/source.js';

const DOWNLOADS_AT_ONCE = 4;
const UNPACKINGS_AT_ONCE = 3;
const MOST_INLINE_BYTES = 30e6;

export interface Outcome extends SeenSource {
  source: Source;
  /** Where it is on this machine, if it has to be read. */
  path?: string;
  problems: Problem[];
  /** Kept whole, so that the caller can tell it by its class. */
  downloadError?: DownloadError;
}

export interface Reading {
  options: FileOptions;
  folder: string;
  reporter: Reporter;
  /** Without it, every source is read. */
  history?: SourceRecords;
}

/** Passes over a source by its stamp if that is enough, and otherwise by its hash. */
async function fetchChanged(
  source: Source,
  { folder, history }: Reading,
  signal: AbortSignal,
): Promise<Outcome> {
  const outcome: Outcome = { source, origin: source.origin, tables: [], problems: [] };
  const held = history?.recordsStillHeld(source.origin, source.inInbox);
  try {
    const fetched = await source.fetch(held?.[0]!.stamp, { folder, signal });
    if (!fetched) return { ...outcome, unchanged: held };
    const sha256 = held && (await sha256OfFile(fetched.path));
    if (held && sha256 === held[0]!.sha256) return { ...outcome, unchanged: held, stamp: fetched.stamp };
    return { ...outcome, ...fetched, sha256 };
  } catch (error) {
    const problems = [problemOf(source.name, error)];
    return { ...outcome, problems, downloadError: error instanceof DownloadError ? error : undefined };
  }
}

async function fetchAll(sources: readonly Source[], reading: Reading): Promise<Outcome[]> {
  const stop = new AbortController();
  const downloads = sources.filter((source) => source.remote).length;
  let done = 0;
  if (downloads > 0) reading.reporter.progress('Downloading', 0, downloads);
  return mapConcurrently(sources, DOWNLOADS_AT_ONCE, async (source) => {
    try {
      const outcome = await fetchChanged(source, reading, stop.signal);
      if (outcome.downloadError && !reading.options.skipBad) throw outcome.downloadError;
      if (source.remote) reading.reporter.progress('Downloading', ++done, downloads);
      return outcome;
    } catch (error) {
      stop.abort(error);
      throw error;
    }
  });
}

async function readAll(outcomes: readonly Outcome[], { options, folder, reporter }: Reading): Promise<void> {
  const [{ Unpacker }, { datasetScreen }, { readFile }] = await Promise.all([
    import('../table/unpack.js'),
    import('./sources/screen.js'),
    import('./read-file.js'),
  ]);
  const unpacked = await mapConcurrently(outcomes, UNPACKINGS_AT_ONCE, async (outcome) => {
    const unpacker = new Unpacker(folder, datasetScreen(options));
    await unpacker.add({ name: outcome.source.name, origin: outcome.origin, path: outcome.path! });
    outcome.problems = unpacker.problems;
    if (unpacker.files.some((file) => file.path !== outcome.path))
      outcome.sha256 ??= await sha256OfFile(outcome.path!);
    return unpacker.files.map((file) => ({ outcome, file }));
  });
  const files = unpacked.flat();
  const bytes = files.reduce(
    (sum, { file }) => sum + (statSync(file.path, { throwIfNoEntry: false })?.size ?? 0),
    0,
  );
  const inline = files.length === 1 || bytes <= MOST_INLINE_BYTES;
  // It will write the Parquet files, and can start on another core meanwhile. If it fails to, the writer says so.
  if (inline) ofThisThread.get().catch(() => {});
  const outputs = await runTasks(
    readFile,
    files.map(({ outcome, file }) => ({ file, hash: outcome.sha256 === undefined, options, folder })),
    {
      inline,
      onProgress: (done) => reporter.progress('Reading files', done, files.length),
    },
  );
  outputs.forEach(({ tables, problems, sha256 }, index) => {
    const { outcome } = files[index]!;
    outcome.tables.push(...tables);
    outcome.problems.push(...problems);
    outcome.sha256 ??= sha256;
  });
}

/** Fetches, unpacks and checks the sources that have changed. A bad file is an outcome, not an error. */
export async function readSources(sources: readonly Source[], reading: Reading): Promise<Outcome[]> {
  const outcomes = await fetchAll(sources, reading);
  const changed = outcomes.filter((outcome) => outcome.path !== undefined);
  if (changed.length > 0) await readAll(changed, reading);
  return outcomes;
}
