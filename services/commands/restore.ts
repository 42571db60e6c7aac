import type { Batch, TextColumn } from '../base/columns/batch.js';
import { numbersOf } from '../base/columns/reshape.js';
import { biddingZonesOf } from '../feeds/publishers/bidding-zones.js';
import { readZones, writeCountry, type Zones } from '../lake/country.js';
import { readWhole } from '../lake/read-whole.js';
import { HOURLY_DATASETS, PLANTS_PART } from '../lake/datasets.js';
import { dayAheadWithout, fetchedWithout } from '../lake/feed-states.js';
import { type Manifest, type SourceRecord, zonesOf } from '../lake/manifest.js';
import { type LakeOptions, versionOption, withWriter, usedLake } from '../lake/open.js';
import { countryChange, plantsChange, type YearChange } from '../lake/versions/compare.js';
import { samePlants } from '../lake/versions/history.js';
import {
  dayAheadChanged,
  describeDayAhead,
  type HourCounts,
  hoursChanged,
  type PartChange,
} from '../lake/versions/log.js';
import { findVersion, Past, type VersionName } from '../lake/versions/past.js';
import { writePart } from '../lake/write-part.js';
import type { LakeWriter } from '../lake/writer.js';
import { DAY_MS, HOUR_MS, hourOf } from '../base/durations.js';
import { periodsWithout } from '../base/periods.js';
import { withScratch } from '../base/scratch.js';
import { argument } from '../base/options.js';
import { counted } from '../base/words.js';
import { defineCommand } from './command.js';
import { supersede } from '../ingest/source-records.js';

export interface RestoreSummary {
  /** The version that was restored, and the lake's version now. */
  restored: number;
  version: number;
  /** Less the hours removed. */
  hoursAdded: number;
  hoursRevised: number;
  /** The hours of `day_ahead`, if any changed. */
  dayAhead?: HourCounts;
}

async function restorePlants(writer: LakeWriter, past: Past, folder: string): Promise<PartChange[]> {
  if (past.plantsChangedIn === undefined) return [];
  const { snapshot } = writer;
  const held =
    snapshot.manifest.parts.plants[PLANTS_PART] &&
    (await readWhole(await snapshot.intactCopy('plants', PLANTS_PART)));
  const plants = await past.plants();
  if (samePlants(held, plants)) return [];
  if (plants) await writer.stage([await writePart('plants', PLANTS_PART, [plants], folder)]);
  else await writer.drop('plants', PLANTS_PART);
  return [plantsChange(PLANTS_PART, held, folder)];
}

/** For each zone or table that has lost hours in a year, the time within which they lie. */
const lossesIn = (years: readonly YearChange[]) =>
  years.flatMap(({ zone, added, replaced }) =>
    added < 0 && replaced ? { table: zone, from: replaced.first, until: replaced.last + HOUR_MS } : [],
  );

/** Hours that a feed's zone has lost are missing again, so that its next fetch brings them. */
function reopened(record: SourceRecord, years: readonly YearChange[], held: readonly string[]): SourceRecord {
  const { feed } = record;
  if (!feed) return record;
  const lost = held.includes(feed.zone)
    ? lossesIn(years).filter(({ table }) => table === feed.zone)
    : [{ from: -Infinity, until: Infinity }];
  const [settled, covered] = [feed.settled, feed.covered].map(
    (periods) => periods && periodsWithout(periods, lost),
  );
  return { ...record, feed: { ...feed, settled, covered, staleFrom: undefined } };
}

/** The times for which a table had no rows. Those under a day are the publisher's, as no range is that short. */
async function gapsIn(past: Past, table: string) {
  const rows = (await past.zones('series', table)).get(table);
  const gaps = [];
  let from = -Infinity;
  for (const time of [...(rows ? numbersOf(rows, 'datetime') : []).map(hourOf), Infinity]) {
    if (time - from >= DAY_MS - HOUR_MS) gaps.push({ table, from, until: time });
    from = time + HOUR_MS;
  }
  return gaps;
}

/** Dropped zones that are back are followed again. What their restored series lack counts as not fetched. */
async function withoutDrops(
  manifest: Manifest,
  past: Past,
): Promise<Pick<Manifest, 'sources' | 'fetched' | 'dropped'>> {
  const held = zonesOf(manifest).map(({ zone }) => zone);
  const drops = Object.entries(manifest.dropped ?? {});
  const back = drops.flatMap(([zone, states]) => (held.includes(zone) ? states : []));
  const fetched = Object.assign({}, ...back.map((states) => states.fetched)) as Manifest['fetched'];
  const gaps = [];
  for (const table of Object.values(fetched).flatMap(({ tables }) => tables))
    gaps.push(...(await gapsIn(past, table)));
  const isRecorded = ({ origin }: SourceRecord): boolean =>
    manifest.sources.some((record) => record.origin === origin);
  return {
    sources: [
      ...manifest.sources,
      ...back.flatMap(({ sources = [] }) => sources.filter((record) => !isRecorded(record))),
    ],
    fetched: { ...manifest.fetched, ...fetchedWithout({ fetched }, gaps) },
    // The name stays, since another restore can take the zone out again.
    dropped:
      manifest.dropped &&
      Object.fromEntries(drops.map(([zone, states]) => [zone, held.includes(zone) ? {} : states])),
  };
}

