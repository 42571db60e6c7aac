import type { Db } from 'mongodb';
import { BASES, describeBasis, importsWarning } from '../../lake/bases.js';
import { countryOfZone } from '../../lake/datasets.js';
import { feedRecordOf } from '../../lake/feed-states.js';
import { type Manifest, partsOf, type ZoneSummary } from '../../lake/manifest.js';
import type { Snapshot } from '../../lake/snapshot.js';
import type { FuelWeek } from '../../report/browser/figures.js';
import { FUEL_BANDS } from '../../report/browser/fuels.js';
import { unpackFigures } from '../../report/browser/packing.js';
import { sha256 } from '../../runtime/hash.js';
import { buildHash } from '../../runtime/version.js';
import { readRecentHours } from '../recent-hours.js';

/** Each fuel's hours from `start` on, in the order of a stack. */
const fuelsOf = ({ start, measure, fuels }: FuelWeek) => ({
  start: new Date(start),
  measure,
  series: FUEL_BANDS.flatMap(({ id }) => (fuels[id] ? { fuel: id, values: unpackFigures(fuels[id]) } : [])),
});

/** All of a zone's document but its hours and forecast. `stamp` changes whenever any of it may have. */
function headOf(manifest: Manifest, summary: ZoneSummary, fuelWeeks: readonly FuelWeek[]) {
  const { zone, name, basis } = summary;
  const about = {
    zone,
    name,
    basis: describeBasis(summary),
    credit: BASES[basis].credit,
    warning: importsWarning([summary]) ?? null,
    feed: feedRecordOf(manifest, summary)?.feed?.source ?? null,
    fuels: fuelWeeks.filter((week) => week.zone === zone).map(fuelsOf)[0] ?? null,
  };
  const files = partsOf(manifest, 'electricity', countryOfZone(zone)).map(
    (part) => manifest.parts.electricity[part]!.files.parquet.sha256,
  );
  return { ...about, stamp: sha256(JSON.stringify([buildHash(), about, files])) };
}

/** Keeps one document for each of `zones`, so that a new hour costs one country's read, and a week changes whole. */
export async function publishRecentHours(
  database: Db,
  snapshot: Snapshot,
  zones: readonly ZoneSummary[],
  fuelWeeks: readonly FuelWeek[],
  force: boolean,
): Promise<void> {
  const collection = database.collection<{ _id: string } & Record<string, unknown>>('recent_hours');
  await collection.deleteMany({ _id: { $nin: zones.map(({ zone }) => zone) } });
  const current = new Set(force ? [] : await collection.distinct('stamp'));
  const due = zones
    .map((summary) => ({ summary, head: headOf(snapshot.manifest, summary, fuelWeeks) }))
    .filter(({ head }) => !current.has(head.stamp));
  for (const country of new Set(due.map(({ head }) => countryOfZone(head.zone)))) {
    const its = due.filter(({ head }) => countryOfZone(head.zone) === country);
    const rows = await readRecentHours(
      snapshot,
      country,
      its.map(({ summary }) => summary),
    );
    await collection.bulkWrite(
      its.map(({ head }) => {
        const hours = rows
          .filter(({ zone }) => zone === head.zone)
          .map(({ datetime, carbon_intensity, cfe }) => ({ date: datetime, carbon_intensity, cfe }));
        const latest = hours.findLast((hour) => hour.carbon_intensity !== null) ?? null;
        return {
          updateOne: {
            filter: { _id: head.zone },
            update: { $set: { ...head, latest, hours } },
            upsert: true,
          },
        };
      }),
    );
  }
}
