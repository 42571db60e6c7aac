// The lake's rows are sorted by zone and time, so those of a group lie together and are added up in one tight loop.
import { type Batch, type TextColumn, toColumn } from '../../base/columns/batch.js';
import { concat, endOfText, numbersOf, take } from '../../base/columns/reshape.js';
import type { PartFile } from '../../lake/read-part.js';
import { byCalendar, scanHours, type Stretch } from '../../lake/stretches.js';
import { HOUR_MS } from '../../base/durations.js';
import type { Task } from '../../base/threads.js';
import { addYearAndMonth, isDerived } from '../job/datasets.js';
import type { RowFilter } from '../../lake/scope.js';

export interface RunsWanted {
  file: PartFile;
  /** A run is hours in a row that agree in these: texts, `year` and `month`. Its `datetime` is the first. */
  constants: readonly string[];
  measures: readonly string[];
  /** `count` and `sum`, and then perhaps `min` and `max`, which take twice as long. */
  totals: readonly string[];
  filter: RowFilter;
  /** A new run starts at each of these times, which are in order. */
  cuts: readonly number[];
}

const textsOf = (constants: readonly string[]): string[] =>
  constants.filter((name) => name !== 'zone' && name !== 'datetime' && !isDerived(name));

function runsOf(batch: Batch, stretches: Stretch[], { constants, filter, cuts }: RunsWanted): Stretch[] {
  const { only, period } = filter;
  const texts = textsOf(constants).map((name) => (batch.columns[name] as TextColumn).codes);
  function split({ start, end, zone, first }: Stretch): Stretch[] {
    const rowAt = (time: number): number => start + Math.ceil((time - first) / HOUR_MS);
    const limit = Math.min(end, rowAt(period?.until ?? Infinity));
    const runs: Stretch[] = [];
    for (let row = Math.max(start, rowAt(period?.from ?? -Infinity)), cut; row < limit; row = cut) {
      const time = first + (row - start) * HOUR_MS;
      cut = Math.min(limit, rowAt(cuts.find((each) => each > time) ?? Infinity));
      for (const codes of texts) cut = endOfText(codes, row, cut);
      runs.push({ start: row, end: cut, zone, first: time });
    }
    return runs;
  }
  return stretches
    .filter(({ zone }) => only?.values.includes(zone) ?? true)
    .flatMap(split)
    .flatMap((run) => byCalendar(run, constants.includes('month') ? 'month' : 'year'));
}

function addUp(values: Float64Array, start: number, end: number, withExtremes: boolean): number[] {
  let sum = 0;
  let min = Infinity;
  let max = -Infinity;
  let row = start;
  // Four at a time until the first blank, since each addition must wait for the one before.
  for (; row + 3 < end; row += 4) {
    const a = values[row]!;
    const b = values[row + 1]!;
    const c = values[row + 2]!;
    const d = values[row + 3]!;
    const four = a + b + (c + d);
    if (four !== four) break;
    sum += four;
    if (!withExtremes) continue;
    if (a < min || b < min || c < min || d < min) min = Math.min(a, b, c, d);
    if (a > max || b > max || c > max || d > max) max = Math.max(a, b, c, d);
  }
  let count = row - start;
  for (; row < end; row++) {
    const value = values[row]!;
    if (value !== value) continue;
    count++;
    sum += value;
    if (value < min) min = value;
    if (value > max) max = value;
  }
  return count > 0 ? [count, sum, min, max] : [0, NaN, NaN, NaN];
}

function totalsOf(batch: Batch, runs: Stretch[], { measures, totals }: RunsWanted): Batch {
  const starts = runs.map(({ start }) => start);
  const { length, columns } = take(batch, starts);
  columns.zone = toColumn('string', length, (run) => runs[run]!.zone);
  columns.datetime = new Float64Array(runs.map(({ first }) => first));
  columns.count_rows = new Float64Array(runs.map(({ start, end }) => end - start));
  addYearAndMonth({ length, columns });
  const withExtremes = totals.includes('min');
  for (const name of measures) {
    const values = numbersOf(batch, name);
    const sums = runs.map(({ start, end }) => addUp(values, start, end, withExtremes));
    totals.forEach(
      (total, at) => (columns[`${total}_${name}`] = new Float64Array(sums.map((sum) => sum[at]!))),
    );
  }
  return { length, columns };
}

/** A row for each run: its constants, `count_rows`, and each total of each measure, as in `sum_cfe`. */
export const runsTask: Task<RunsWanted, Batch> = {
  module: import.meta.url,
  name: 'runsTask',
  async run(wanted) {
    const { file, constants, measures } = wanted;
    const totals: Batch[] = [];
    for await (const { batch, stretches } of scanHours(file, [...textsOf(constants), ...measures])) {
      totals.push(totalsOf(batch, runsOf(batch, stretches, wanted), wanted));
    }
    return concat(totals);
  },
};
