import { GridlakeError } from '../../base/errors.js';
import { cellsChosen } from '../../table/chosen-columns.js';
import { finishNumbers } from '../../table/numbers.js';
import { GET_IT_AGAIN, quoted } from '../../table/refusals.js';
import type { Table } from '../../table/table.js';
import { rowTest } from '../../table/where.js';
import type { MeterOptions } from '../meter-options.js';
import type { LeftOut, Series, Source, Timing } from '../series.js';
import { monthLater } from '../periods.js';
import { areSessions, SHORTEST_BILL } from '../sessions.js';
import { hasAny, topicsOf } from '../words.js';
import { readAbove, zoneIn } from './above.js';
import { isDated, isNumber, isUnitRow, kindOfCell } from './cell-kinds.js';
import { type Column, columnsOf, isLongHeader } from './columns.js';
import { type Layout, layoutOf } from './layout.js';
import { isUnnamedAmount } from './unnamed.js';
import { withoutCountedRuns } from './counted-runs.js';
import { lengthsOf } from './durations.js';
import { jobLogOf } from './job-logs.js';
import { splitRows } from './split-rows.js';
import { statedZoneCheck } from './stated-zone.js';
import { readRows, type Rows } from './rows.js';
import { asLong, isWide } from './wide.js';

const SAMPLE_ROWS = 120;
const LINES_TO_UNITS = 3;
/** Rows are rounded one by one, and a total only once. */
const TOTAL_TOLERANCE = 0.005;

/** Moves past a row of units and the lines between it and the header, and gives its cells. */
function takeUnits({ cursor, header }: Table, options: MeterOptions): string[] {
  const ahead = cursor.rest();
  for (let lines = 1; lines <= LINES_TO_UNITS && ahead.next(); lines++) {
    const row = ahead.texts();
    if (row.some((text) => isNumber(text) || isDated(text))) break;
    if (!isUnitRow(row) || row.length > header.length + 1) continue;
    // "Time,kWh" is the header of another table, unless it stands right under this one.
    if (
      isLongHeader(row, options) &&
      (lines > 1 || row.length !== header.length) &&
      options.headerRow === undefined
    )
      break;
    while (lines-- > 0) cursor.next();
    return row;
  }
  return [];
}

function sampleOf(table: Table, options: MeterOptions): string[][] {
  const rows: string[][] = [];
  const where = rowTest(table, options.where);
  for (const cursor = table.cursor.rest(); rows.length < SAMPLE_ROWS && cursor.next();) {
    if (where && !where(cursor)) continue;
    const row = cursor.texts();
    if (!row.some((text) => /^\d/.test(text)) && isLongHeader(row, options)) break;
    rows.push(row);
  }
  return rows;
}

/** Tables that stand side by side start with the same column of times. */
function blocksOf(columns: Column[], header: string[], { timeColumn }: MeterOptions): Column[][] {
  const blocks: Column[][] = [];
  const repeats = hasAny(topicsOf(header[0]!), 'time', 'start');
  for (const column of columns) {
    if (column.cell === 0 || (repeats && column.name === header[0])) blocks.push([]);
    blocks.at(-1)!.push(column);
  }
  return cellsChosen(header, timeColumn).length === 1 ? [columns] : blocks;
}

function checkTotals(
  { totals, lines, reasons }: Rows,
  { values, column, notices }: Series,
): Error | undefined {
  const sums = { all: 0, part: 0 };
  for (let row = 0; totals.size > 0 && row < values.length; row++) {
    const value = values[row]!;
    const total = totals.get(row);
    if (!total) {
      if (reasons.codes[row]) continue;
      sums.all += value || 0;
      sums.part += value || 0;
      continue;
    }
    const whole = values.reduce((sum, each, at) => (reasons.codes[at] ? sum : sum + (each || 0)), 0);
    const agrees = [whole, sums.part].some(
      (sum) => !(Math.abs(sum - value) > TOTAL_TOLERANCE * Math.abs(sum) + 0.01),
    );
    sums.part = 0;
    if (agrees) continue;
    const difference = `${value} in ${quoted(column)}, but the rows add up to ${Number(whole.toPrecision(7))}`;
    if (!total.isLabelled)
      return new GridlakeError(`this row has no time, and is no total: it has ${difference}`, {
        line: lines[row],
        fix: 'give it a time, or remove it',
      });
    notices.push(`the total on line ${lines[row]} is ${difference}: check that none is missing`);
  }
  return undefined;
}

/** Of several such columns, an amount's own is the next to its right. */
const beside = (amount: Column, columns: Column[]): Column | undefined =>
  columns.find(({ cell }) => cell > amount.cell) ?? columns.at(-1);

