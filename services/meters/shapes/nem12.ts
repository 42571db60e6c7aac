import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../base/durations.js';
import { GridlakeError } from '../../base/errors.js';
import { Cursor } from '../../table/cursor.js';
import { GET_IT_AGAIN, quoted } from '../../table/refusals.js';
import { readTime } from '../../table/time-spellings.js';
import { exactSeries, type Series } from '../series.js';
import { unitIn } from '../units.js';
import type { Topic } from '../vocabulary.js';

const MARKET_OFFSET = 10 * HOUR_MS;
const FLOWS: Record<string, Topic> = { E: 'import', B: 'export' };

type Row = Parameters<typeof exactSeries>[1][number];

export const isNem12 = (head: string): boolean =>
  /^\s*"?(100"?,"?NEM12|200"?,.*[\r\n]+"?300"?,"?\d{8})/i.test(head);

function dayRows(cells: string[], minutes: number, line: number): Row[] {
  const length = minutes * MINUTE_MS;
  const count = DAY_MS / length;
  const midnight = readTime(cells[1] ?? '').dayFirst - MARKET_OFFSET;
  const values = cells.slice(2, 2 + count).map((cell) => (/^-?\d*\.?\d+$/.test(cell) ? Number(cell) : NaN));
  const quality = cells[2 + count] ?? '';
  if (Number.isNaN(midnight) || values.length !== count || values.includes(NaN) || !/^[A-Z]/i.test(quality))
    throw new GridlakeError(`this 300 record is not a date, ${count} numbers and a quality`, {
      line,
      fix: GET_IT_AGAIN,
    });
  return values.map((value, at) => ({
    start: midnight + at * length,
    length,
    value: quality === 'N' ? NaN : value,
    line,
  }));
}

/** Australia's standard: a 200 record opens a channel, and each 300 record is a day of it in market time. */
export function readNem12(text: Buffer): Series[] {
  const channels = new Map<string, { meter: string; suffix: string; unit: string; days: Row[][] }>();
  let open: { days: Row[][]; minutes: number } | undefined;
  for (const cursor = new Cursor(text, ','.charCodeAt(0)); cursor.next();) {
    const cells = cursor.texts();
    if (cells[0] === '200') {
      const [, meter = '', , , suffix = '', , , unit = '', minutes] = cells;
      const key = [meter, suffix, unit].join();
      if (!channels.has(key)) channels.set(key, { meter, suffix, unit, days: [] });
      open = { days: channels.get(key)!.days, minutes: Number(minutes) };
    } else if (cells[0] === '300' && open) open.days.push(dayRows(cells, open.minutes, cursor.line));
    else if (!/^[1459]00$/.test(cells[0]!))
      throw new GridlakeError(`a NEM12 file has no record ${quoted(cells[0]!)} here`, {
        line: cursor.line,
        fix: GET_IT_AGAIN,
      });
  }
  return [...channels.values()].map(({ meter, suffix, unit, days }) => {
    const known = unitIn(unit);
    // E1 and E2 are circuits of one connection, which add up as tariffs do.
    const topics = new Set<Topic>([known ? (FLOWS[suffix.charAt(0)] ?? 'onSite') : 'notEnergy', 'tariff']);
    return exactSeries({ column: suffix, meter, topics, unitTexts: [unit] }, days.flat());
  });
}
