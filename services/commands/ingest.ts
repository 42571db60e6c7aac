import type { TimeLeft } from '../feeds/following/budget.js';
import { isDayAheadName, isFeedName } from '../feeds/publishers/feed-name.js';
import { DEFAULT_SOURCE_OPTIONS, defaultSources } from '../ingest/default-sources.js';
import { FILE_OPTIONS } from '../ingest/file-options.js';
import { addSummaries, type IngestSummary, nothingIngested } from '../ingest/summary.js';
import { isZoneId } from '../lake/datasets.js';
import { storageOf, usedLake } from '../lake/open.js';
import { readManifest } from '../lake/reader.js';
import type { Storage } from '../storage/storage.js';
import { GridlakeError, wrongCall } from '../base/errors.js';
import { silentReporter } from '../base/reporter.js';
import { list, type Options, text, type Values } from '../base/options.js';
import { defineCommand } from './command.js';
import { describeIngest } from './ingest/describe.js';
import type { Offered } from './ingest/offers.js';
import type { UnnamedOptions } from './ingest/unnamed-sources.js';

export const INGEST_OPTIONS = {
  sources: {
    ...list(
      text(
        'source',
        "Files, folders, zips, URLs, and zones to fetch, such as IT or IT:2021..2023. With none: the lake's feeds, or else a first run's choice.",
      ),
    ),
    flag: '[source...]',
    config: true,
    locate: (source, fromConfig) => (isFeedName(source, fromConfig(source)) ? source : fromConfig(source)),
  },
  biddingZone: list(
    text(
      'zone',
      'Whose day-ahead prices to take where a country has several, such as SE3. The lake remembers it.',
    ),
  ),
  ...DEFAULT_SOURCE_OPTIONS,
  ...FILE_OPTIONS,
} satisfies Options;

export type IngestOptions = Values<typeof INGEST_OPTIONS> & UnnamedOptions;

/** The files, folders and addresses that an ingest may read. */
export const inputsOf = ({ sources = [], inboxes = [], download, mirror }: IngestOptions): string[] => [
  ...(sources.length > 0 ? sources : defaultSources({ ...download, mirror })),
  ...inboxes,
];

export const ignoredByIngest = ({ sources = [] }: IngestOptions) =>
  sources.length > 0 && { names: Object.keys(DEFAULT_SOURCE_OPTIONS), when: 'where a source is named' };

function zoneToStoreAs({ as, sources = [], inboxes = [] }: IngestOptions): string | undefined {
  if (as === undefined) return undefined;
  if (sources.length !== 1 || inboxes.length > 0)
    throw wrongCall(
      '--as is for exactly one source, and no inbox',
      'ingest that source in a command of its own',
    );
  const zone = String(as).toUpperCase();
  if (isZoneId(zone)) return zone;
  throw wrongCall(`--as "${as}" is not a zone id`, "start with the country's two letters, as in DE-OPEN");
}

/** Files go in first, in one commit, since a bad one should not cost a long fetch. */
async function ingestNamed(
  storage: Storage,
  options: IngestOptions,
  offered?: Offered,
): Promise<IngestSummary> {
  const { sources = [], inboxes = [], reporter = silentReporter } = options;
  const { ingestFiles } = await import('./ingest/files.js');
  const as = zoneToStoreAs(options);
  const feedNames = sources.filter((source) => isFeedName(source));
  const files = sources.filter((source) => !feedNames.includes(source));
  // With no source named, feeds or downloads are still to come.
  if (feedNames.length === 0)
    return ingestFiles(storage, files, { ...options, as, hasFeeds: files.length === 0 }, reporter, offered);

  const [{ parseFeed }, { checkRequests, inLake }, { ingestFeeds }] = await Promise.all([
    import('../feeds/following/request.js'),
    import('../feeds/following/followed.js'),
    import('../feeds/following/ingest-feeds.js'),
  ]);
  const requests = feedNames.map((name) => ({ ...parseFeed(name, as), replaces: options.replace }));
  const manifest = await readManifest(storage);
  if (!options.skipBad && !options.scheduled)
    checkRequests(
      manifest,
      requests.map((each) => inLake(manifest, each)),
    );
  const ofFiles =
    files.length + inboxes.length > 0
      ? await ingestFiles(storage, files, { ...options, hasFeeds: true }, reporter, offered)
      : nothingIngested();
  return addSummaries(ofFiles, await ingestFeeds(storage, requests, options, reporter));
}