function seriesOf(table: Table, layout: Layout, rows: Rows, options: MeterOptions): Series[] {
  const log = jobLogOf(table.header);
  const { first, end } = layout;
  const { times, amounts, lines } = rows;
  const stamps = times.first.finish(options);
  const timing: Timing = {
    stamps,
    ends: times.end?.finish(options) ?? (times.isMonth ? monthLater(stamps) : undefined),
    sharesDate: !end || (end.time.kind === 'clock' && end.date === first.date),
    ordinals: times.ordinals,
    side: first.time.side ?? log?.side,
    zone: zoneIn(first.time.name) ?? zoneIn(first.date?.name ?? ''),
    lines,
  };
  if (!timing.zone) timing.checkZone = statedZoneCheck(timing, rows.texts, table.above);
  const above = readAbove(table.above);
  const hasIds = layout.labels.some(
    (column) => rows.texts.get(column)!.values.length > 1 + 0.9 * lines.length,
  );
  const marks = amounts.reduce((all, reader) => all | reader.marks, 0);
  return layout.amounts.flatMap((amount, at) => {
    const reader = amounts[at]!;
    const notices: string[] = [];
    reader.marks = marks;
    try {
      finishNumbers([reader], { ...table, notices }, lines, options);
    } catch (error) {
      if (!(error instanceof GridlakeError)) throw error;
      reader.failure ??= error;
    }
    reader.convert();
    const duration = beside(amount, layout.durations);
    const series: Series = {
      ...timing,
      lengths: duration && lengthsOf(duration, rows, table.header, stamps.times, options),
      column: amount.name,
      cell: amount.cell,
      word: amount.word,
      labels: [],
      meter: above.meter,
      topics: amount.topics,
      unitTexts: [amount.name, amount.unit, reader.unitText ?? ''],
      unitAbove: log && /energy/i.test(amount.name) ? log.unit : above.unit,
      multiplier: layout.multiplier,
      values: reader.values,
      notices,
    };
    series.failure = reader.failure ?? checkTotals(rows, series);
    series.isSessions =
      areSessions(series, hasIds) || (log !== undefined && (series.ends ?? series.lengths) !== undefined);
    series.isBills = hasIds && (timing.ends?.times[0] ?? NaN) - stamps.times[0]! >= SHORTEST_BILL;
    const reasons = series.isSessions
      ? withoutCountedRuns(series, rows, table.header, options)
      : rows.reasons;
    return splitRows(series, layout, beside(amount, layout.units), { ...rows, reasons }, above.topics);
  });
}

function rolesOf(all: Column[], layout: Layout): Source['columns'] {
  const { first, end, units, durations, meter, labels, amounts } = layout;
  const roles = {
    [first.time.kind === 'ordinal' ? 'number of the interval' : end ? 'start' : 'time']: [first.time],
    date: [first.date],
    end: [end?.time],
    'date of the end': [end?.date],
    unit: units,
    length: durations,
    meter: [meter],
    label: labels,
  };
  return all.map(({ name, cell }) => {
    const role = Object.entries(roles).find(([, columns]) => columns.some((column) => column?.cell === cell));
    return [name, amounts.some((column) => column.cell === cell) ? undefined : (role?.[0] ?? 'not used')];
  });
}

function checkNoneAbove({ above, header, cursor }: Table, { first, amounts }: Layout): void {
  const stray = above.findIndex(
    (row, at) =>
      row.length === header.length &&
      kindOfCell(row[(first.date ?? first.time).cell]!) === 'stamp' &&
      amounts.some(({ cell }) => isNumber(row[cell]!)) &&
      above[at - 1]?.length !== row.length,
  );
  if (stray >= 0)
    throw new GridlakeError(
      `this looks like a row of data, but the header only comes on line ${cursor.line}`,
      {
        line: stray + 1,
        fix: 'move the header above the rows',
        choices: [{ label: 'without the lines above the header', options: { headerRow: cursor.line } }],
      },
    );
}

/** A table's series, and those of the tables below it. */
export function readTable(found: Table, file: string, options: MeterOptions): Source[] {
  const sources: Source[] = [];
  const totals: LeftOut[] = [];
  for (
    let next: Table | undefined =
      options.headerRow !== 0 && isWide(found.header) ? asLong(found, totals) : found;
    next;
  ) {
    const table: Table = next;
    const { line } = table.cursor;
    const units = takeUnits(table, options);
    const sample = sampleOf(table, options);
    const source: Source = {
      file,
      line,
      series: [],
      columns: [],
      leftOut: totals.splice(0),
      notices: table.notices,
    };
    const blocks = blocksOf(columnsOf(table.header, units, sample), table.header, options);
    for (const names of blocks) {
      const layout = layoutOf(names, table.header, line, options);
      if (options.headerRow === undefined) checkNoneAbove(table, layout);
      const rows = readRows(
        table,
        layout,
        (row) => options.headerRow !== 0 && isLongHeader(row, options),
        options,
      );
      next = rows.next;
      if (next && rows.lines.length < 2) {
        // A summary, which is metadata for the table below it.
        next.above = [...table.above, table.header, ...sample];
        continue;
      }
      if (rows.lines.length === 0) continue;
      const above =
        blocks.length > 1
          ? table.above.map((row) => names.flatMap(({ cell }) => row[cell] ?? []))
          : table.above;
      source.series.push(...seriesOf({ ...table, above }, layout, rows, options));
      if (rows.passed > 0 && blocks.length === 1)
        source.leftOut.push({
          what: 'titles and notes',
          rows: rows.passed,
          reason: 'no time and no reading',
        });
      (source.unnamed ??= []).push(...layout.labels.filter(isUnnamedAmount).map(({ word }) => word));
      source.columns.push(...rolesOf(names, layout));
    }
    if (source.columns.length > 0) sources.push(source);
  }
  if (sources.length > 0) return sources;
  throw new GridlakeError('the table has a header but no rows', {
    line: found.cursor.line,
    fix: GET_IT_AGAIN,
  });
}
