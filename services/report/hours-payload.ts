import type { ZoneSummary } from '../lake/manifest.js';
import { zoneRow } from '../lake/zone-list.js';
import type { Mix, Stretch, ZoneHours } from './browser/figures.js';
import { packFigures } from './browser/packing.js';
import { CELLS, type Digest, totalsOf } from './digest.js';

/** With the chart library and the other figures of 30 zones, this keeps the file under 5 MB. */
const MOST_HOURLY_BYTES = 3_400_000;

const yearOf = ({ start }: Stretch): number => new Date(start).getUTCFullYear();

const bytesOf = (stretches: Stretch[]): number =>
  stretches
    .flatMap(({ columns, estimated = '' }) => [estimated, ...Object.values(columns)])
    .reduce((sum, { length }) => sum + length, 0);

/** As many of each zone's latest years as there is room for, and never fewer than two, which hold its last week. */
function withinRoom(zones: Stretch[][], room: number): Stretch[][] {
  const latest = (years: number) =>
    zones.map((own) => own.filter((stretch) => yearOf(stretch) > yearOf(own.at(-1)!) - years));
  if (bytesOf(zones.flat()) <= room) return zones;
  const most = Math.max(...zones.map(({ length }) => length));
  let years = 2;
  while (years < most && bytesOf(latest(years + 1).flat()) <= room) years++;
  return latest(years);
}

function profileOf(digests: Digest[]): ZoneHours['profile'] {
  const totals = new Float64Array(2 * CELLS);
  for (const own of digests.map(totalsOf)) for (let at = 0; at < own.length; at++) totals[at]! += own[at]!;
  const means = Array.from({ length: CELLS }, (_, cell) => totals[2 * cell]! / totals[2 * cell + 1]!);
  return { carbon_intensity: packFigures(means.slice(0, 24)), cfe: packFigures(means.slice(24)) };
}

/** Joins each zone's digests, of which that of its main file comes first. */
export function hoursPayload(
  zones: readonly ZoneSummary[],
  digests: readonly Digest[],
  mixes: Record<string, Mix>,
): Record<string, ZoneHours> {
  const byZone = new Map(zones.map(({ zone }) => [zone, [] as Digest[]]));
  for (const digest of digests) byZone.get(digest.zone)?.push(digest);
  const owned = [...byZone.values()];
  const room = MOST_HOURLY_BYTES - bytesOf(Object.values(mixes).flatMap(({ stretches }) => stretches));
  const stretches = withinRoom(
    owned.map((own) => own.flatMap((digest) => digest.stretches)),
    room,
  );
  return Object.fromEntries(
    zones.map((summary, index): [string, ZoneHours] => {
      const minutes = new Set(owned[index]!.flatMap((digest) => digest.minutes));
      return [
        summary.zone,
        {
          timeZone: zoneRow(summary).time_zone ?? 'UTC',
          minute: minutes.size === 1 ? [...minutes][0]! : null,
          first: summary.first,
          last: summary.last,
          newest: owned[index]!.findLast(({ newest }) => newest)?.newest,
          profile: profileOf(owned[index]!),
          stretches: stretches[index]!,
          mix: mixes[summary.zone],
        },
      ];
    }),
  );
}
