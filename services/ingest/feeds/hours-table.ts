import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { toBatch } from '../../columns/batch.js';
import { BASES } from '../../lake/bases.js';
import { ELECTRICITY, MEASURES } from '../../lake/datasets.js';
import { writeSpill } from '../merge/spill.js';
import type { ReadTable } from '../read-file.js';
import type { FeedHour } from './feed.js';
import type { FeedRequest } from './request.js';

export const hasValue = (hour: FeedHour): boolean =>
  MEASURES.some((name) => hour[name as keyof FeedHour] !== null);

/** A feed's hours, at least one, as if a file had given them. */
export function hoursTable(
  { source, zone, storedAs }: FeedRequest,
  hours: readonly FeedHour[],
  folder: string,
): ReadTable {
  const { basis } = zone;
  const described = {
    zone: storedAs,
    zone_name: zone.name,
    country: zone.country,
    source: BASES[basis].source!,
  };
  const rows = hours.map((hour) => ({ ...hour, ...described, datetime: new Date(hour.datetime) }));
  const spill = join(folder, randomUUID());
  writeSpill(spill, toBatch({ ...ELECTRICITY, line: 'int?' }, rows));
  const span = { zone: storedAs, first: hours[0]!.datetime, last: hours.at(-1)!.datetime };
  return {
    name: source,
    origin: source,
    dataset: 'electricity',
    rows: rows.length,
    generated: false,
    zones: [{ ...span, rows: rows.length, spill, basis }],
    notices: [],
  };
}
