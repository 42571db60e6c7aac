import { readManifest } from '../lake/reader.js';
import type { Storage } from '../lake/storage/storage.js';
import { writeLake } from '../lake/writer.js';
import type { Reporter } from '../runtime/reporter.js';
import { withScratch } from '../runtime/scratch.js';
import { errorOf } from '../table/problem.js';
import type { FileOptions } from './file-options.js';
import { stageTables } from './merge/stage.js';
import type { ReadTable } from './read-file.js';
import { type Outcome, type Reading, readSources } from './read-sources.js';
import { overlapTest, SourceRecords } from './source-records.js';
import { listInbox, listSource } from './sources/list.js';
import type { Listing } from './sources/source.js';
import { type IngestSummary, nothingIngested } from './summary.js';
import {
  checkBases,
  checkGenerated,
  checkOneZone,
  findRefusals,
  noticeReadings,
  refusalError,
} from './verdict.js';

const tablesOf = (outcomes: Iterable<Outcome>): ReadTable[] =>
  [...outcomes].flatMap((outcome) => outcome.tables);

/** Each source's outcome by its origin, in the order of the command. */
async function readChanged(listings: readonly Listing[], reading: Reading): Promise<Map<string, Outcome>> {
  const sources = new Map(
    listings.flatMap((listing) => listing.sources).map((source) => [source.origin, source]),
  );
  const first = await readSources([...sources.values()], reading);
  // An unchanged source may disagree with a changed one, and skipping it must not hide that.
  const tables = tablesOf(first);
  const overlaps = overlapTest(
    tables.flatMap((table) => table.zones),
    tables.some((table) => table.dataset === 'plants'),
  );
  const overlapping = first
    .filter((outcome) => outcome.unchanged?.some(overlaps))
    .map((outcome) => outcome.source);
  const second = await readSources(overlapping, { ...reading, history: undefined });
  return new Map([...first, ...second].map((outcome) => [outcome.origin, outcome]));
}

/** Reads the sources into the lake, in one commit or not at all. It takes the lock only once all are read. */
export async function ingest(
  storage: Storage,
  sources: readonly string[],
  options: FileOptions,
  reporter: Reporter,
): Promise<IngestSummary> {
  const { force = false, skipBad, dateOrder, encoding, decimal, as, inboxes = [] } = options;
  if (encoding !== undefined) await (await import('../table/encoding.js')).checkEncoding(encoding);
  if (sources.length + inboxes.length === 0) return nothingIngested();
  const history = force ? undefined : new SourceRecords((await readManifest(storage)).sources, options);
  const listings = await Promise.all([
    ...sources.map((source) => listSource(source, storage.locate())),
    ...inboxes.map((inbox) => listInbox(inbox, storage.locate())),
  ]);

  return withScratch(async (folder) => {
    // Only plain data can pass to a worker, whatever else the caller's object has.
    const plain = { force, skipBad, dateOrder, encoding, decimal, as };
    const byOrigin = await readChanged(listings, { options: plain, folder, reporter, history });
    const outcomes = [...byOrigin.values()];
    const tables = tablesOf(outcomes);
    const filesUnchanged = outcomes.reduce((sum, outcome) => sum + (outcome.unchanged?.length ?? 0), 0);
    const someUsable = tables.length + filesUnchanged > 0 || options.hasFeeds === true;
    const refusals = findRefusals(listings, byOrigin, reporter);
    if (refusals.length > 0 && !(skipBad && someUsable))
      throw (
        outcomes.find((outcome) => outcome.downloadError)?.downloadError ?? refusalError(refusals, someUsable)
      );
    checkOneZone(tables);
    const refused = refusals.map((problem) => ({
      file: problem.details.file,
      message: errorOf(problem).message,
    }));
    const read = { filesRead: tables.length, filesUnchanged, refused };
    if (tables.length === 0 && !outcomes.some(({ stamp }) => stamp)) return { ...nothingIngested(), ...read };

    return writeLake(storage, reporter, async (writer) => {
      const { manifest } = writer.snapshot;
      const generated = checkGenerated(manifest, tables);
      checkBases(manifest, tables);
      noticeReadings(tables, reporter);
      const { summary, changes } = await stageTables(writer, tables, { force, folder }, reporter);
      const records = new SourceRecords(manifest.sources, options).updated(outcomes, changes);
      if (
        summary.countries.length + summary.plants > 0 ||
        JSON.stringify(records) !== JSON.stringify(manifest.sources)
      )
        await writer.commit({ sources: records, generated });
      return { ...summary, ...read };
    });
  });
}
