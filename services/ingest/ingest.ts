import type { LakeWriter } from '../lake/writer.js';
import type { Reporter } from '../runtime/reporter.js';
import { withScratch } from '../runtime/scratch.js';
import { type Changes, History, overlapTest } from './history.js';
import type { IngestOptions } from './options.js';
import { errorOf } from './problem.js';
import type { ReadTable } from './read-file.js';
import { type Outcome, type Reading, readSources } from './read-sources.js';
import { listInbox, listSource } from './sources/list.js';
import type { Listing } from './sources/source.js';
import type { IngestSummary } from './summary.js';
import { checkGenerated, findRefusals, noticeReadings, refusalError } from './verdict.js';

export type { IngestOptions } from './options.js';
export { DownloadError } from './sources/download-error.js';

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

async function stageTables(
  writer: LakeWriter,
  tables: readonly ReadTable[],
  { options, folder, reporter }: Reading,
) {
  const [{ stageElectricity }, { stagePlants }] = await Promise.all([
    import('./merge/electricity.js'),
    import('./merge/plants.js'),
  ]);
  const settings = { force: options.force ?? false, folder };
  const plants = await stagePlants(
    writer,
    tables.filter((table) => table.dataset === 'plants'),
    settings,
  );
  return { plants, countries: await stageElectricity(writer, tables, settings, reporter) };
}

/** Reads the sources into the lake, in one commit or not at all. */
export async function ingest(
  writer: LakeWriter,
  sources: readonly string[],
  options: IngestOptions,
  reporter: Reporter,
): Promise<IngestSummary> {
  const { manifest, storage } = writer.snapshot;
  const { force, skipBad, dateOrder, encoding, decimal } = options;
  if (encoding !== undefined) await (await import('./table/encoding.js')).checkEncoding(encoding);
  const history = new History(manifest.sources, options);
  const listings = await Promise.all([
    ...sources.map((source) => listSource(source, storage.locate())),
    ...(options.inboxes ?? []).map((inbox) => listInbox(inbox, storage.locate())),
  ]);

  return withScratch(async (folder) => {
    // Only plain data can pass to a worker, whatever else the caller's object has.
    const plain = { force, skipBad, dateOrder, encoding, decimal };
    const reading = { options: plain, folder, reporter, history: force ? undefined : history };
    const byOrigin = await readChanged(listings, reading);
    const outcomes = [...byOrigin.values()];
    const tables = tablesOf(outcomes);
    const filesUnchanged = outcomes.reduce((sum, outcome) => sum + (outcome.unchanged?.length ?? 0), 0);
    const someUsable = tables.length + filesUnchanged > 0;
    const refusals = findRefusals(listings, byOrigin, reporter);
    if (refusals.length > 0 && !(skipBad && someUsable))
      throw (
        outcomes.find((outcome) => outcome.downloadError)?.downloadError ?? refusalError(refusals, someUsable)
      );
    const generated = checkGenerated(manifest, tables);
    noticeReadings(tables, reporter);

    const { plants, countries = [] } = tables.length > 0 ? await stageTables(writer, tables, reading) : {};
    const rewritten = countries.flatMap((country) => country.written?.part ?? []).sort();
    const changes: Changes = {
      hours: countries.flatMap((country) => country.changed),
      plants: plants?.replaced ?? false,
      overruled: new Set(countries.flatMap((country) => country.overruled)),
    };
    const records = history.updated(outcomes, changes);
    if (
      rewritten.length > 0 ||
      plants?.written ||
      JSON.stringify(records) !== JSON.stringify(manifest.sources)
    )
      await writer.commit({ sources: records, generated });

    return {
      filesRead: tables.length,
      filesUnchanged,
      refused: refusals.map((problem) => ({ file: problem.details.file, message: errorOf(problem).message })),
      hoursAdded: countries.reduce((sum, country) => sum + country.added, 0),
      hoursRevised: countries.reduce((sum, country) => sum + country.revised, 0),
      countries: rewritten,
      plants: plants?.written ?? 0,
    };
  });
}
