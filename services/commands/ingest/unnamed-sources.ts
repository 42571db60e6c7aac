import { type DEFAULT_SOURCE_OPTIONS, defaultSources } from '../../ingest/default-sources.js';
import { followedFeeds } from '../../feeds/following/followed.js';
import { ingestFeeds } from '../../feeds/following/ingest-feeds.js';
import { type FeedRequest, parseFeed } from '../../feeds/following/request.js';
import { ingest } from '../../ingest/ingest-files.js';
import { listSource } from '../../ingest/sources/list.js';
import { DownloadError } from '../../storage/download/failure.js';
import { addSummaries, type IngestSummary, nothingIngested } from '../../ingest/summary.js';
import { hasDataset, type Manifest, sourceOf, zonesOf } from '../../lake/manifest.js';
import { readManifest } from '../../lake/reader.js';
import { sourceRecords } from '../../lake/source-archive.js';
import type { Storage } from '../../storage/storage.js';
import { silentReporter } from '../../base/reporter.js';
import type { Values } from '../../base/options.js';
import type { FileOptions } from '../../ingest/file-options.js';
import type { SharedOptions } from '../command.js';

export interface UnnamedOptions extends SharedOptions, FileOptions, Values<typeof DEFAULT_SOURCE_OPTIONS> {
  /** The scheduler started this, and not a person. */
  scheduled?: boolean;
  /** A new lake starts on the open feeds at once, since the default downloads hold only past years. */
  needsLive?: boolean;
}

const STARTERS = ['IT', 'SE'];
/** `schedule` fills the starters back to the first year of the default downloads. */
const FILLED_FROM = Date.UTC(2021, 0);

const starters = (): FeedRequest[] => STARTERS.map((source) => ({ ...parseFeed(source), starter: true }));

/** The feeds that the lake follows, and any starter that a first run did not get to. */
function feedsOf(manifest: Manifest, { scheduled }: UnnamedOptions): FeedRequest[] {
  const held = zonesOf(manifest).map(({ zone }) => zone);
  const feeds = followedFeeds(manifest);
  const followed = feeds.map(({ request, state: { starter, since, switches } }) => ({
    ...(switches ? parseFeed(request.zone.id, request.storedAs) : request),
    isUnnamed: true,
    from: starter && scheduled ? Math.min(since, FILLED_FROM) : undefined,
  }));
  if (!feeds.some(({ state }) => state.starter)) return followed;
  return [
    ...followed,
    ...starters().filter(({ storedAs }) => !held.includes(storedAs) && !manifest.dropped?.[storedAs]),
  ];
}

/** The hours are of use without the plants, so a failure here is a notice, and the next run tries again. */
async function addPlants(storage: Storage, options: UnnamedOptions): Promise<IngestSummary> {
  const { download, mirror, reporter = silentReporter } = options;
  const manifest = await readManifest(storage);
  const isWanted = options.feeds
    ? hasDataset(manifest, 'electricity')
    : manifest.sources.some(({ feed }) => feed?.starter);
  if (hasDataset(manifest, 'plants') || !isWanted) return nothingIngested();
  return ingest(storage, defaultSources({ ...download, mirror }).slice(-1), {}, reporter).catch(
    (error: unknown) => {
      if (!(error instanceof DownloadError)) throw error;
      reporter.notice(`The power plants are left out. ${error.details.file}: ${error.reason}`);
      return nothingIngested();
    },
  );
}

async function startOnFeeds(
  storage: Storage,
  options: UnnamedOptions,
  cause?: DownloadError,
): Promise<IngestSummary> {
  const { reporter = silentReporter } = options;
  const lack = cause ? `The Electricity Maps downloads are not available (${cause.reason}). ` : '';
  reporter.notice(`${lack}Taking ${STARTERS.join(' and ')} from the open feeds.`);
  const summary = await ingestFeeds(storage, starters(), { ...options, skipBad: true }, reporter);
  if (summary.hoursAdded === 0) {
    const why = summary.refused[0]?.message.split('\n')[0] ?? 'they have no data';
    const failure = cause ? `${cause.reason}. The open feeds failed too` : 'the open feeds failed';
    throw new DownloadError(`${failure}: ${why}`, cause?.details);
  }
  return addSummaries({ ...summary, unfinished: options.scheduled }, await addPlants(storage, options));
}

/** Whether the lake is empty, or has nothing but default downloads. */
async function isOpenTo(
  downloads: readonly string[],
  storage: Storage,
  manifest: Manifest,
): Promise<boolean> {
  if (!hasDataset(manifest, 'electricity') && !hasDataset(manifest, 'plants')) return true;
  const listings = await Promise.all(downloads.map((address) => listSource(address, storage.locate())));
  const origins = new Set(listings.flatMap(({ sources }) => sources.map(({ origin }) => origin)));
  return (await sourceRecords(storage, manifest)).every(
    (record) => record.byDefault ?? origins.has(sourceOf(record)),
  );
}

/** What a command without sources takes: the chosen feeds or the lake's own, or the default downloads, or the starter feeds. */
export async function ingestUnnamed(storage: Storage, options: UnnamedOptions): Promise<IngestSummary> {
  const { inboxes = [], download, mirror, reporter = silentReporter } = options;
  const manifest = await readManifest(storage);
  const chosen = options.feeds?.match(/[^\s,]+/g)?.map((name) => parseFeed(name));
  const feeds = chosen ?? feedsOf(manifest, options);
  if (feeds.length > 0)
    return addSummaries(
      await ingestFeeds(storage, feeds, options, reporter),
      await addPlants(storage, options),
    );
  // Downloads must not bring back what a restore or a drop has taken away.
  const held = zonesOf(manifest).map(({ zone }) => zone);
  const lacksDropped = Object.keys(manifest.dropped ?? {}).some((zone) => !held.includes(zone));
  if (lacksDropped || (hasDataset(manifest, 'electricity') && manifest.sources.some(({ feed }) => feed)))
    return nothingIngested();
  if (inboxes.length > 0) {
    // Downloads must not revise what came from an inbox, even after its files were taken away.
    if (manifest.sources.length > 0) return nothingIngested();
    reporter.notice('No inbox has data, and the lake is empty. Trying the default downloads.');
  }

  const downloads = defaultSources({ ...download, mirror });
  if (!(await isOpenTo(downloads, storage, manifest))) {
    reporter.notice(
      'No source was named. The default downloads are left out, since the lake holds other data.',
    );
    return nothingIngested();
  }
  const isNew = !hasDataset(manifest, 'electricity');
  if (isNew && options.needsLive && !download) return startOnFeeds(storage, options);
  let summary: IngestSummary;
  try {
    summary = await ingest(storage, downloads, { ...options, inboxes: [], byDefault: true }, reporter);
  } catch (error) {
    if (!(error instanceof DownloadError) || !isNew) throw error;
    return startOnFeeds(storage, options, error);
  }
  if (!isNew || summary.hoursAdded > 0 || summary.refused.length === 0) return summary;
  // With --skip-bad, the plants alone can get through.
  const cause = new DownloadError('no hourly file could be taken', { file: summary.refused[0]!.file });
  return addSummaries({ ...summary, refused: [] }, await startOnFeeds(storage, options, cause));
}
