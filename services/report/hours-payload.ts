import type { ZoneSummary } from '../lake/manifest.js';
import { zoneRow } from '../lake/zone-list.js';
import type { Stretch, ZoneHours } from './browser/figures.js';
import { packFigures } from './browser/packing.js';
import { CELLS, type Digest, HEAT_CELLS, totalsOf } from './digest.js';

/** With the chart library and the other figures of 30 zones, this keeps the file under 5 MB. */
const MOST_HOURLY_BYTES = 3_400_000;

const yearOf = ({ start }: Stretch): number => new Date(start).getUTCFullYear();

/** As many of each zone's latest years as there is room for, and never fewer than two, which hold its last week. */
function withinRoom(zones: Stretch[][]): Stretch[][] {
  const latest = (years: number) =>
    zones.map((own) => own.filter((stretch) => yearOf(stretch) > yearOf(own.at(-1)!) - years));
  const bytesOf = (kept: Stretch[][]) =>
    kept.flat().reduce((sum, { carbon_intensity, cfe }) => sum + carbon_intensity.length + cfe.length, 0);
  if (bytesOf(zones) <= MOST_HOURLY_BYTES) return zones;
  let years = 2;
  while (bytesOf(latest(years + 1)) <= MOST_HOURLY_BYTES) years++;
  return latest(years);
}

function meansOf(digests: Digest[]): Pick<ZoneHours, 'heat' | 'profile'> {
  const totals = new Float64Array(2 * CELLS);
  for (const own of digests.map(totalsOf)) for (let at = 0; at < own.length; at++) totals[at]! += own[at]!;
  /** The means of `length` cells from `first` on, each pooled with those `length` apart before `end`. */
  function packed(first: number, length: number, end: number): string {
    const means = new Float64Array(length);
    for (let index = 0; index < length; index++) {
      let total = 0;
      let hours = 0;
      for (let cell = first + index; cell < end; cell += length) {
        total += totals[2 * cell]!;
        hours += totals[2 * cell + 1]!;
      }
      means[index] = total / hours;
    }
    return packFigures(means);
  }
  return {
    heat: packed(0, HEAT_CELLS, HEAT_CELLS),
    profile: { carbon_intensity: packed(0, 24, HEAT_CELLS), cfe: packed(HEAT_CELLS, 24, CELLS) },
  };
}

/** Joins each zone's digests, of which that of its main file comes first. */
export function hoursPayload(
  zones: readonly ZoneSummary[],
  digests: readonly Digest[],
): Record<string, ZoneHours> {
  const byZone = new Map(zones.map(({ zone }) => [zone, [] as Digest[]]));
  for (const digest of digests) byZone.get(digest.zone)?.push(digest);
  const owned = [...byZone.values()];
  const stretches = withinRoom(owned.map((own) => own.flatMap((digest) => digest.stretches)));
  return Object.fromEntries(
    zones.map((summary, index): [string, ZoneHours] => {
      const minutes = new Set(owned[index]!.flatMap((digest) => digest.minutes));
      return [
        summary.zone,
        {
          timeZone: zoneRow(summary).time_zone ?? 'UTC',
          minute: minutes.size === 1 ? [...minutes][0]! : null,
          ...meansOf(owned[index]!),
          stretches: stretches[index]!,
        },
      ];
    }),
  );
}
