import { BASES, describeBasis } from '../../lake/bases.js';
import { countryOfZone } from '../../lake/datasets.js';
import { feedAgeOf, feedRecordOf } from '../../lake/feed-states.js';
import { importsWarning } from '../../lake/imports-warning.js';
import { type Manifest, newestOf, partsOf, type ZoneSummary } from '../../lake/manifest.js';
import type { Reading } from '../../lake/reading.js';
import type { Snapshot } from '../../lake/snapshot.js';
import { readZoneHours } from '../../lake/zone-hours.js';
import { type Mix, WEEK_HOURS } from '../../report/browser/figures.js';
import { mapConcurrently } from '../../base/concurrency.js';
import { HOUR_MS } from '../../base/durations.js';
import { sha256 } from '../../base/hash.js';
import { buildHash } from '../../base/version.js';
import type { Fence } from './fence.js';
import { fuelWeekOf } from './fuel-week.js';

/** All of a zone's document but its hours and forecast. `stamp` changes whenever any of it may have. */
function headOf(manifest: Manifest, summary: ZoneSummary, mixes: Record<string, Mix>) {
  const { zone, name, basis } = summary;
  const age = feedAgeOf(manifest, summary);
  const about = {
    zone,
    name,
    basis: describeBasis(summary),
    credit: BASES[basis].credit,
    warning: importsWarning(manifest, [summary]) ?? null,
    feed: feedRecordOf(manifest, summary)?.feed?.source ?? null,
    late_at: age ? new Date(age.newest + (age.lateAfterHours + 1) * HOUR_MS) : null,
    newest: new Date(newestOf(summary) ?? summary.first),
    fuels: fuelWeekOf(summary, mixes[zone]?.stretches ?? []),
  };
  const files = partsOf(manifest, 'electricity', countryOfZone(zone)).map(
    (part) => manifest.parts.electricity[part]!.files.parquet.sha256,
  );
  return { ...about, stamp: sha256(JSON.stringify([buildHash(), about, files])) };
}

/** The week up to a zone's last hour. An hour that has no row is left out. */
async function lastWeekOf(snapshot: Snapshot, { zone, last }: ZoneSummary) {
  const week = { first: last - (WEEK_HOURS - 1) * HOUR_MS, last };
  const hours = await readZoneHours(snapshot, zone, week, ['datetime', 'carbon_intensity', 'cfe']);
  const orNull = (value: number): number | null => (Number.isNaN(value) ? null : value);
  return [...hours.datetime].flatMap((time, hour) =>
    Number.isNaN(time)
      ? []
      : {
          date: new Date(time),
          carbon_intensity: orNull(hours.carbon_intensity[hour]!),
          cfe: orNull(hours.cfe[hour]!),
        },
  );
}

/** Keeps one document for each of `zones`, so that a new hour costs one country's read, and a week changes whole. */
export async function publishRecentHours(
  fence: Fence,
  reading: Reading,
  zones: readonly ZoneSummary[],
  mixes: Record<string, Mix>,
  force: boolean,
): Promise<void> {
  const { database, notLater, turn } = fence;
  const collection = database.collection<{ _id: string } & Record<string, unknown>>('recent_hours');
  const isOvertaken = async (): Promise<boolean> =>
    (await collection.countDocuments({ turn: { $gt: turn } })) > 0;
  await collection.updateMany(notLater, { $set: { turn } });
  await collection.deleteMany({ _id: { $nin: zones.map(({ zone }) => zone) }, ...notLater });
  const current = new Set(force ? [] : await collection.distinct('stamp'));
  const due = zones
    .map((summary) => ({ summary, head: headOf(reading.snapshot.manifest, summary, mixes) }))
    .filter(({ head }) => !current.has(head.stamp));
  for (const country of new Set(due.map(({ head }) => countryOfZone(head.zone)))) {
    const its = due.filter(({ head }) => countryOfZone(head.zone) === country);
    const weeks = await reading.read((snapshot) =>
      mapConcurrently(its, 1, ({ summary }) => lastWeekOf(snapshot, summary)),
    );
    if (await isOvertaken()) return;
    await fence.passes(
      collection.bulkWrite(
        its.map(({ head }, index) => {
          const hours = weeks[index]!;
          const latest = hours.findLast((hour) => hour.carbon_intensity !== null) ?? null;
          return {
            updateOne: {
              filter: { _id: head.zone, ...notLater },
              update: { $set: { ...head, latest, hours, turn } },
              upsert: true,
            },
          };
        }),
      ),
    );
  }
}
