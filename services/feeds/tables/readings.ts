// A table of generation has a column for each fuel, or a row for each. Both become named series over the same times.
import { isoTime } from '../../base/columns/cell-text.js';
import { GridlakeError, wrongCall } from '../../base/errors.js';
import { listed } from '../../base/words.js';
import { chooseRows, sampleRows } from '../../ingest/datasets/choose-rows.js';
import { columnsFound } from '../../ingest/datasets/open-points.js';
import { repeatRefusal, seriesRefusal } from '../../ingest/datasets/series.js';
import type { FileOptions } from '../../ingest/file-options.js';
import { finishNumbers, MISSING, NumberReader } from '../../table/numbers.js';
import { readRows } from '../../table/read-rows.js';
import { quoted } from '../../table/refusals.js';
import { distinct } from '../../table/steps.js';
import type { Table } from '../../table/table.js';
import { TextReader } from '../../table/texts.js';
import {
  givenFuels,
  isFuel,
  namesMeant,
  type Role,
  roleOfName,
  type Unit,
  unitOfCell,
  unitOfName,
} from './names.js';
import { refuseTimeless, timesOf } from './times.js';
import { converterFor, MEGAWATTS, type Series } from './units.js';

export interface Readings {
  /** Sorted and distinct, each with its line. */
  times: Float64Array;
  lines: Float64Array;
  series: Series[];
}

const isNumber = (text = ''): boolean =>
  /^[-+−]?[\d.,' ]*\d[\d.,' ]*(e[-+]?\d+)?$/i.test(text.normalize('NFKC'));
const isEmpty = (text = ''): boolean => text === '' || MISSING.test(text);

/** By name, what --fuel says. One that fits nothing is a slip, which would leave a fuel out. */
function rolesGiven(names: string[], options: FileOptions, line: number): Map<string, Role> {
  const roles = new Map<string, Role>();
  for (const { name, role } of givenFuels(options)) {
    const meant = namesMeant(names, name);
    if (meant.length !== 1)
      throw new GridlakeError(
        `--fuel ${quoted(name)} fits ${meant.length > 0 ? 'several names' : 'no name'} in it`,
        {
          line,
          fix: `give it one of ${listed((meant.length > 0 ? meant : names).map(quoted), 60)}`,
        },
      );
    roles.set(meant[0]!, role);
  }
  return roles;
}

/** The cells to read: those of numbers, and in a long table the one that names each row's fuel. */
function amountCells(header: string[], rows: string[][], free: number[], options: FileOptions) {
  const givenTo = (names: string[]) =>
    givenFuels(options).filter(({ name }) => namesMeant(names, name).length > 0);
  const hasFuel = (name: string): boolean =>
    isFuel(roleOfName(name)) || givenTo([name]).some(({ role }) => isFuel(role));
  const textsOf = (cell: number): string[] => [...new Set(rows.map((row) => row[cell] ?? ''))];
  const numbers = free.filter((cell) => textsOf(cell).some(isNumber) || textsOf(cell).every(isEmpty));
  const texts = free.filter((cell) => !numbers.includes(cell));
  // A table that is sorted by fuel may start with one that is not known.
  const label =
    texts.find((cell) => textsOf(cell).some(hasFuel)) ?? texts.find((cell) => /fuel/i.test(header[cell]!));
  if (label === undefined || numbers.filter((cell) => hasFuel(header[cell]!)).length > 1)
    return { cells: free.filter((cell) => numbers.includes(cell) || hasFuel(header[cell]!)) };
  const leftOut = givenTo(header).flatMap(({ name }) => namesMeant(header, name));
  const filled = numbers.filter((cell) => !leftOut.includes(header[cell]!) && textsOf(cell).some(isNumber));
  const inWatts = filled.filter((cell) => unitOfName(header[cell]!)?.scale);
  return { label, cells: inWatts.length > 0 ? inWatts : filled };
}

/** Each column's unit, from its name or from a row of units, which is then passed over. */
function unitsOf({ header, cursor }: Table): (Unit | undefined)[] {
  const first = cursor.rest();
  const below = first.next() ? first.texts() : [];
  const isUnits = below.some(unitOfName) && !below.some((text) => /^\d/.test(text));
  if (isUnits) cursor.next();
  return header.map((name, cell) => unitOfName(isUnits ? `${name} (${below[cell]})` : name));
}

/** The column that gives each row's unit, if there is one. */
const unitCell = (header: string[], rows: string[][], free: number[]): number | undefined =>
  free.find((cell) => rows.some((row) => unitOfCell(row[cell]))) ??
  free.find((cell) => /^units?$/i.test(header[cell]!));

