import { isDeepStrictEqual } from 'node:util';
import type { Batch } from '../../base/columns/batch.js';
import type { RowOf } from '../../base/columns/schema.js';
import { withoutFolders } from '../../base/address.js';
import { groupBy } from '../../base/group-by.js';
import { counted } from '../../base/words.js';
import { readZones } from '../country.js';
import { askLake, type LakeOptions } from '../open.js';
import { toPlain } from '../packed.js';
import { compareZones, intensitiesIn, sumOf } from './compare.js';
import { describeDayAhead, hourCountsOf, readVersions } from './log.js';
import { findVersion, Past, type VersionName } from './past.js';

// prettier-ignore
export const HISTORY_COLUMNS = {
  version: 'int', time: 'timestamp', sources: 'string', hours_added: 'int', hours_revised: 'int',
} as const;

/** Only where some version changed `day_ahead`. */
export const DAY_AHEAD_COLUMNS = {
  day_ahead_added: 'int',
  day_ahead_revised: 'int',
  day_ahead_removed: 'int',
} as const;

export const hasDayAhead = (row: HistoryRow): boolean => row.day_ahead_added !== undefined;

// prettier-ignore
export const DIFF_COLUMNS = {
  zone: 'string', year: 'int', hours_added: 'int', hours_revised: 'int',
  avg_before: 'double?', avg_after: 'double?', largest_change: 'double?',
} as const;

export type HistoryRow = RowOf<typeof HISTORY_COLUMNS> & Partial<RowOf<typeof DAY_AHEAD_COLUMNS>>;
export type DiffRow = RowOf<typeof DIFF_COLUMNS>;

/** The oldest first. */
export async function lakeHistory(options: LakeOptions): Promise<HistoryRow[]> {
  const none = { day_ahead_added: 0, day_ahead_revised: 0, day_ahead_removed: 0 };
  const rows = await askLake(options, (snapshot) =>
    readVersions(snapshot, ({ version, time, sources, added, revised, dayAhead }): HistoryRow => ({
      version,
      time: new Date(time),
      sources: sources.map(withoutFolders).join(', '),
      hours_added: added,
      hours_revised: revised,
      ...(dayAhead && {
        day_ahead_added: dayAhead.added,
        day_ahead_revised: dayAhead.revised,
        day_ahead_removed: dayAhead.removed,
      }),
    })),
  );
  if (rows.some(hasDayAhead)) for (const row of rows) if (!hasDayAhead(row)) Object.assign(row, none);
  return rows;
}

function meanOf(rows: Batch | undefined, year: number): number | null {
  const values = rows && intensitiesIn(rows, year);
  return values?.length ? sumOf(values) / values.length : null;
}

export const samePlants = (a: Batch | undefined, b: Batch | undefined): boolean =>
  isDeepStrictEqual(a && toPlain(a), b && toPlain(b));

/** Each zone and year that differs between two versions. Changes of the day ahead and of the plants are told in notices. */
export async function lakeDiff(
  from: VersionName,
  to: VersionName,
  options: LakeOptions & { zones?: readonly string[] },
): Promise<DiffRow[]> {
  const { rows, notices } = await askLake(options, async (snapshot) => {
    const before = await Past.of(snapshot, await findVersion(snapshot, from, 0));
    const after = await Past.of(snapshot, await findVersion(snapshot, to, 0));
    async function* countriesOf(dataset: 'electricity' | 'day_ahead') {
      const wanted = options.zones?.length ? options.zones : undefined;
      for (const country of (before.version < after.version ? before : after).changedIn(dataset)) {
        if (wanted && !wanted.some((zone) => zone.startsWith(country))) continue;
        const current = await readZones(await snapshot.intactCountry(dataset, country));
        const [was, is] = [
          await before.zones(dataset, country, current),
          await after.zones(dataset, country, current),
        ];
        yield {
          was,
          is,
          years: compareZones(was, is).years.filter(({ zone }) => wanted?.includes(zone) ?? true),
        };
      }
    }
    const [rows, notices]: [DiffRow[], string[]] = [[], []];
    for await (const { was, is, years } of countriesOf('electricity')) {
      for (const { zone, year, added, revised, largest } of years) {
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
    for await (const { years } of countriesOf('day_ahead'))
      for (const [zone, own] of groupBy(years, ({ zone }) => zone))
        notices.push(`${zone} has ${describeDayAhead(hourCountsOf(own)).join(', ')}.`);
    if (before.plantsChangedIn === after.plantsChangedIn) return { rows, notices };
    const [had, has] = [await before.plants(), await after.plants()];
    if (!samePlants(had, has))
      notices.push(
        `The power plants differ too: ${counted(had?.length ?? 0, 'plant')} before, and ${counted(has?.length ?? 0, 'plant')} after.`,
      );
    return { rows, notices };
  });
  for (const notice of notices) options.reporter?.notice(notice);
  return rows;
}
