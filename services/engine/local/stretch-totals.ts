// The lake's rows are sorted by zone and time, so those of a group lie together and are added up in one tight loop.
import { type Batch, type TextColumn, toColumn } from '../../columns/batch.js';
import { concat, numbersOf, take } from '../../columns/reshape.js';
import type { PartFile } from '../../lake/read-part.js';
import { byCalendar, scanHours, type Stretch } from '../../lake/stretches.js';
import { HOUR_MS } from '../../runtime/durations.js';
import type { Task } from '../../runtime/threads.js';
import { addYearAndMonth, isDerived } from '../job/datasets.js';
import type { RowFilter } from '../session/job-inputs.js';

export interface RunsWanted {
  file: PartFile;
  /** A run is hours in a row that agree in these: texts, `year` and `month`. Its `datetime` is the first. */
  constants: readonly string[];
  measures: readonly string[];
  filter: RowFilter;
  /** A new run starts at each of these times, which are in order. */
  cuts: readonly number[];
}

const textsOf = (constants: readonly string[]): string[] =>
  constants.filter((name) => name !== 'zone' && name !== 'datetime' && !isDerived(name));

function endOfText(codes: Uint32Array, start: number, limit: number): number {
  const code = codes[start];
  let end = start + 1;
  while (end < limit && codes[end] === code) end++;
  return end;
}

function* runsOf(
  batch: Batch,
  stretches: Stretch[],
  { constants, filter, cuts }: RunsWanted,
): Generator<Stretch> {
  const { only, period } = filter;
  const texts = textsOf(constants).map((name) => (batch.columns[name] as TextColumn).codes);
  for (const stretch of stretches.filter(({ zone }) => only?.values.includes(zone) ?? true)) {
    for (const { start, end, zone, first } of byCalendar(
      stretch,
      constants.includes('month') ? 'month' : 'year',
    )) {
      const rowAt = (time: number): number => start + Math.ceil((time - first) / HOUR_MS);
      const limit = Math.min(end, rowAt(period?.until ?? Infinity));
      for (let row = Math.max(start, rowAt(period?.from ?? -Infinity)), cut; row < limit; row = cut) {
        const time = first + (row - start) * HOUR_MS;
        cut = Math.min(limit, rowAt(cuts.find((each) => each > time) ?? Infinity));
        for (const codes of texts) cut = endOfText(codes, row, cut);
        yield { start: row, end: cut, zone, first: time };
      }
    }
  }
}

export const TOTALS = ['count', 'sum', 'min', 'max'];

function addUp(values: Float64Array, start: number, end: number): number[] {
  let count = 0;
  let sum = 0;
  let min = Infinity;
  let max = -Infinity;
  for (let row = start; row < end; row++) {
    const value = values[row]!;
    if (value !== value) continue;
    count++;
    sum += value;
    if (value < min) min = value;
    if (value > max) max = value;
  }
  return count > 0 ? [count, sum, min, max] : [0, NaN, NaN, NaN];
}

function totalsOf(batch: Batch, runs: Stretch[], measures: readonly string[]): Batch {
  const totals = take(
    batch,
    runs.map(({ start }) => start),
  );
  const { length, columns } = totals;
  columns.zone = toColumn('string', length, (run) => runs[run]!.zone);
  columns.datetime = toColumn('double', length, (run) => runs[run]!.first);
  columns.count_rows = toColumn('double', length, (run) => runs[run]!.end - runs[run]!.start);
  addYearAndMonth(totals);
  for (const name of measures) {
    const sums = runs.map(({ start, end }) => addUp(numbersOf(batch, name), start, end));
    TOTALS.forEach(
      (total, at) => (columns[`${total}_${name}`] = toColumn('double', length, (run) => sums[run]![at])),
    );
  }
  return totals;
}

/** A row for each run: its constants, `count_rows`, and `count_`, `sum_`, `min_` and `max_` of each measure. */
export const runsTask: Task<RunsWanted, Batch> = {
  module: import.meta.url,
  name: 'runsTask',
  async run(wanted) {
    const { file, constants, measures } = wanted;
    const totals: Batch[] = [];
    for await (const { batch, stretches } of scanHours(file, [...textsOf(constants), ...measures])) {
      totals.push(totalsOf(batch, [...runsOf(batch, stretches, wanted)], measures));
    }
    return concat(totals);
  },
};
