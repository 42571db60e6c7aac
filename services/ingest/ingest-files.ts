import { readManifest } from '../lake/reader.js';
import { sourceRecords } from '../lake/source-archive.js';
import type { Storage } from '../storage/storage.js';
import { writeLake } from '../lake/writer.js';
import type { Reporter } from '../base/reporter.js';
import { withScratch } from '../base/scratch.js';
import { checkEncoding } from '../base/text.js';
import { TimeZone } from '../base/time-zone.js';
import { errorOf, type Problem } from '../table/problem.js';
import { isLocal, tableOptionsOf } from './datasets/table-options.js';
import type { FileOptions } from './file-options.js';
import { noticeRevisions } from './merge/revision-notice.js';
import { stageTables } from './merge/stage.js';
import type { ReadTable } from './read-file.js';
import { type Outcome, type Reading, readSources } from './read-sources.js';
import { overlapTest, SourceRecords, supersede } from './source-records.js';
import { listInbox, listSource } from './sources/list.js';
import type { Listing, Source } from './sources/source.js';
import { type IngestSummary, nothingIngested } from './summary.js';
import {
  checkBases,
  checkGenerated,
  checkOneZone,
  checkPlantCount,
  creditPlainTables,
  findRefusals,
  noticeReadings,
  refusalError,
} from './verdict.js';

const tablesOf = (outcomes: Iterable<Outcome>): ReadTable[] =>
  [...outcomes].flatMap((outcome) => outcome.tables);

/** Each source's outcome by its origin, in the order of the command. */
async function readChanged(listings: readonly Listing[], reading: Reading): Promise<Map<string, Outcome>> {
  const sources = new Map<string, Source>();
  for (const source of listings.flatMap((listing) => listing.sources))
    if (!sources.has(source.origin)) sources.set(source.origin, source);
  const first = await readSources([...sources.values()], reading);
  // An unchanged source may disagree with a changed one, and skipping it must not hide that.
  const tables = tablesOf(first);
  const overlaps = overlapTest(
    tables.flatMap((table) => table.zones),
    tables.some((table) => table.dataset === 'plants'),
  );
  const overlapping = first
    .filter((outcome) => !outcome.source.inInbox && outcome.unchanged?.some(overlaps))
    .map((outcome) => outcome.source);
  const second = await readSources(overlapping, { ...reading, history: undefined });
  return new Map([...first, ...second].map((outcome) => [outcome.origin, outcome]));
}

/** What the command hands in. */
export interface Extras extends Pick<Reading, 'reader'> {
  /** Improves on the refusals, while the sources' files are still at hand. */
  explain?(
    this: void,
    refusals: Problem[],
    outcomes: readonly Outcome[],
    reading: Reading,
  ): Promise<Problem[]>;
}

/** Reads the sources into the lake, in one commit or not at all. It takes the lock only once all are read. */
export async function ingest(
  storage: Storage,
  sources: readonly string[],
  options: FileOptions,
  reporter: Reporter,
  { reader, explain }: Extras = {},
): Promise<IngestSummary> {
  const { force = false, live = false, skipBad, dateOrder, encoding, decimal, as, inboxes = [] } = options;
  if (encoding !== undefined) checkEncoding(encoding);
  if (options.tz !== undefined && !isLocal(options.tz)) new TimeZone(options.tz);
  if (sources.length + inboxes.length === 0) return nothingIngested();
  const listings = await Promise.all([
    ...sources.map((source) => listSource(source, storage.locate())),
    ...inboxes.map((inbox) => listInbox(inbox, storage.locate())),
  ]);
  const origins = listings.flatMap((listing) => listing.sources.map(({ origin }) => origin));
  const history = force
    ? undefined
    : new SourceRecords(await sourceRecords(storage, await readManifest(storage), origins), options);

  return withScratch(async (folder) => {
    // Only plain data can pass to a worker, whatever else the caller's object has.
    const plain = {
      force,
      skipBad,
      dateOrder,
      encoding,
      decimal,
      as,
      ...tableOptionsOf(options),
    };
    const reading = { options: plain, folder, reporter, history, reader };
    const byOrigin = await readChanged(listings, reading);
    const outcomes = [...byOrigin.values()];
    const tables = tablesOf(outcomes);
    const filesUnchanged = outcomes.reduce((sum, outcome) => sum + (outcome.unchanged?.length ?? 0), 0);
    const someUsable = tables.length + filesUnchanged > 0 || options.hasFeeds === true;
    const found = findRefusals(listings, byOrigin, reporter);
    const refusals = (await explain?.(found, outcomes, reading)) ?? found;
    if (refusals.length > 0 && !(skipBad && someUsable))
      throw (
        outcomes.find((outcome) => outcome.downloadError)?.downloadError ?? refusalError(refusals, someUsable)
      );
    checkOneZone(tables);

    return writeLake(storage, reporter, async (writer) => {
      const before = writer.snapshot;
      const { manifest } = before;
      creditPlainTables(manifest, tables);
      if (skipBad && tables.length > 0) {
        const disagreements = (await import('./disagreements.js')).findDisagreements(
          manifest,
          tables,
          options,
        );
        refusals.push(...disagreements.values());
        if (disagreements.size === tables.length && filesUnchanged === 0 && !options.hasFeeds)
          throw refusalError(refusals, false);
        for (const outcome of outcomes) {
          outcome.problems.push(...outcome.tables.flatMap((table) => disagreements.get(table) ?? []));
          outcome.tables = outcome.tables.filter((table) => !disagreements.has(table));
        }
      }
      const taken = tablesOf(outcomes);
      const generated = checkGenerated(manifest, taken);
      const takenOver = checkBases(manifest, taken, options.replace);
      checkPlantCount(manifest, taken, options.overwrite, reporter);
      noticeReadings(taken, reporter);
      const { summary, changes, years, plantsReplaced, overruled } = await stageTables(
        writer,
        taken,
        { force, live, folder, takenOver },
        reporter,
      );
      const superseded = await supersede(writer, years, plantsReplaced);
      const seen = outcomes.flatMap(({ origin, stamp, tables }) =>
        stamp || tables.length > 0 ? origin : [],
      );
      const records = new SourceRecords(await sourceRecords(storage, manifest, seen), options).updated(
        superseded,
        outcomes,
        overruled,
      );
      if (
        summary.countries.length + summary.plants > 0 ||
        JSON.stringify(records) !== JSON.stringify(manifest.sources)
      ) {
        const causes = outcomes.flatMap(({ origin, tables }) => (tables.length > 0 ? origin : []));
        await writer.commit({ sources: records, generated, changes, causes });
      }
      noticeRevisions(before, years, reporter, takenOver);
      const refused = refusals.map((problem) => ({
        file: problem.details.file,
        message: errorOf(problem).message,
      }));
      return { ...summary, filesRead: taken.length, filesUnchanged, refused };
    });
  });
}