/** That of the newest price. */
function biddingZoneOf({ columns }: Batch): string | undefined {
  const { codes, values } = columns.bidding_zone as TextColumn;
  const code = codes.findLast((each) => values[each]);
  return code === undefined ? undefined : values[code]!;
}

/** A zone goes on with the market of its restored prices, or the next fetch would replace them. */
function dayAheadAfter(manifest: Manifest, zones: readonly string[], restored: Zones): Manifest['dayAhead'] {
  const states = dayAheadWithout(manifest, zones);
  for (const [zone, rows] of restored) {
    const [state, biddingZone] = [states?.[zone], biddingZoneOf(rows)];
    if (state && biddingZone && zones.includes(zone) && biddingZonesOf(state.grid).includes(biddingZone))
      state.biddingZone = biddingZone;
  }
  return states;
}

/** Makes an earlier version's rows the current ones, as a new version. */
export const restoreVersion = (name: VersionName, options: LakeOptions): Promise<RestoreSummary> =>
  withWriter(options, (writer) =>
    withScratch(async (folder) => {
      const { snapshot } = writer;
      const past = await Past.of(snapshot, await findVersion(snapshot, name));
      const changes = await restorePlants(writer, past, folder);
      const plants = changes.length > 0;
      const [years, series, ahead]: [YearChange[], YearChange[], string[]] = [[], [], []];
      const aheadRows: Zones = new Map();
      for (const layer of [...HOURLY_DATASETS, 'series'] as const) {
        for (const country of past.changedIn(layer)) {
          const current = await readZones(await snapshot.intactCountry(layer, country));
          const zones = await past.zones(layer, country, current);
          const found = countryChange(layer, country, current, zones, folder);
          if (!found.change) continue;
          if (zones.size > 0) await writer.stage(await writeCountry(layer, country, zones, folder));
          else await writer.drop(layer, country);
          changes.push(found.change);
          if (layer === 'electricity') years.push(...found.years);
          if (layer === 'day_ahead') {
            ahead.push(...found.years.map(({ zone }) => zone));
            for (const [zone, rows] of zones) aheadRows.set(zone, rows);
          }
          if (layer === 'series') series.push(...found.years);
        }
      }
      const held = zonesOf({ ...snapshot.manifest, parts: writer.partsAfter() }).map(({ zone }) => zone);
      const sources = (await supersede(writer, years, plants)).map((record) => reopened(record, years, held));
      const fetched = fetchedWithout(snapshot.manifest, lossesIn(series));
      await writer.commit({
        ...(await withoutDrops({ ...snapshot.manifest, parts: writer.partsAfter(), sources, fetched }, past)),
        dayAhead: dayAheadAfter(snapshot.manifest, ahead, aheadRows),
        changes,
        causes: [`restore ${past.version}`],
        isVersion: true,
      });
      const { added, revised } = hoursChanged(changes);
      return {
        restored: past.version,
        version: writer.snapshot.manifest.version,
        hoursAdded: added,
        hoursRevised: revised,
        ...(ahead.length > 0 && { dayAhead: dayAheadChanged(changes) }),
      };
    }),
  );

export default defineCommand({
  name: 'restore',
  about: 'Makes an earlier version current again, as a new version.',
  examples: ['restore 3'],
  options: {
    version: argument('<version>', versionOption('Its number, or a time at which it was current.')),
  },
  printsRows: true,
  call: (options) => restoreVersion(options.version, options),
  async show(options, screen) {
    const { restored, version, hoursAdded, hoursRevised, dayAhead } = await restoreVersion(
      options.version,
      options,
    );
    if (screen.output !== 'table')
      return screen.rows({
        columns: { version: 'int', restored: 'int', hours_added: 'int', hours_revised: 'int' },
        rows: [{ version, restored, hours_added: hoursAdded, hours_revised: hoursRevised }],
        used: usedLake(options, version),
      });
    const hours = `${counted(Math.abs(hoursAdded), 'hour')} ${hoursAdded < 0 ? 'removed' : 'added'}, ${counted(hoursRevised, 'hour')} revised`;
    screen.lines(
      `Version ${version} is as version ${restored} was: ${[hours, ...describeDayAhead(dayAhead)].join(', ')}.`,
      'To bring the results up to date: gridlake run --no-ingest',
    );
  },
});
