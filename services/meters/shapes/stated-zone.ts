// A file may name the time zone of its times in a column of its own, or in a line above its header.
import type { TextColumn } from '../../base/columns/batch.js';
import { GridlakeError } from '../../base/errors.js';
import { choicesOf } from '../../base/offers.js';
import { clockText, TimeZone } from '../../base/time-zone.js';
import { quoted } from '../../table/refusals.js';
import type { Timing } from '../series.js';
import { zoneIn } from './above.js';
import type { Column } from './columns.js';

const NAMES_ZONE = /zone|offset|\btz\b/i;
const ROWS_CHECKED = 400;

/** Only a text that is nothing but a zone counts: "(GMT+01:00) Berlin" follows summer time. */
function zoneOf(text: string): TimeZone | undefined {
  if (/^(utc|gmt)$/i.test(text)) return new TimeZone();
  if (/^(utc|gmt)? ?[+-](0?\d|1[0-4])(:?[0-5]\d)?$/i.test(text))
    return zoneIn(text.replace(/^(?=[+-])/, 'UTC'));
  try {
    return text.includes('/') ? new TimeZone(text) : undefined;
  } catch {
    return undefined;
  }
}

/** A check that the user's time zone puts the rows where the file's own does. */
export function statedZoneCheck(
  { stamps, lines }: Timing,
  texts: Map<Column, TextColumn>,
  above: string[][],
): ((zone: TimeZone | undefined) => void) | undefined {
  const [, cells] = [...texts].find(([{ name }]) => NAMES_ZONE.test(name)) ?? [];
  const title = above.map((row) => row.join(' ').trim()).find((line) => NAMES_ZONE.test(line));
  if (!cells && !title) return undefined;
  return (zone) => {
    const zones = new Map<string, TimeZone | undefined>();
    for (let row = 0; row < lines.length; row += Math.ceil(lines.length / ROWS_CHECKED)) {
      const text = cells
        ? (cells.values[cells.codes[row]!] ?? '')
        : title!.replace(/.*(zone|offset|tz):? */i, '');
      if (!zones.has(text)) zones.set(text, zoneOf(text));
      const [stated, time] = [zones.get(text), stamps.times[row]!];
      if (!stated || stamps.zoned[row] || Number.isNaN(time)) continue;
      const [meant, read] = [stated.instantsOf(time, true), zone?.instantsOf(time, true)];
      if (read?.length === 0 || meant.length === 0 || meant.some((instant) => read?.includes(instant)))
        continue;
      throw new GridlakeError(
        `the file says that ${clockText(time)} is in ${quoted(text)}, ${zone ? `and not in ${zone.name}` : 'and no --tz confirms it'}`,
        {
          line: lines[row],
          fix: 'give --tz the time zone that the times are written in, or remove the remark if it is not about them',
          choices: choicesOf('tz', { [stated.name]: `in ${stated.name}` }),
        },
      );
    }
  };
}
