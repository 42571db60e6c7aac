import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Batch, Column } from '../../base/columns/batch.js';
import { concat, numbersOf, take } from '../../base/columns/reshape.js';
import { HOUR_MS, hourOf } from '../../base/durations.js';
import { sha256 } from '../../base/hash.js';
import type { Zones } from '../country.js';
import { type HourlyLayer, MEASURES } from '../datasets.js';
import { pack, toPlain } from '../packed.js';
import type { HourCounts, PartChange, Undo } from './log.js';

const MOST_ROWS_IN_LOG = 200;

/** How one year of one zone differs between two states. */
export interface YearChange {
  zone: string;
  year: number;
  /** The first of its hours that differs. */
  first: number;
  /** Less the hours removed. */
  added: number;
  removed: number;
  /** Hours in which a measure differs, or in `day_ahead` anything. */
  revised: number;
  /** Of the direct intensity, in hours that have one in both states: the sum of the changes, and the largest. */
  shift: number;
  largest: number | null;
  /** The sum of the year's direct intensities before, where they changed. */
  totalBefore?: number;
  /** Measured hours that are now estimates. */
  nowEstimated: number;
  /** The first and last of the earlier hours in which anything differs, descriptions included. */
  replaced?: { first: number; last: number };
}

const NO_ROWS: Batch = { length: 0, columns: { datetime: new Float64Array(0) } };

export const sumOf = (values: Float64Array): number => values.reduce((sum, value) => sum + value, 0);

/** The direct intensities that a zone has in a year. */
export function intensitiesIn(rows: Batch, year: number): Float64Array {
  const [times, from, until] = [numbersOf(rows, 'datetime'), Date.UTC(year, 0), Date.UTC(year + 1, 0)];
  return numbersOf(rows, 'carbon_intensity').filter(
    (value, row) => value >= 0 && times[row]! >= from && times[row]! < until,
  );
}

function sameCell(a: Column | undefined, b: Column | undefined): (row: number, other: number) => boolean {
  if (a instanceof Float64Array && b instanceof Float64Array)
    return (row, other) => a[row] === b[other] || (Number.isNaN(a[row]) && Number.isNaN(b[other]));
  if (a instanceof Float64Array) return (row) => Number.isNaN(a[row]);
  if (b instanceof Float64Array) return (_, other) => Number.isNaN(b[other]);
  const text = (column: Column | undefined, row: number) =>
    column && !(column instanceof Float64Array) ? column.values[column.codes[row]!] : null;
  return (row, other) => text(a, row) === text(b, other);
}

/** The first row after those of the hour that starts at `hour`. */
function endOfHour(times: Float64Array, row: number, hour: number): number {
  while (row < times.length && times[row]! < hour + HOUR_MS) row++;
  return row;
}