/** Brings the feeds' figures in line with their series and today's method, which needs no publisher. */
export async function deriveFeeds(
  storage: Storage,
  { reporter = silentReporter }: IngestOptions,
): Promise<IngestSummary> {
  if (Object.keys((await readManifest(storage)).fetched).length === 0) return nothingIngested();
  return (await import('../feeds/following/derive.js')).deriveDue(storage, reporter);
}

const loadDayAhead = () => import('./ingest/day-ahead.js');

export async function ingestSources(given: IngestOptions, offered?: Offered): Promise<IngestSummary> {
  const { sources = [], inboxes = [], biddingZone } = given;
  const others = sources.filter((source) => !isDayAheadName(source));
  const namesDayAhead = others.length < sources.length;
  const wanted =
    namesDayAhead || biddingZone
      ? (await loadDayAhead()).wantedDayAhead(given, zoneToStoreAs(given))
      : undefined;
  let timeLeft: TimeLeft | undefined;
  const options = { ...given, sources: others, onFetched: (left: TimeLeft) => void (timeLeft = left) };
  const storage = await storageOf(options);
  let summary = nothingIngested();
  if (!namesDayAhead || others.length + inboxes.length > 0)
    summary = await ingestNamed(storage, options, offered);
  if (sources.length === 0) {
    const { ingestUnnamed } = await import('./ingest/unnamed-sources.js');
    const more = await ingestUnnamed(storage, options).catch((error: unknown) => {
      for (const { message } of summary.refused) options.reporter?.notice(`Left out ${message}`);
      throw error;
    });
    summary = addSummaries(summary, more);
  }

  // It comes after those, since a zone that has just switched or been fetched needs it no more.
  summary = addSummaries(summary, await deriveFeeds(storage, options));

  // The day ahead gets the time that is left. A lake of files does not load its code.
  if (wanted || timeLeft || (sources.length === 0 && (await readManifest(storage)).dayAhead))
    summary = addSummaries(
      summary,
      await (await loadDayAhead()).ingestDayAhead(storage, given, wanted, timeLeft),
    );

  // Feeds that failed are only listed while something else is of use.
  const { refused, filesRead, filesUnchanged, feeds = [], resting } = summary;
  if (refused.length === 0 || filesRead + filesUnchanged + feeds.length > 0 || resting) return summary;
  throw new GridlakeError(refused.map(({ message }) => message).join('\n'));
}

export default defineCommand({
  name: 'ingest',
  about: 'Reads sources into the lake. On an error no file goes in, while a feed keeps what has come.',
  examples: [
    'ingest ~/Downloads/IT_2024_hourly.csv global_power_plant_database.zip',
    'ingest DE GB:2021.. US-CAL-CISO:2024-01-01..2024-01-07',
    'ingest day-ahead:SE:2024.. --bidding-zone SE3',
    'ingest production:SE --as SE-PROD',
    "ingest generation.csv --as ZA --tz local --fuel 'Thermal Generation=coal'",
  ],
  options: INGEST_OPTIONS,
  printsRows: true,
  ignores: ignoredByIngest,
  reads: inputsOf,
  heeds: ['mirror'],
  call: ingestSources,
  async show(options, screen) {
    const summary = await ingestSources(options);
    if (screen.output === 'table') return screen.lines(...describeIngest(summary));
    const row = {
      files_read: summary.filesRead,
      files_unchanged: summary.filesUnchanged,
      files_refused: summary.refused.length,
      hours_added: summary.hoursAdded,
      hours_revised: summary.hoursRevised,
      plants: summary.plants,
    };
    const columns = Object.fromEntries(Object.keys(row).map((name) => [name, 'int' as const]));
    for (const line of describeIngest(summary)) screen.notice(line);
    await screen.rows({ columns, rows: [row], used: usedLake(options) });
  },
});
