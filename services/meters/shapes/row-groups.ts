import type { TextColumn } from '../../base/columns/batch.js';
import { DAY_MS, MINUTE_MS } from '../../base/durations.js';
import { GridlakeError } from '../../base/errors.js';
import { countryIn } from '../../table/country-names.js';
import { groupBy } from '../../base/group-by.js';
import { quoted } from '../../table/refusals.js';
import { pick, type Series } from '../series.js';
import { keepsRhythm } from '../../table/steps.js';
import type { Topic } from '../vocabulary.js';
import { hasAny, topicsOf } from '../words.js';
import type { Column } from './columns.js';
import type { Layout } from './layout.js';
import { kindOf, meaningOf, namesDevices } from './labels.js';
import type { Rows } from './rows.js';
import {
  areBunched,
  hasMostTimes,
  keepOwnClocks,
  repeatsIn,
  runSideBySide,
  sharedTimes,
  steadyStep,
  takeTurns,
} from './side-by-side.js';

const MOST_LABELS = 200;
/** No clock change repeats so large a share of the times. */
const MANY_REPEATS = 0.3;
/** Of a session, this says that it took energy. Elsewhere a charge may be money. */
const CHARGING = /^charg(e|ed|ing)$/i;
const NAMES_TOTAL = /total|sum|gesamt|totaal|da(il)?y|month/i;
export const merged = (a: number[], b: number[]): number[] => a.concat(b).sort((x, y) => x - y);

/** Splits each group by what its rows' cells mean. */
export function splitBy(
  groups: number[][],
  { codes, values }: TextColumn,
  meaning = (text: string): string => text,
): number[][] {
  const meanings = values.map((text) => meaning(text ?? ''));
  if (new Set(meanings.slice(codes.includes(0) ? 0 : 1)).size < 2) return groups;
  return groups.flatMap((rows) => [...groupBy(rows, (row) => meanings[codes[row]!]).values()]);
}

export interface Group {
  rows: number[];
  /** The cells that say what the rows are. */
  cells: string[];
  /** The columns that part them from other rows of the same times. */
  parting: Column[];
  /** Rows of another direction that lie in its gaps, and so show where its own end. */
  between?: number[];
  leftOut?: string;
}

/** Sets one column's rows apart by meter, direction, unit and whatever else shares their times. */
export class RowGroups {
  private readonly devices: Column[];
  private readonly sensors: Column[];
  private readonly labels: Column[];
  private readonly crowded = new WeakMap<number[], boolean>();

  constructor(
    private readonly whole: Series,
    private readonly layout: Layout,
    private readonly texts: Rows['texts'],
  ) {
    const valuesOf = (column: Column) => texts.get(column)!.values.filter((text) => text !== null);
    const few = layout.labels.filter((column) => valuesOf(column).length < MOST_LABELS);
    this.devices = whole.isSessions
      ? []
      : layout.labels.filter((column) => namesDevices(column, valuesOf(column)));
    this.sensors = whole.isSessions ? [] : few.filter(({ topics }) => topics.has('sensor'));
    const namesFlows = (column: Column) =>
      !/name|user/i.test(column.name) &&
      (column.topics.has('label') ||
        valuesOf(column).every(
          (text) => CHARGING.test(text) || hasAny(topicsOf(text), 'import', 'export', 'consumption'),
        ));
    this.labels = few.filter((column) =>
      whole.isSessions ? namesFlows(column) : !this.devices.includes(column),
    );
  }

  cellOf(column: Column | undefined, row: number): string {
    const text = column && this.texts.get(column)!;
    return text?.values[text.codes[row]!] ?? '';
  }

  split(all: number[][]): Group[] {
    for (const column of this.sensors) all = splitBy(all, this.texts.get(column)!);
    let apart = all.map((rows): Group => ({ rows, cells: [], parting: all.length > 1 ? this.sensors : [] }));
    if (this.whole.isSessions) return apart.flatMap((group) => this.byMeaning(group));
    const count = (column: Column) => this.texts.get(column)!.values.length;
    const labels = this.labels.toSorted((a, b) => count(a) - count(b));
    const partBy = (columns: Column[], groups: Group[], mostRepeats?: number) =>
      columns.reduce(
        (each, column) =>
          each.flatMap((group) => (group.leftOut ? group : this.byTimes(group, column, mostRepeats))),
        groups,
      );
    // One site's rows hide the gaps in another's, so what plainly parts them comes first.
    const sites = labels.filter(
      (column) => !this.texts.get(column)!.values.some((text) => meaningOf(text ?? '')),
    );
    apart = partBy(
      sites,
      partBy(this.devices, apart).flatMap((group) => this.withoutTotals(group)),
      0.02,
    );
    return partBy(
      labels,
      apart.flatMap((group) => (group.leftOut ? group : this.byMeaning(group))),
    );
  }

