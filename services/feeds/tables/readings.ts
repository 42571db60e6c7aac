// A table of generation has a column for each fuel, or a row for each. Both become named series over the same times.
import { isoTime } from '../../base/columns/cell-text.js';
import { GridlakeError, wrongCall } from '../../base/errors.js';
import { listed } from '../../base/words.js';
import { chooseRows, sampleRows } from '../../ingest/datasets/choose-rows.js';
import { saysCarbon, saysMoney } from '../../ingest/datasets/column-names.js';
import type { FileOptions } from '../../ingest/file-options.js';
import { finishNumbers, NumberReader } from '../../table/numbers.js';
import { readRows } from '../../table/read-rows.js';
import { quoted } from '../../table/refusals.js';
import { distinct } from '../../table/steps.js';
import type { Table } from '../../table/table.js';
import { TextReader } from '../../table/texts.js';
import { amountCells } from './amounts.js';
import { combined, labelsOf, refuseForecasts } from '../../ingest/datasets/labels.js';
import { givenFuels, namesMeant, type Role, type Unit, unitOfCell, unitOfName } from './names.js';
import { plantColumns } from './plants.js';
import { refuseSteady } from './possible.js';
import { repeatCheck } from './repeats.js';
import { refuseTimeless, timesOf } from './times.js';
import { converterFor, MEGAWATTS, type Series } from './units.js';

export interface Readings {
  /** Sorted and distinct, each with its line. */
  times: Float64Array;
  lines: Float64Array;
  series: Series[];
}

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
  const { label, cells } = amountCells(table, rows, free, options);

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
  const ofRows = unitTexts.finish();
  const rowUnits = ofRows.values.map(unitOfCell);
  const hasRowUnits = rowUnits.some(Boolean);
  const foreign = hasRowUnits
    ? undefined
    : ofRows.values.find((text) => text && (saysCarbon(text) || saysMoney(text)));
  if (foreign)
    throw new GridlakeError(`its unit is ${quoted(foreign)}, so it is no generation`, {
      line,
      fix: 'give a table in MW or MWh',
    });

  const asking = { names: header, options };
  const spare = free.filter(
    (cell) => cell !== label && !cells.includes(cell) && !(hasRowUnits && cell === unit),
  );
  const others = spare.length > 0 ? labelsOf(chosen, lines, header, spare) : [];
  refuseForecasts(others, lines, asking);
  const stamps = spare.length > 0 ? labelsOf(chosen, lines, header, clock.cells) : [];
  const slots = combined(lines.length, [codes, ...stamps.map((each) => each.codes)]);
  const plants = plantColumns(others, { fuels: codes, slots, line }, asking);
  // Each plant of each label is a series, in each column of amounts.
  const groups = combined(lines.length, [codes, ...plants.map((each) => each.codes)]);
  const { kept, starts } = clock.finish(filled, lines, groups);

  const times = distinct(starts);
  const stepOf = new Map(Array.from(times, (time, step) => [time, step]));
  const names = label === undefined ? amounts.map(({ name }) => name) : texts.map((text) => text ?? '');
  const roles = rolesGiven([...header, ...(label === undefined ? [] : names.filter(Boolean))], options, line);
  const convert = converterFor(times);
  function seriesOf(row: number, column: number): Series & { rows: Uint32Array; isByRow: boolean } {
    const name = names[label === undefined ? column : codes[row]!]!;
    const own = label === undefined ? units[cells[column]!] : unitOfName(name);
    const isByRow = hasRowUnits && !own;
    return {
      name,
      plant: plants.length > 0 ? plants.map(({ codes, values }) => values[codes[row]!]).join(' ') : undefined,
      values: times.map(() => NaN),
      rows: new Uint32Array(times.length),
      unit: isByRow || label === undefined ? own : (own ?? units[cells[0]!]),
      isByRow,
      given: roles.get(name),
    };
  }
  const found: ReturnType<typeof seriesOf>[] = [];
  const checkRepeat = repeatCheck(chosen, lines, others, asking);
  const firstLines = new Float64Array(times.length);
  kept.forEach((row, at) => {
    const step = stepOf.get(starts[at]!);
    if (step === undefined) return;
    firstLines[step] ||= lines[row]!;
    amounts.forEach(({ values }, column) => {
      if (Number.isNaN(values[row])) return;
      const own = (found[groups[row]! * cells.length + column] ??= seriesOf(row, column));
      const rowUnit = own.isByRow ? rowUnits[ofRows.codes[row]!] : undefined;
      if (own.isByRow) {
        const after = rowUnit?.scale ? MEGAWATTS : rowUnit;
        own.unit ??= after;
        own.isIncomparable ||= !after || after.scale !== own.unit!.scale;
      }
      const [value, earlier] = [convert(values[row]!, step, rowUnit), own.values[step]!];
      if (!Number.isNaN(earlier))
        checkRepeat({
          time: isoTime(times[step]!),
          name: own.name,
          rows: [row, own.rows[step]!],
          values: [value, earlier],
        });
      [own.values[step], own.rows[step]] = [value, row];
    });
  });
  const series = found.filter(Boolean);
  if (label !== undefined) refuseSteady(times, series, header[cells[0]!]!, line);
  return { times, lines: firstLines, series };
}
