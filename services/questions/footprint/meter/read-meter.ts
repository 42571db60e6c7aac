import { HOUR_MS, MINUTE_MS } from '../../../runtime/durations.js';
import { codeOf, GridlakeError } from '../../../runtime/errors.js';
import { clockText, type TimeZone } from '../../../runtime/time-zone.js';
import { counted } from '../../../runtime/words.js';
import { checkEncoding } from '../../../table/encoding.js';
import { openTables } from '../../../table/open-tables.js';
import { errorOf, problemOf } from '../../../table/problem.js';
import { quoted } from '../../../table/refusals.js';
import type { Table } from '../../../table/table.js';
import { readCells } from './cells.js';
import { isMeterHeader } from './header.js';
import { endsOf, instantsOf } from './instants.js';
import { checkLength, lengthBetween } from './intervals.js';
import type { MeterOptions } from './meter-options.js';
import { checkNotRunningTotal, inOrder, type Readings } from './readings.js';
import { toKwh } from './units.js';

export interface Meter {
  /** At least one, in order, with no overlap. */
  readings: Readings;
  /** How the file was understood. */
  description: string;
  notices: string[];
}

function readTable(table: Table, zone: TimeZone | undefined, options: MeterOptions): Meter {
  const cells = readCells(table, options);
  const { lines, energy, exported, energyUnit, exportUnit } = cells;
  const { notices } = table;
  const clock = { zone: cells.statedZone ?? zone, lines, notices };
  const isEnd = !cells.ends && (options.stamp ? options.stamp === 'end' : cells.endsOnly);
  const instants = instantsOf(cells.times, isEnd, clock);
  const ends = cells.ends && endsOf(cells.ends, instants, cells.sharesDate, clock);
  const length = ends ? 0 : options.interval ? options.interval * MINUTE_MS : lengthBetween(instants, lines);

  const column = () => new Float64Array(lines.length);
  const all = { start: column(), end: column(), kwh: column(), exportedKwh: column() };
  const [takenKwh, givenKwh] = [toKwh(energyUnit), toKwh(exportUnit)];
  const rows: number[] = [];
  let blanks = 0;
  for (let row = 0; row < lines.length; row++) {
    const line = lines[row]!;
    const taken = energy.values[row]!;
    const given = row < exported.values.length ? exported.values[row]! : NaN;
    const start = instants[row]! - (isEnd ? length : 0);
    if (Number.isNaN(start)) {
      // Some exports keep empty rows for the hour that the clocks skip.
      if (!taken && !given) continue;
      throw new GridlakeError(
        `the clocks of ${clock.zone!.name} skipped ${clockText(cells.times.times[row]!)}`,
        {
          line,
          fix: 'check --tz and --stamp. For a meter that keeps standard time all year, give its offset, as in --tz +01:00',
        },
      );
    }
    if (Number.isNaN(taken)) blanks++;
    if (Number.isNaN(taken) && Number.isNaN(given)) continue;
    const end = ends ? ends[row]! : start + length;
    checkLength(end - start, line);
    const hours = (end - start) / HOUR_MS;
    const net = takenKwh(taken || 0, hours);
    all.start[row] = start;
    all.end[row] = end;
    all.kwh[row] = Math.max(net, 0);
    all.exportedKwh[row] = Math.max(-net, 0) + Math.abs(givenKwh(given || 0, hours));
    rows.push(row);
  }
  if (rows.length === 0)
    throw new GridlakeError(`column ${quoted(energy.name)} has no values`, {
      fix: 'name another with --energy-column',
    });
  if (blanks > 0) notices.push(`${counted(blanks, 'blank reading')} left out`);
  const readings = inOrder(all, rows, lines, notices);
  checkNotRunningTotal(readings);
  const timing = ends
    ? 'start and end'
    : `${length / MINUTE_MS} minutes, stamped at the ${isEnd ? 'end' : 'start'}`;
  const description = `${counted(readings.kwh.length, 'reading')} of ${quoted(energy.name)} in ${energyUnit} (${timing})`;
  return { readings, description, notices };
}

/** Reads a meter's export. `zone` is that of its times without an offset. */
export async function readMeter(
  path: string,
  zone: TimeZone | undefined,
  options: MeterOptions,
): Promise<Meter> {
  if (options.encoding !== undefined) await checkEncoding(options.encoding);
  try {
    const tables = await openTables(path, (names) => isMeterHeader(names, options), options);
    if (tables.length === 1) return readTable(tables[0]!, zone, options);
    if (tables.length > 1) {
      const sheets = tables.map(({ sheet }) => quoted(sheet!)).join(', ');
      throw new GridlakeError(`the sheets ${sheets} all hold readings`, {
        fix: 'save the one you want by itself',
      });
    }
    throw new GridlakeError('no header with a time column and an energy column was found', {
      fix: 'give their names, as the file spells them, with --time-column and --energy-column',
    });
  } catch (error) {
    if (codeOf(error) === 'EISDIR')
      throw new GridlakeError('it is a folder', { file: path, fix: 'name one file' });
    throw errorOf(problemOf(path, error));
  }
}
