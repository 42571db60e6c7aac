import type { Batch } from '../base/columns/batch.js';
import { concat, numbersOf, rowsWithin } from '../base/columns/reshape.js';
import { DAY_MS } from '../base/durations.js';
import { inOrder, readZones, RECENT_MS, writeCountry, type Zones } from './country.js';
import { countryOfZone, type HourlyLayer, recentOf } from './datasets.js';
import { countryChange, type YearChange } from './versions/compare.js';
import type { PartChange } from './versions/log.js';
import { writePart } from './write-part.js';
import type { LakeWriter } from './writer.js';

/** A feed's hour has many rows, so its recent parts are folded sooner than those of files. */
const LONGEST_RECENT_MS = 14 * DAY_MS;

/** Gives a zone's rows from `from` on, given those that the lake has. */
export interface Replacement {
  zone: string;
  from: number;
  rows: (held: Batch | undefined) => Batch | undefined;
}

const spanOf = (rows: Batch): number => numbersOf(rows, 'datetime').at(-1)! - numbersOf(rows, 'datetime')[0]!;

/** Stages a country, or a table of series, with these replacements. It writes only the recent part if that will do. */
export async function replaceHours(
  writer: LakeWriter,
  [layer, country]: [HourlyLayer, string],
  replacements: readonly Replacement[],
  folder: string,
): Promise<ReturnType<typeof countryChange>> {
  const { snapshot } = writer;
  const { [country]: main, [recentOf(country)]: recent } = snapshot.manifest.parts[layer];
  const endOfMain = (zone: string): number =>
    main?.zones.find((span) => span.zone === zone)?.last ?? -Infinity;
  const readAll = async (): Promise<Zones> => readZones(await snapshot.intactCountry(layer, country));
  const needsMain = replacements.some(({ zone, from }) => from <= endOfMain(zone));
  const held = needsMain
    ? await readAll()
    : await readZones(recent ? [await snapshot.intactCopy(layer, recentOf(country))] : []);

  const before: Zones = new Map();
  const after: Zones = new Map();
  for (const { zone, from, rows } of replacements) {
    const old = held.has(zone) ? rowsWithin(held.get(zone)!, from) : undefined;
    const fresh = rows(old);
    if (old?.length) before.set(zone, old);
    if (fresh?.length) after.set(zone, fresh);
  }
  const found = countryChange(layer, country, before, after, folder);
  if (!found.change) return found;

  function replacedIn(zones: Zones, start: (zone: string) => number = () => -Infinity): Zones {
    const next = [...new Set([...zones.keys(), ...after.keys()])].map((zone) => {
      const until = replacements.find((each) => each.zone === zone)?.from;
      const pieces = [
        zones.has(zone) && rowsWithin(zones.get(zone)!, start(zone), until),
        after.has(zone) && rowsWithin(after.get(zone)!, start(zone)),
      ];
      return [zone, concat(pieces.filter((piece) => piece !== false))] as const;
    });
    return new Map(next.filter(([, rows]) => rows.length > 0));
  }
  const isRecent = main && found.years.every(({ zone, first }) => first > endOfMain(zone));
  const tails = isRecent ? inOrder(replacedIn(held, (zone) => endOfMain(zone) + 1)) : [];
  if (tails.length > 0 && tails.every((rows) => spanOf(rows) <= LONGEST_RECENT_MS)) {
    await writer.stage([await writePart(layer, recentOf(country), tails, folder)]);
    return found;
  }
  const whole = replacedIn(needsMain ? held : await readAll());
  // Taking rows out does not make a country live.
  const recentMs = recent || after.size > 0 ? RECENT_MS : 0;
  if (whole.size === 0) await writer.drop(layer, country);
  else await writer.stage(await writeCountry(layer, country, whole, folder, { recentMs }));
  return found;
}

/** Stages the datasets without these zones. */
export async function removeZones(
  writer: LakeWriter,
  datasets: readonly HourlyLayer[],
  zones: readonly string[],
  folder: string,
) {
  const [changes, years]: [PartChange[], YearChange[]] = [[], []];
  for (const dataset of datasets) {
    for (const country of new Set(zones.map(countryOfZone))) {
      const own = zones.filter((zone) => countryOfZone(zone) === country);
      const found = await replaceHours(
        writer,
        [dataset, country],
        own.map((zone) => ({ zone, from: -Infinity, rows: () => undefined })),
        folder,
      );
      if (found.change) changes.push(found.change);
      years.push(...found.years);
    }
  }
  return { changes, years };
}
