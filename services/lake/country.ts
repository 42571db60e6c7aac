import type { Batch } from '../base/columns/batch.js';
import { concat, countBefore, numbersOf, slice, splitByZone } from '../base/columns/reshape.js';
import { DAY_MS, HOUR_MS, hourOf } from '../base/durations.js';
import { type Format, type HourlyLayer, recentOf } from './datasets.js';
import type { HeldPart } from './read-part.js';
import { readWhole } from './read-whole.js';
import { writePart, type WrittenPart } from './write-part.js';

/** More than the days that a feed fetches again, so that its revisions stay in the small file. */
export const RECENT_MS = 7 * DAY_MS;

/** A country's rows by zone, each in order of time. */
export type Zones = Map<string, Batch>;

/** The recent part comes last. */
export async function readZones(files: readonly HeldPart[]): Promise<Zones> {
  const zones: Zones = new Map();
  for (const file of files) {
    for (const [zone, rows] of splitByZone(await readWhole(file)))
      zones.set(zone, zones.has(zone) ? concat([zones.get(zone)!, rows]) : rows);
  }
  return zones;
}

export const inOrder = (zones: Zones): Batch[] => [...zones.keys()].sort().map((zone) => zones.get(zone)!);

/** Writes a country whole, or with each zone's last `recentMs` in a part of their own. */
export async function writeCountry(
  dataset: HourlyLayer,
  country: string,
  zones: Zones,
  folder: string,
  { recentMs = 0, formats }: { recentMs?: number; formats?: readonly Format[] } = {},
): Promise<WrittenPart[]> {
  const halves = inOrder(zones).map((rows) => {
    const times = numbersOf(rows, 'datetime');
    const cut = countBefore(times, hourOf(times.at(-1)!) + HOUR_MS - recentMs);
    return [slice(rows, 0, cut), slice(rows, cut, rows.length)] as const;
  });
  const [older, recent] = ([0, 1] as const).map((half) =>
    halves.map((pair) => pair[half]).filter(({ length }) => length > 0),
  );
  const write = (part: string, batches: Batch[]) => writePart(dataset, part, batches, folder, formats);
  if (older!.length === 0 || recent!.length === 0) return [await write(country, inOrder(zones))];
  return [await write(country, older!), await write(recentOf(country), recent!)];
}
