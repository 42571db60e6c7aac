import { isDeepStrictEqual } from 'node:util';
import type { Batch } from '../../base/columns/batch.js';
import type { RowOf } from '../../base/columns/schema.js';
import { withoutFolders } from '../../base/address.js';
import { counted } from '../../base/words.js';
import { readZones } from '../country.js';
import { askLake, type LakeOptions } from '../open.js';
import { toPlain } from '../packed.js';
import { compareZones, intensitiesIn, sumOf } from './compare.js';
import { readVersions } from './log.js';
import { findVersion, Past, type VersionName } from './past.js';

// prettier-ignore
export const HISTORY_COLUMNS = {
  version: 'int', time: 'timestamp', sources: 'string', hours_added: 'int', hours_revised: 'int',
} as const;

// prettier-ignore
export const DIFF_COLUMNS = {
  zone: 'string', year: 'int', hours_added: 'int', hours_revised: 'int',
  avg_before: 'double?', avg_after: 'double?', largest_change: 'double?',
} as const;

export type HistoryRow = RowOf<typeof HISTORY_COLUMNS>;
export type DiffRow = RowOf<typeof DIFF_COLUMNS>;

/** The oldest first. */
export const lakeHistory = (options: LakeOptions): Promise<HistoryRow[]> =>
  askLake(options, (snapshot) =>
    readVersions(snapshot, ({ version, time, sources, added, revised }) => ({
      version,
      time: new Date(time),
      sources: sources.map(withoutFolders).join(', '),
      hours_added: added,
      hours_revised: revised,
    })),
  );

function meanOf(rows: Batch | undefined, year: number): number | null {
  const values = rows && intensitiesIn(rows, year);
  return values?.length ? sumOf(values) / values.length : null;
}

export const samePlants = (a: Batch | undefined, b: Batch | undefined): boolean =>
  isDeepStrictEqual(a && toPlain(a), b && toPlain(b));

/** Each zone and year that differs between two versions. A change of the plants is told in a notice. */
export async function lakeDiff(
  from: VersionName,
  to: VersionName,
  options: LakeOptions & { zones?: readonly string[] },
): Promise<DiffRow[]> {
  const { rows, notice } = await askLake(options, async (snapshot) => {
    const before = await Past.of(snapshot, await findVersion(snapshot, from, 0));
    const after = await Past.of(snapshot, await findVersion(snapshot, to, 0));
    const rows: DiffRow[] = [];
    for (const country of (before.version < after.version ? before : after).changedIn('electricity')) {
      if (options.zones?.length && !options.zones.some((zone) => zone.startsWith(country))) continue;
      const current = await readZones(await snapshot.intactCountry('electricity', country));
      const [was, is] = [
        await before.zones('electricity', country, current),
        await after.zones('electricity', country, current),
      ];
      for (const { zone, year, added, revised, largest } of compareZones(was, is).years) {
        if (options.zones?.length && !options.zones.includes(zone)) continue;
        const means = { avg_before: meanOf(was.get(zone), year), avg_after: meanOf(is.get(zone), year) };
        rows.push({
          zone,
          year,
          hours_added: added,
          hours_revised: revised,
          ...means,
          largest_change: largest,
        });
      }
    }
    if (before.plantsChangedIn === after.plantsChangedIn) return { rows };
    const [had, has] = [await before.plants(), await after.plants()];
    const notice = `The power plants differ too: ${counted(had?.length ?? 0, 'plant')} before, and ${counted(has?.length ?? 0, 'plant')} after.`;
    return { rows, notice: samePlants(had, has) ? undefined : notice };
  });
  if (notice) options.reporter?.notice(notice);
  return rows;
}