  meterOf({ rows, parting }: Group): string {
    const id = this.cellOf(this.layout.meter, rows[0]!).replace(/^['=]+|"/g, '');
    const devices = parting.filter((column) => this.devices.includes(column));
    return [id, ...devices.map((column) => this.cellOf(column, rows[0]!))].filter(Boolean).join('/');
  }

  whereOf(column: Column, row: number): string {
    return `${column.word}=${this.cellOf(column, row)}`;
  }

  /** The countries of these rows, by a column whose every cell is one. */
  countriesOf(rows: number[]): [code: string, where: string][] {
    const column = this.layout.labels.find((each) => {
      const cells = this.texts.get(each)!.values.slice(1);
      return (
        cells.length > 1 &&
        cells.every((text) => !/\d/.test(text!)) &&
        cells.every((text) => countryIn(text!))
      );
    });
    const samples = column ? new Map(rows.map((row) => [this.cellOf(column, row), row])) : [];
    return [...samples].flatMap(([text, row]) =>
      text ? [[countryIn(text)!, this.whereOf(column!, row)]] : [],
    );
  }

  /** The condition that keeps the commoner of two rows' kinds, if a label tells them apart. */
  tellApart(lines: number[]): string | undefined {
    const rows = lines.map((line) => this.whole.lines.indexOf(line));
    const [column] = this.labels
      .filter((each) => this.cellOf(each, rows[0]!) !== this.cellOf(each, rows[1]!))
      .sort((a, b) => this.texts.get(a)!.values.length - this.texts.get(b)!.values.length);
    if (!column) return undefined;
    const { codes } = this.texts.get(column)!;
    const count = (row: number) => codes.filter((code) => code === codes[row]).length;
    const [row] = rows.sort((a, b) => count(b) - count(a)) as [number];
    return count(row) > Math.max(1, codes.length / 10) ? this.whereOf(column, row) : undefined;
  }

  private timesOf(rows: number[]): Float64Array {
    const { stamps, ordinals } = this.whole;
    const times = pick(stamps.times, rows);
    return ordinals ? times.map((time, at) => time + ordinals[rows[at]!]! * 5 * MINUTE_MS) : times;
  }

  /** Rows of one kind that fill each other's gaps are one series, whatever their labels say. */
  private byMeaning(all: Group): Group[] {
    let parts = [all.rows];
    const telling = this.labels.filter(({ topics }) => !topics.has('activity'));
    for (const column of telling) parts = splitBy(parts, this.texts.get(column)!, meaningOf);
    const found = parts.map((rows): Group => {
      const cells = telling.flatMap((column) => {
        const text = this.cellOf(column, rows[0]!);
        if (this.whole.isSessions && CHARGING.test(text)) return [];
        return this.sensors.includes(column) || meaningOf(text) ? [text] : [];
      });
      return { ...all, rows, cells };
    });
    const says = ({ cells }: Group, ...topics: Topic[]) =>
      cells.some((text) => hasAny(topicsOf(text), ...topics));
    const isPlain = (group: Group) => !says(group, 'notEnergy', 'onSite', 'otherFuel', 'generation');
    const hasLoadLabel = found.length === 1 || found.some((group) => says(group, 'import', 'consumption'));
    const kind = (cells: string[]) => kindOf(cells, hasLoadLabel);
    const share = (a: Group, b: Group) =>
      !this.whole.isSessions && sharedTimes(this.timesOf(a.rows), this.timesOf(b.rows)) > 0.5;
    const groups: Group[] = [];
    const banded = new Set<Group>();
    for (const part of found.toSorted((a, b) => Number(isPlain(b)) - Number(isPlain(a)))) {
      const host = groups.find((group) => kind(group.cells) === kind(part.cells) && !share(group, part));
      if (!host) groups.push(part);
      else banded.add(Object.assign(host, { rows: merged(host.rows, part.rows) }));
    }
    // Alone, a label such as "Maximum" does not overrule the column's name.
    const [only, other] = groups as [Group, Group?];
    if (!other && says(only, 'notEnergy', 'onSite') && !says(only, 'sun')) banded.add(only);
    for (const group of this.sensors[0] ? [] : banded)
      group.cells = group.cells.filter(
        (text) => kind([text]) || (topicsOf(text).has('import') && !topicsOf(text).has('notEnergy')),
      );
    const flows = this.whole.ends ? [] : groups.filter((group) => ['', 'given'].includes(kind(group.cells)));
    if (
      flows.length === 2 &&
      !this.whole.isSessions &&
      sharedTimes(this.timesOf(flows[0]!.rows), this.timesOf(flows[1]!.rows)) === 0
    )
      flows.forEach((group, at) => (group.between = flows[1 - at]!.rows));
    if (groups.length > flows.length && this.areOneRhythm(groups))
      for (const group of groups)
        group.between = groups.flatMap((each) => (each === group ? [] : each.rows)).sort((a, b) => a - b);
    for (const group of groups) group.cells.push(...all.cells);
    return groups.sort((a, b) => a.rows[0]! - b.rows[0]!);
  }

  /** Whether the groups take turns in one steady series of times, so that a row ends where another's begins. */
  private areOneRhythm(groups: Group[]): boolean {
    if (groups.length < 2 || this.whole.ends || this.whole.isSessions) return false;
    const times = this.timesOf(groups.map(({ rows }) => rows).reduce(merged));
    const ofGroups = groups.map(({ rows }) => this.timesOf(rows));
    return repeatsIn(times) === 0 && steadyStep(times) > 0 && runSideBySide(ofGroups);
  }

  /** A few rows with a label of their own that add up to all the others are their totals. */
  private withoutTotals(group: Group): Group[] {
    const sumOf = (rows: number[]) => rows.reduce((sum, row) => sum + (this.whole.values[row] || 0), 0);
    for (const column of this.labels) {
      if (!this.texts.get(column)!.values.some((text) => NAMES_TOTAL.test(text ?? ''))) continue;
      const half = sumOf(group.rows) / 2;
      const totals = splitBy([group.rows], this.texts.get(column)!).find(
        (rows) => rows.length * 20 <= group.rows.length && Math.abs(sumOf(rows) - half) < half * 0.002,
      );
      const text = totals && this.cellOf(column, totals[0]!);
      if (!totals || meaningOf(text!) || !NAMES_TOTAL.test(text!)) continue;
      const rest = new Set(totals);
      return [
        { ...group, rows: group.rows.filter((row) => !rest.has(row)) },
        { ...group, rows: totals, cells: [text!], leftOut: 'a total of other rows' },
      ];
    }
    return [group];
  }

  /** Whether the rows could be those of several series. It spares a long log a test of each column. */
  private isCrowded(rows: number[]): boolean {
    if (!this.crowded.has(rows)) {
      const times = this.timesOf(rows);
      this.crowded.set(
        rows,
        repeatsIn(times) > MANY_REPEATS || areBunched(times, MOST_LABELS) || !steadyStep(times),
      );
    }
    return this.crowded.get(rows)!;
  }

  private byTimes(group: Group, column: Column, mostRepeats = MANY_REPEATS): Group[] {
    const text = this.texts.get(column)!;
    const isDevice = this.devices.includes(column);
    if (text.values.length <= 2 && !text.codes.includes(0)) return [group];
    if (!isDevice && !this.isCrowded(group.rows)) return [group];
    const parts = splitBy([group.rows], text);
    // A bill's own id makes it no series.
    if (parts.length < 2 || (this.whole.isBills && parts.length === group.rows.length)) return [group];
    const [times, ofParts] = [this.timesOf(group.rows), parts.map((rows) => this.timesOf(rows))];
    const codes = () => group.rows.map((row) => text.codes[row]!);
    const isParted = isDevice
      ? runSideBySide(ofParts)
      : (repeatsIn(times) > MANY_REPEATS &&
          ofParts.every((each) => repeatsIn(each) <= mostRepeats) &&
          ofParts.some((each) => hasMostTimes(each, times))) ||
        (!keepsRhythm(times) &&
          (keepOwnClocks(times, ofParts) ||
            (takeTurns(codes(), parts.length) && areBunched(times, parts.length))));
    if (!isParted) return [group];
    if (
      column.kind === 'ordinal' &&
      parts.length >= 23 &&
      !isDevice &&
      times.every((time) => time % DAY_MS === 0)
    )
      throw new GridlakeError(`each day has ${parts.length} rows, and no time of day`, {
        fix: 'if they are numbered intervals, name their column with --time-column',
        choices: [{ label: `numbered by ${quoted(column.name)}`, options: { timeColumn: column.word } }],
      });
    return parts.map((rows) => ({
      ...group,
      rows,
      between: undefined,
      parting: [...group.parting, column],
      cells: isDevice ? group.cells : [...new Set([...group.cells, this.cellOf(column, rows[0]!)])],
    }));
  }
}
