import type { TextColumn } from '../../columns/batch.js';
import { GridlakeError } from '../../runtime/errors.js';
import { finishNumbers } from '../../table/numbers.js';
import { GET_IT_AGAIN, quoted } from '../../table/refusals.js';
import type { Table } from '../../table/table.js';
import type { MeterOptions } from '../meter-options.js';
import type { Series, Source, Timing } from '../series.js';
import { unitIn } from '../units.js';
import { hasAny, topicsOf } from '../words.js';
import { readAbove, zoneIn } from './above.js';
import { isNumber, kindOfCell, lengthIn } from './cell-kinds.js';
import { type Column, isLongHeader, type Layout, layoutOf } from './columns.js';
import { splitRows } from './row-groups.js';
import { readRows, type Rows } from './rows.js';
import { asLong, isWide } from './wide.js';

const SAMPLE_ROWS = 120;
/** Rows are rounded one by one, and a total only once. */
const TOTAL_TOLERANCE = 0.005;

function sampleOf(table: Table, options: MeterOptions): string[][] {
  const rows: string[][] = [];
  for (const cursor = table.cursor.rest(); rows.length < SAMPLE_ROWS && cursor.next();) {
    const row = cursor.texts();
    if (!row.some((text) => /^\d/.test(text)) && isLongHeader(row, options)) break;
    rows.push(row);
  }
  return rows;
}

/** Tables that stand side by side start with the same column of times. */
function blocksOf(header: string[]): [string, number][][] {
  const blocks: [string, number][][] = [];
  const repeats = hasAny(topicsOf(header[0]!), 'time', 'start');
  header.forEach((name, cell) => {
    if (cell === 0 || (repeats && name === header[0])) blocks.push([]);
    blocks.at(-1)!.push([name, cell]);
  });
  return blocks;
}

function checkTotals({ totals, lines }: Rows, { values, column, notices }: Series): Error | undefined {
  const sums = { all: 0, part: 0 };
  for (let row = 0; totals.size > 0 && row < values.length; row++) {
    const value = values[row]!;
    const total = totals.get(row);
    if (!total) {
      sums.all += value || 0;
      sums.part += value || 0;
      continue;
    }
    const whole = values.reduce((sum, each, at) => (totals.has(at) ? sum : sum + (each || 0)), 0);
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

function lengthsOf({ codes, values }: TextColumn): Float64Array {
  const lengths = values.map((text) => lengthIn(text ?? ''));
  return Float64Array.from(codes, (code) => lengths[code]!);
}

function seriesOf(table: Table, layout: Layout, rows: Rows, options: MeterOptions): Series[] {
  const { first, end } = layout;
  const { times, amounts, lines } = rows;
  const timing: Timing = {
    stamps: times.first.finish(options),
    ends: times.end?.finish(options),
    sharesDate: !end || (end.time.kind === 'clock' && end.date === first.date),
    ordinals: times.ordinals,
    side: first.time.side,
    zone: zoneIn(first.time.name) ?? zoneIn(first.date?.name ?? ''),
    lines,
  };
  const above = readAbove(table.above);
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
    const [unit, duration] = [unitIn(amount.name), beside(amount, layout.durations)];
    const series: Series = {
      ...timing,
      lengths: duration && lengthsOf(rows.texts.get(duration)!),
      column: amount.name,
      labels: [],
      meter: above.meter,
      topics: amount.topics,
      units: unit ? [unit] : [],
      unitAbove: above.unit,
      values: reader.values,
      notices,
    };
    series.failure = reader.failure ?? checkTotals(rows, series);
    return splitRows(series, layout, beside(amount, layout.units), rows, above.topics);
  });
}

function rolesOf(names: [string, number][], layout: Layout): Source['columns'] {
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
  return names
    .filter(([name]) => name !== '')
    .map(([name, cell]) => {
      const role = Object.entries(roles).find(([, columns]) =>
        columns.some((column) => column?.cell === cell),
      );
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
      { line: stray + 1, fix: 'move the header above the rows' },
    );
}

/** A table's series, and those of the tables below it. */
export function readTable(found: Table, file: string, options: MeterOptions): Source[] {
  const sources: Source[] = [];
  for (let next: Table | undefined = isWide(found.header) ? asLong(found) : found; next;) {
    const table: Table = next;
    const { line } = table.cursor;
    const sample = sampleOf(table, options);
    const source: Source = { file, line, series: [], columns: [], notices: table.notices };
    const blocks = blocksOf(table.header);
    for (const names of blocks) {
      const layout = layoutOf(names, sample, line, options);
      checkNoneAbove(table, layout);
      const rows = readRows(table, layout, (row) => isLongHeader(row, options), options);
      next = rows.next;
      if (next && rows.lines.length < 2) {
        // A summary, which is metadata for the table below it.
        next.above = [...table.above, table.header, ...sample];
        continue;
      }
      if (rows.lines.length === 0) continue;
      const above =
        blocks.length > 1
          ? table.above.map((row) => names.flatMap(([, cell]) => row[cell] ?? []))
          : table.above;
      source.series.push(...seriesOf({ ...table, above }, layout, rows, options));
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
