import { GridlakeError } from '../../base/errors.js';
import { silentReporter } from '../../base/reporter.js';
import { withScratch } from '../../base/scratch.js';
import { DayAheadFetching } from '../../feeds/day-ahead/fetching.js';
import {
  dayAheadRequests,
  nameOf,
  noSourceFor,
  parseDayAhead,
  unusedBiddingZones,
  type Wanted,
} from '../../feeds/day-ahead/requests.js';
import { type TimeLeft, wholeBudget } from '../../feeds/following/budget.js';
import { parseFeed } from '../../feeds/following/request.js';
import { parseBiddingZones } from '../../feeds/publishers/bidding-zones.js';
import { isDayAheadName, isFeedName } from '../../feeds/publishers/feed-name.js';
import { type IngestSummary, nothingIngested } from '../../ingest/summary.js';
import { checkGenerated } from '../../ingest/verdict.js';
import { readManifest } from '../../lake/reader.js';
import type { Storage } from '../../storage/storage.js';
import type { UnnamedOptions } from './unnamed-sources.js';

type DayAheadOptions = UnnamedOptions & { sources?: readonly string[]; biddingZone?: readonly string[] };

/** Refuses what is written wrongly, before anything is fetched. */
export function wantedDayAhead({ sources = [], biddingZone = [] }: DayAheadOptions, as?: string): Wanted {
  const named = sources.filter(isDayAheadName).map((source) => parseDayAhead(source, as));
  const feeds = sources.filter((source) => isFeedName(source) && !isDayAheadName(source));
  const grids = [...named.map(({ grid }) => grid), ...feeds.map((source) => parseFeed(source).zone.id)];
  const biddingZones = parseBiddingZones(biddingZone);
  const [unused] = sources.length > 0 ? unusedBiddingZones(biddingZones, grids) : [];
  if (unused) throw noSourceFor(unused);
  return { named, biddingZones };
}

/** A failure is a notice, unless the command has nothing else to do. */
export async function ingestDayAhead(
  storage: Storage,
  options: DayAheadOptions,
  wanted: Wanted = {},
  timeLeft: TimeLeft = wholeBudget(options.scheduled),
): Promise<IngestSummary> {
  const { sources = [], inboxes = [], reporter = silentReporter, skipBad, scheduled } = options;
  const { named = [], biddingZones = [] } = wanted;
  const manifest = await readManifest(storage);
  const followsLake = sources.length === 0;
  const requests = dayAheadRequests(
    manifest,
    { ...wanted, feeds: timeLeft.fetched, followsLake },
    Date.now(),
  );
  const grids = requests.map(({ grid }) => grid);
  for (const unused of unusedBiddingZones(biddingZones, grids))
    reporter.notice(`--bidding-zone ${unused} had no effect, as no zone of its country was fetched.`);
  if (requests.length === 0) return nothingIngested();

  const isAlone = named.length > 0 && named.length === sources.length && inboxes.length === 0;
  const { summary, failures } = await withScratch(async (folder) => {
    checkGenerated(
      manifest,
      requests.map((request) => ({ name: nameOf(request), generated: false })),
    );
    const fetching = new DayAheadFetching(
      storage,
      requests,
      { ...options, ...timeLeft, folder, reporter },
      manifest,
    );
    return { summary: await fetching.run(), failures: fetching.failures };
  }).catch((error: unknown) => {
    if (isAlone || !(error instanceof GridlakeError)) throw error;
    reporter.notice(`The day-ahead figures are left out. ${error.message}`);
    return { summary: nothingIngested(), failures: [] };
  });
  const haveAllFailed = requests.every((request) => failures.some(({ step }) => step.request === request));
  if (isAlone && haveAllFailed) {
    if (!skipBad && !scheduled) throw failures[0]!.error;
    const refused = failures.map(({ step, error }) => ({
      file: nameOf(step.request),
      message: error.message,
    }));
    return { ...summary, refused };
  }
  for (const { step, error } of failures)
    reporter.notice(`${nameOf(step.request)}: ${error.reason}. The next run tries again.`);
  return summary;
}