export function readingsOf(table: Table, options: FileOptions): Readings {
  const { header, cursor } = table;
  const { line } = cursor;
  refuseTimeless(table, sampleRows(cursor), options);
  if (options.as === undefined)
    throw wrongCall('a table of generation by fuel needs its zone', 'name it with --as, such as --as ZA');
  chooseRows(table, options);
  const units = unitsOf(table);
  const [chosen, rows] = [cursor.rest(), sampleRows(cursor)];
  const clock = timesOf(table, rows, options);
  const free = [...header.keys()].filter((cell) => !clock.cells.includes(cell));
  const { label, cells } = amountCells(header, rows, free, options);
  if (label !== undefined && cells.length !== 1)
    throw new GridlakeError('it is not clear which column has the generation of each row', {
      line,
      fix: `leave the other columns of numbers out, each with --fuel COLUMN=none. ${columnsFound(header)}`,
    });

  const [labels, unitTexts] = [new TextReader(), new TextReader()];
  const unit = unitCell(
    header,
    rows,
    free.filter((cell) => cell !== label && !cells.includes(cell)),
  );
  const amounts = cells.map((cell) => new NumberReader(header[cell]!, { min: -Infinity, max: Infinity }));
  const places = { ...clock.places, label, unit, ...Object.fromEntries(cells.entries()) };
  const lines = readRows(
    table,
    { ...clock.readers, label: labels, unit: unitTexts, ...Object.fromEntries(amounts.entries()) },
    (names) => (names.join() === header.join() ? places : undefined),
  );
  finishNumbers(amounts, table, lines, options);
  const { codes, values: texts } = labels.finish();
  const filled = [...lines.keys()].filter((row) => amounts.some(({ values }) => !Number.isNaN(values[row])));
  if (filled.length === 0)
    throw new GridlakeError('it has no figures of generation', {
      line,
      fix: 'download a period that has some',
    });
  const { kept, starts } = clock.finish(filled, lines, codes);

  const times = distinct(starts);
  const stepOf = new Map(Array.from(times, (time, step) => [time, step]));
  const names = label === undefined ? amounts.map(({ name }) => name) : texts.map((text) => text ?? '');
  const roles = rolesGiven([...header, ...(label === undefined ? [] : names.filter(Boolean))], options, line);
  const ofRows = unitTexts.finish();
  const rowUnits = ofRows.values.map(unitOfCell);
  const [hasRowUnits, convert] = [rowUnits.some(Boolean), converterFor(times)];
  const series = names.map((name, at): Series & { lines: Float64Array; isByRow: boolean } => {
    const own = label === undefined ? units[cells[at]!] : unitOfName(name);
    const isByRow = hasRowUnits && !own;
    return {
      name,
      values: times.map(() => NaN),
      lines: new Float64Array(times.length),
      unit: isByRow || label === undefined ? own : (own ?? units[cells[0]!]),
      isByRow,
      given: roles.get(name),
    };
  });
  let mayBeGrids = true;
  const firstLines = new Float64Array(times.length);
  kept.forEach((row, at) => {
    const step = stepOf.get(starts[at]!);
    if (step === undefined) return;
    firstLines[step] ||= lines[row]!;
    amounts.forEach(({ values }, column) => {
      const own = series[label === undefined ? column : codes[row]!]!;
      if (Number.isNaN(values[row])) return;
      const rowUnit = own.isByRow ? rowUnits[ofRows.codes[row]!] : undefined;
      if (own.isByRow) {
        const after = rowUnit?.scale ? MEGAWATTS : rowUnit;
        own.unit ??= after;
        own.isIncomparable ||= !after || after.scale !== own.unit!.scale;
      }
      const [value, earlier] = [convert(values[row]!, step, rowUnit), own.values[step]!];
      if (value === earlier) return;
      if (!Number.isNaN(earlier) && mayBeGrids) {
        const pair = [lines[row]!, own.lines[step]!];
        const grids = seriesRefusal(chosen, pair, { names: header, options });
        if (grids || !options.keep)
          throw (
            grids ??
            repeatRefusal(isoTime(times[step]!), pair, `${quoted(own.name)} is ${value} and ${earlier}`)
          );
        mayBeGrids = false;
      }
      [own.values[step], own.lines[step]] = [value, lines[row]!];
    });
  });
  return { times, lines: firstLines, series: series.filter(({ values }) => !values.every(Number.isNaN)) };
}
