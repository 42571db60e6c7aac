import { HOURLY_DATASETS } from '../../lake/datasets.js';
import { fetchedWithout } from '../../lake/feed-states.js';
import type { Manifest } from '../../lake/manifest.js';
import { removeZones, replaceHours } from '../../lake/replace-hours.js';
import { hoursChanged } from '../../lake/versions/log.js';
import type { LakeWriter } from '../../lake/writer.js';
import type { Reporter } from '../../base/reporter.js';
import { listed } from '../../base/words.js';
import { fills, offersOf, recordedFeeds, tablesOf } from '../../feeds/following/followed.js';
import { supersede } from '../../ingest/source-records.js';

export interface DropSummary {
  zones: string[];
  /** The lake's version now. The one before it still has the zones. */
  version: number;
  hoursRemoved: number;
}

/** Takes zones out as a new version, with the series that no other zone needs, and stops following their feeds. */
export async function dropZones(
  writer: LakeWriter,
  zones: string[],
  folder: string,
  reporter: Reporter,
): Promise<DropSummary> {
  const { manifest } = writer.snapshot;
  const { changes, years } = await removeZones(writer, HOURLY_DATASETS, zones, folder);
  const feeds = recordedFeeds(manifest);
  const [leaving, staying] = [true, false].map((leaves) =>
    feeds.filter(({ state }) => zones.includes(state.zone) === leaves),
  );
  // A feed that has lost its zone to a restore or a takeover keeps its record, and needs no series.
  const users = staying!.filter(
    ({ request, state, held }) => fills(request, held) || state.staleFrom !== undefined,
  );
  const needed = new Set(users.flatMap(({ request }) => tablesOf(manifest, request)));
  const tables = [...new Set(leaving!.flatMap(({ request }) => tablesOf(manifest, request)))];
  const gone = tables.filter((table) => !needed.has(table));
  for (const table of gone) {
    const { change } = await replaceHours(
      writer,
      ['series', table],
      [{ zone: table, from: -Infinity, rows: () => undefined }],
      folder,
    );
    if (change) changes.push(change);
  }

  const records = await supersede(writer, years, false);
  const dropped: Manifest['dropped'] = { ...manifest.dropped };
  for (const zone of zones) {
    const offers = leaving!.flatMap(({ request }) =>
      request.storedAs === zone ? offersOf(manifest, request) : [],
    );
    const fetched = Object.entries(manifest.fetched).filter(([name]) =>
      offers.some((offer) => offer.name === name),
    );
    dropped[zone] = {
      sources: records.filter(({ feed }) => feed?.zone === zone),
      fetched: Object.fromEntries(fetched),
    };
  }
  await writer.commit({
    sources: records.filter(({ feed }) => !feed || !zones.includes(feed.zone)),
    fetched: fetchedWithout(
      manifest,
      gone.map((table) => ({ table, from: -Infinity, until: Infinity })),
    ),
    dropped,
    changes,
    causes: [`drop ${zones.join(' ')}`],
  });
  if (gone.length < tables.length)
    reporter.notice(
      `These series stay, as other zones are derived from them: ${listed(tables.filter((table) => needed.has(table)))}.`,
    );
  return { zones, version: writer.snapshot.manifest.version, hoursRemoved: -hoursChanged(changes).added };
}
