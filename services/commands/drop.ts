import { HOURLY_DATASETS } from '../lake/datasets.js';
import { dayAheadWithout, fetchedWithout } from '../lake/feed-states.js';
import { type Manifest, zonesOf } from '../lake/manifest.js';
import { removeZones, replaceHours } from '../lake/replace-hours.js';
import { hoursChanged } from '../lake/versions/log.js';
import type { LakeWriter } from '../lake/writer.js';
import { type Reporter, silentReporter } from '../base/reporter.js';
import { counted, listed } from '../base/words.js';
import { fills, offersOf, recordedFeeds, tablesOf } from '../feeds/following/followed.js';
import { supersede } from '../ingest/source-records.js';
import { GridlakeError } from '../base/errors.js';
import { argument, list, text } from '../base/options.js';
import { withScratch } from '../base/scratch.js';
import { type LakeOptions, withWriter, usedLake } from '../lake/open.js';
import { resolveZones } from '../lake/zone-names.js';
import { defineCommand } from './command.js';

export interface DropSummary {
  zones: string[];
  /** The lake's version now. The one before it still has the zones. */
  version: number;
  hoursRemoved: number;
}

/** Takes zones out as a new version, with the series that no other zone needs, and stops following their feeds. */
async function dropZones(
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
    dayAhead: dayAheadWithout(manifest, zones),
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

/** Takes zones by id or name. */
export const dropFromLake = (given: readonly string[], options: LakeOptions): Promise<DropSummary> =>
  withWriter(options, (writer) => {
    const { manifest, storage } = writer.snapshot;
    const ahead = Object.values(manifest.parts.day_ahead).flatMap((part) => part.zones);
    // A zone may have nothing but day-ahead figures.
    const known = [
      ...new Map(
        [...ahead, ...zonesOf(manifest)].map((each) => [each.zone, { name: null, ...each }]),
      ).values(),
    ];
    if (known.length === 0)
      throw new GridlakeError('the lake has no zones', { file: storage.locate(), fix: 'check --lake' });
    return withScratch((folder) =>
      dropZones(writer, resolveZones(known, given)!, folder, options.reporter ?? silentReporter),
    );
  });

export default defineCommand({
  name: 'drop',
  about: 'Takes zones out and stops following their feeds, as a new version.',
  examples: ['drop IT SE'],
  options: { zones: argument('<zone...>', list(text('zone', 'By id or name.'))) },
  printsRows: true,
  call: (options) => dropFromLake(options.zones, options),
  async show(options, screen) {
    const { zones, version, hoursRemoved } = await dropFromLake(options.zones, options);
    if (screen.output !== 'table')
      return screen.rows({
        columns: { version: 'int', zones: 'string', hours_removed: 'int' },
        rows: [{ version, zones: zones.join(' '), hours_removed: hoursRemoved }],
        used: usedLake(options, version),
      });
    screen.lines(
      `Version ${version} is without ${listed(zones)}: ${counted(hoursRemoved, 'hour')} removed. A source that a command or the config names brings a zone back.`,
      'To bring the results up to date: gridlake run --no-ingest',
      `To undo it: gridlake restore ${version - 1}`,
      `To take those hours out of the history too: gridlake prune --before ${version}`,
    );
  },
});
