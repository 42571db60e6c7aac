import { readWhole, readZones, writeCountry } from '../lake/country.js';
import { PLANTS_PART } from '../lake/datasets.js';
import type { SourceRecord } from '../lake/manifest.js';
import { type LakeOptions, withWriter } from '../lake/open.js';
import { countryChange, plantsChange, type YearChange } from '../lake/versions/compare.js';
import { samePlants } from '../lake/versions/history.js';
import type { PartChange } from '../lake/versions/log.js';
import { findVersion, Past, type VersionName } from '../lake/versions/past.js';
import { writePart } from '../lake/write-part.js';
import type { LakeWriter } from '../lake/writer.js';
import { HOUR_MS } from '../runtime/durations.js';
import { periodWithout } from '../runtime/periods.js';
import { withScratch } from '../runtime/scratch.js';
import { supersede } from './source-records.js';

export interface RestoreSummary {
  /** The version that was restored, and the lake's version now. */
  restored: number;
  version: number;
  /** Less the hours removed. */
  hoursAdded: number;
  hoursRevised: number;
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

/** Hours that a feed's zone has lost are missing again, so that its next fetch brings them. */
function reopened(record: SourceRecord, years: readonly YearChange[]): SourceRecord {
  const { feed } = record;
  if (!feed) return record;
  const lost = years.flatMap(({ zone, added, replaced }) =>
    zone === feed.zone && added < 0 && replaced
      ? { from: replaced.first, until: replaced.last + HOUR_MS }
      : [],
  );
  return {
    ...record,
    feed: { ...feed, settled: feed.settled.flatMap((period) => periodWithout(period, lost)) },
  };
}

/** Makes an earlier version's rows the current ones, as a new version. */
export const restoreVersion = (name: VersionName, options: LakeOptions): Promise<RestoreSummary> =>
  withWriter(options, (writer) =>
    withScratch(async (folder) => {
      const { snapshot } = writer;
      const past = await Past.of(snapshot, await findVersion(snapshot, name));
      const changes = await restorePlants(writer, past, folder);
      const plants = changes.length > 0;
      const years: YearChange[] = [];
      for (const country of past.countries) {
        const current = await readZones(await snapshot.intactCountry(country));
        const zones = await past.zones(country, current);
        const found = countryChange(country, current, zones, folder);
        if (!found.change) continue;
        if (zones.size > 0) await writer.stage(await writeCountry(country, zones, folder));
        else await writer.drop('electricity', country);
        changes.push(found.change);
        years.push(...found.years);
      }
      const sources = (await supersede(writer, years, plants)).map((record) => reopened(record, years));
      await writer.commit({ sources, changes, causes: [`restore ${past.version}`], isVersion: true });
      const total = (column: 'added' | 'revised'): number =>
        changes.reduce((sum, change) => sum + change[column], 0);
      const { version } = writer.snapshot.manifest;
      return { restored: past.version, version, hoursAdded: total('added'), hoursRevised: total('revised') };
    }),
  );
