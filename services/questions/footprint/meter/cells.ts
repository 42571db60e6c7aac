import { GridlakeError } from '../../../runtime/errors.js';
import { TimeZone } from '../../../runtime/time-zone.js';
import { finishNumbers, NumberReader } from '../../../table/numbers.js';
import { readRows } from '../../../table/read-rows.js';
import { badCell } from '../../../table/refusals.js';
import { StampReader } from '../../../table/stamps.js';
import type { Table } from '../../../table/table.js';
import { TextReader } from '../../../table/texts.js';
import { isMeterHeader, placeColumns } from './header.js';
import { type MeterOptions, type Unit, UNITS } from './meter-options.js';
import { settleUnit, unitIn } from './units.js';

const LIMIT = 1e12;

/** Its cells may repeat the unit, but no other. */
function amountReader(name: string, options: MeterOptions): NumberReader {
  const unit = unitIn(name) ?? options.unit;
  return new NumberReader(name, { min: -LIMIT, max: LIMIT, unit: unit && new RegExp(`${unit}$`, 'i') });
}

function knownUnit(text: string, line: number): string {
  const unit = unitIn(text);
  if (unit || text === '') return unit ?? '';
  throw badCell(
    'unit',
    text,
    `which is none of ${UNITS.join(', ')}`,
    line,
    'keep only the rows of electricity',
  );
}

/** The zone of a column whose name states one, such as "Time (UTC)" or "Start (GMT+1)". */
function zoneIn(name: string): TimeZone | undefined {
  const [stated, sign = '+', hours = '0', minutes = '00'] =
    /(?<![a-z])(?:utc|gmt)(?![a-z]|\/)(?: ?([+-])(\d\d?)(?::?(\d\d))?)?/i.exec(name) ?? [];
  return stated ? new TimeZone(`${sign}${hours.padStart(2, '0')}:${minutes}`) : undefined;
}

/** A meter table's columns, as the file writes them. */
export function readCells(table: Table, options: MeterOptions) {
  const { header } = table;
  const headerLine = table.cursor.line;
  const { columns, endsOnly } = placeColumns(header, headerLine, options);
  const nameOf = (cell: number | undefined): string => header[cell ?? -1] ?? '';
  const [time, end] = [new StampReader(nameOf(columns.time)), new StampReader(nameOf(columns.end))];
  const energy = amountReader(nameOf(columns.energy), options);
  const exported = amountReader(nameOf(columns.exported), options);
  const unit = new TextReader(knownUnit);
  const readers = { date: time.dateColumn, time, endDate: end.dateColumn, end, energy, exported, unit };
  const present = Object.entries(readers).filter(
    ([field]) => columns[field as keyof typeof readers] !== undefined,
  );
  const lines = readRows(table, Object.fromEntries(present), (names, line) => {
    if (!isMeterHeader(names, options)) return undefined;
    if (names.join() === header.join()) return { ...columns };
    throw new GridlakeError('this header differs from the first', { line, fix: 'split the file here' });
  });
  finishNumbers([energy, exported], table, lines, options);

  const inCells = unit.finish().values.map((text) => (text ?? undefined) as Unit | undefined);
  const unitOf = ({ name }: NumberReader) =>
    settleUnit(name, [unitIn(name), ...inCells], options.unit, headerLine);
  return {
    lines,
    endsOnly,
    energy,
    exported,
    energyUnit: unitOf(energy),
    exportUnit: columns.exported === undefined ? 'kWh' : unitOf(exported),
    statedZone: zoneIn(nameOf(columns.time)) ?? zoneIn(nameOf(columns.date)),
    times: time.finish(options),
    ends: columns.end === undefined ? undefined : end.finish(options),
    sharesDate: columns.endDate !== undefined && columns.endDate === columns.date,
  };
}