/** An hour changes as a whole, however many rows it has. */
function compareZone(zone: string, before: Batch, after: Batch) {
  const [was, is] = [numbersOf(before, 'datetime'), numbersOf(after, 'datetime')];
  const same = (names: readonly string[]) =>
    names.map((name) => sameCell(before.columns[name], after.columns[name]));
  const [measures, all] = [same(MEASURES), same(Object.keys({ ...before.columns, ...after.columns }))];
  const years: YearChange[] = [];
  const added: [number, number][] = [];
  const replaced: number[] = [];
  let yearEnd = -Infinity;
  function yearOf(time: number): YearChange {
    if (time < yearEnd) return years.at(-1)!;
    const year = new Date(time).getUTCFullYear();
    yearEnd = Date.UTC(year + 1, 0);
    years.push({
      zone,
      year,
      first: time,
      added: 0,
      removed: 0,
      revised: 0,
      shift: 0,
      largest: null,
      nowEstimated: 0,
    });
    return years.at(-1)!;
  }

  function isSameHour(old: number, row: number, rows: number): boolean {
    for (let next = 0; next < rows; next++)
      if (!all.every((isSame) => isSame(old + next, row + next))) return false;
    return true;
  }
  function noteRevision(year: YearChange, old: number, row: number): void {
    if (!measures.every((isSame) => isSame(old, row))) year.revised++;
    const shift = numbersOf(after, 'carbon_intensity')[row]! - numbersOf(before, 'carbon_intensity')[old]!;
    if (Number.isNaN(shift)) return;
    year.shift += shift;
    year.largest = Math.max(year.largest ?? 0, Math.abs(shift));
    if (numbersOf(before, 'estimated')[old] !== 1 && numbersOf(after, 'estimated')[row] === 1)
      year.nowEstimated++;
  }

  for (let old = 0, row = 0; old < was.length || row < is.length;) {
    const hour = hourOf(
      Math.min(old < was.length ? was[old]! : Infinity, row < is.length ? is[row]! : Infinity),
    );
    const oldEnd = endOfHour(was, old, hour);
    const rowEnd = endOfHour(is, row, hour);
    if (oldEnd === old) {
      yearOf(hour).added++;
      const run = added.at(-1);
      if (run?.[1] === hour / HOUR_MS - 1) run[1]++;
      else added.push([hour / HOUR_MS, hour / HOUR_MS]);
    } else if (oldEnd - old !== rowEnd - row || !isSameHour(old, row, oldEnd - old)) {
      const year = yearOf(hour);
      (year.replaced ??= { first: hour, last: hour }).last = hour;
      for (let each = old; each < oldEnd; each++) replaced.push(each);
      if (rowEnd === row) {
        year.added--;
        year.removed++;
      } else if (after.columns.carbon_intensity) noteRevision(year, old, row);
      else if (after.columns.price_eur_mwh) year.revised++;
    }
    old = oldEnd;
    row = rowEnd;
  }
  for (const year of years) if (year.shift !== 0) year.totalBefore = sumOf(intensitiesIn(before, year.year));
  return { years, added, replaced };
}

/** How a country's zones differ, and the hours and rows that it takes to go back. */
export function compareZones(before: Zones, after: Zones) {
  const years: YearChange[] = [];
  const added: NonNullable<Undo['added']> = {};
  const replaced: Batch[] = [];
  for (const zone of [...new Set([...before.keys(), ...after.keys()])].sort()) {
    const [old = NO_ROWS, rows = NO_ROWS] = [before.get(zone), after.get(zone)];
    if (old === rows) continue;
    const found = compareZone(zone, old, rows);
    years.push(...found.years);
    if (found.added.length > 0) added[zone] = found.added;
    if (found.replaced.length > 0) replaced.push(take(old, found.replaced));
  }
  return { years, added, replaced };
}

/** Replaced rows in the form that the log keeps. Many go to a file in `folder`. */
export function keptRows(
  rows: Batch,
  folder: string,
  part: string,
): { rows: Undo['rows']; rowsFile?: string } {
  if (rows.length <= MOST_ROWS_IN_LOG) return { rows: toPlain(rows) };
  const [content, rowsFile] = [pack(toPlain(rows)), join(folder, `undo-${part}`)];
  writeFileSync(rowsFile, content);
  return { rows: sha256(content), rowsFile };
}

/** The log's entry for a country, or none if its rows are the same. */
export function countryChange(
  dataset: HourlyLayer,
  country: string,
  before: Zones,
  after: Zones,
  folder: string,
): { change?: PartChange; years: YearChange[] } {
  const { years, added, replaced } = compareZones(before, after);
  if (years.length === 0) return { years };
  const { rows, rowsFile } =
    replaced.length > 0 ? keptRows(concat(replaced), folder, `${dataset}.${country}`) : {};
  const total = (name: keyof HourCounts): number => years.reduce((sum, year) => sum + year[name], 0);
  const change = {
    dataset,
    part: country,
    added: total('added'),
    revised: total('revised'),
    removed: total('removed'),
    undo: { added, rows },
    rowsFile,
  };
  return { change: { ...change, years: [...new Set(years.map(({ year }) => year))] }, years };
}

/** The log's entry for a list of plants that replaces another, or none. Plants have no years, so they count as year 0. */
export function plantsChange(part: string, before: Batch | undefined, folder: string): PartChange {
  const { rows, rowsFile } = before ? keptRows(before, folder, part) : {};
  return { dataset: 'plants', part, years: [0], added: 0, revised: 0, undo: { rows }, rowsFile };
}
