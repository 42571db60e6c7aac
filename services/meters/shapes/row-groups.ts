import type { TextColumn } from '../../columns/batch.js';
import { shellWord } from '../../runtime/words.js';
import { badCell } from '../../table/refusals.js';
import { UNITS } from '../meter-options.js';
import { pick, type Series, withRows } from '../series.js';
import { keepsRhythm } from '../steps.js';
import { unitIn } from '../units.js';
import type { Topic } from '../vocabulary.js';
import { hasAny, topicsOf } from '../words.js';
import { BLANK, isNumber } from './cell-kinds.js';
import type { Column, Layout } from './columns.js';
import type { Rows } from './rows.js';
import { repeatsTimes, runSideBySide, shareTimes, takeTurns } from './side-by-side.js';

const MOST_LABELS = 200;
/** More numbers than a machine has devices are a measurement. */
const MOST_INDEXES = 64;
const FLOWS: Topic[] = ['import', 'export', 'consumption', 'generation', 'onSite', 'net', 'grid'];
const TELLING: Topic[] = [...FLOWS, 'otherFuel', 'notEnergy'];

/** Splits each group by what its rows' cells mean. */
function splitBy(
  groups: number[][],
  { codes, values }: TextColumn,
  meaning = (text: string): string => text,
): number[][] {
  const meanings = values.map((text) => meaning(text ?? ''));
  if (new Set(meanings.slice(codes.includes(0) ? 0 : 1)).size < 2) return groups;
  return groups.flatMap((rows) => {
    const parts = new Map<string, number[]>();
    for (const row of rows) {
      const key = meanings[codes[row]!]!;
      if (!parts.get(key)?.push(row)) parts.set(key, [row]);
    }
    return [...parts.values()];
  });
}

const meaningOf = (text: string): string => {
  const topics = topicsOf(text);
  return [...TELLING.filter((topic) => topics.has(topic)), unitIn(text) ?? []].flat().join();
};

/** What labels say beyond doubt. Their other words may be those of a tariff's band, or of what was running. */
function kindOf(cells: string[]): string {
  const topics = new Set(cells.flatMap((text) => [...topicsOf(text)]));
  const says = (words: RegExp) => cells.some((text) => words.test(text));
  const isGiven = hasAny(topics, 'export', 'generation') || says(/^(solar|pv)$/i);
  const isOther = topics.has('otherFuel') && !says(/(hot|warm).?wa|therm[ao]/i);
  return [isGiven && 'given', (isOther || says(/rea[ckt]+tiv|blind|kvar/i)) && 'other', ...cells.map(unitIn)]
    .filter(Boolean)
    .join();
}

/** A cell's direction beats a column's "usage", but not its "import" or "export". Lines above come last. */
function joinTopics(column: Set<Topic>, cells: Set<Topic>, above: Topic[]): Set<Topic> {
  const without = (topics: Set<Topic>) => [...topics].filter((topic) => !FLOWS.includes(topic));
  if (hasAny(column, 'import', 'export', 'generation', 'onSite'))
    return new Set([...column, ...without(cells)]);
  if (hasAny(cells, ...FLOWS)) {
    // A meter's rows of "solar" are what it gave to the grid.
    const solar: Topic[] = cells.has('onSite') && !hasAny(cells, 'sensor', 'branch') ? ['generation'] : [];
    return new Set(
      [...without(column), ...cells, ...solar].filter((topic) => topic !== 'onSite' || !solar[0]),
    );
  }
  return new Set([
    ...column,
    ...cells,
    ...above.filter((topic) => topic === 'otherFuel' || !hasAny(column, ...FLOWS)),
  ]);
}

function namesDevices({ name, topics }: Column, values: string[]): boolean {
  if (!topics.has('device')) return false;
  // "gpu" may be how busy it is.
  if (/^[cg]pu$/i.test(name) && values.every(isNumber))
    return values.every(
      (text) => /^\d+$/.test(text) && Number(text) <= Math.min(MOST_INDEXES, 8 + values.length),
    );
  // "Solar" says what is measured, but "grid-2" is only a name.
  return values.every(
    (text) => !meaningOf(text) || (/\d/.test(text) && !hasAny(topicsOf(text), 'import', 'export')),
  );
}

interface Group {
  rows: number[];
  /** The cells that say what the rows are. */
  cells: string[];
  /** The columns that part them from other rows of the same times. */
  parting: Column[];
  /** Their labels name a band or a state, and not what is measured. */
  isBanded?: boolean;
}

/** Sets one column's rows apart by meter, direction, unit and whatever else shares their times. */
class RowGroups {
  private readonly devices: Column[];
  private readonly sensors: Column[];
  private readonly labels: Column[];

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
    // The name of a job says nothing of its energy.
    const namesFlows = (column: Column) =>
      !/job|run|project|name|user|task/i.test(column.name) &&
      (column.topics.has('label') ||
        valuesOf(column).every((text) => hasAny(topicsOf(text), 'import', 'export', 'consumption')));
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
    let groups = all.flatMap((rows) => this.byMeaning(rows));
    if (this.whole.isSessions) return groups;
    const count = (column: Column) => this.texts.get(column)!.values.length;
    for (const column of [...this.devices, ...this.labels.toSorted((a, b) => count(a) - count(b))])
      groups = groups.flatMap((group) => this.byTimes(group, column));
    return groups;
  }

  meterOf({ rows, parting }: Group): string {
    const id = this.cellOf(this.layout.meter, rows[0]!).replace(/^['=]+|"/g, '');
    const devices = parting.filter((column) => this.devices.includes(column));
    return [id, ...devices.map((column) => this.cellOf(column, rows[0]!))].filter(Boolean).join('/');
  }

  whereOf(column: Column, row: number): string {
    const name = column.word === String(column.cell + 1) ? column.word : column.name;
    return `--where ${shellWord(`${name}=${this.cellOf(column, row)}`)}`;
  }

  /** The flag that keeps the commoner of two rows' kinds, if a label tells them apart. */
  tellApart(lines: number[]): string | undefined {
    const rows = lines.map((line) => this.whole.lines.indexOf(line));
    const [column] = this.labels
      .filter((each) => this.cellOf(each, rows[0]!) !== this.cellOf(each, rows[1]!))
      .sort((a, b) => this.texts.get(a)!.values.length - this.texts.get(b)!.values.length);
    if (!column) return undefined;
    const { codes } = this.texts.get(column)!;
    const count = (row: number) => codes.filter((code) => code === codes[row]).length;
    return this.whereOf(column, count(rows[0]!) > count(rows[1]!) ? rows[0]! : rows[1]!);
  }

  private timesOf(rows: number[]): Float64Array {
    const { stamps, ordinals } = this.whole;
    const times = pick(stamps.times, rows);
    return ordinals ? times.map((time, at) => time + ordinals[rows[at]!]! * 1000) : times;
  }

  /** Rows of one kind that fill each other's gaps are one series, whatever their labels say. */
  private byMeaning(all: number[]): Group[] {
    let parts = [all];
    for (const column of this.labels) parts = splitBy(parts, this.texts.get(column)!, meaningOf);
    const found = parts.map((rows): Group => {
      const cells = this.labels.flatMap((column) => {
        const text = this.cellOf(column, rows[0]!);
        return this.sensors.includes(column) || meaningOf(text) ? [text] : [];
      });
      return { rows, cells, parting: [] };
    });
    const isPlain = ({ cells }: Group) =>
      !cells.some((text) => hasAny(topicsOf(text), 'notEnergy', 'onSite', 'otherFuel'));
    const share = (a: Group, b: Group) =>
      !this.whole.isSessions && shareTimes(this.timesOf(a.rows), this.timesOf(b.rows));
    const groups: Group[] = [];
    for (const part of found.toSorted((a, b) => Number(isPlain(b)) - Number(isPlain(a)))) {
      const host = groups.find((group) => kindOf(group.cells) === kindOf(part.cells) && !share(group, part));
      if (!host) groups.push(part);
      else [host.rows, host.isBanded] = [host.rows.concat(part.rows).sort((a, b) => a - b), true];
    }
    // Alone, a label such as "Maximum" does not overrule the column's name.
    const [only, other] = groups;
    if (!other && !this.sensors[0] && only!.cells.some((text) => topicsOf(text).has('notEnergy')))
      only!.isBanded = true;
    for (const group of groups)
      if (group.isBanded && !this.sensors[0])
        group.cells = group.cells.filter((text) => kindOf([text]) || topicsOf(text).has('import'));
    return groups.sort((a, b) => a.rows[0]! - b.rows[0]!);
  }

  private byTimes(group: Group, column: Column): Group[] {
    const text = this.texts.get(column)!;
    const parts = splitBy([group.rows], text);
    if (parts.length < 2) return [group];
    const [times, ofParts] = [this.timesOf(group.rows), parts.map((rows) => this.timesOf(rows))];
    const isDevice = this.devices.includes(column);
    const isParted = isDevice
      ? runSideBySide(ofParts)
      : (repeatsTimes(times) && !ofParts.some(repeatsTimes)) ||
        (!keepsRhythm(times) &&
          takeTurns(
            times,
            group.rows.map((row) => text.codes[row]!),
            parts.length,
          ));
    if (!isParted) return [group];
    return parts.map((rows) => ({
      ...group,
      rows,
      parting: [...group.parting, column],
      cells: isDevice ? group.cells : [...new Set([...group.cells, this.cellOf(column, rows[0]!)])],
    }));
  }
}

/** One column's series. Rows that are left out come as series of their own, with the reason. */
export function splitRows(
  whole: Series,
  layout: Layout,
  unitColumn: Column | undefined,
  { texts, reasons }: Pick<Rows, 'texts' | 'reasons'>,
  above: Topic[],
): Series[] {
  const groups = new RowGroups(whole, layout, texts);
  const stated = (text: string) => text !== '' && !BLANK.test(text);
  const usualUnit = (unitColumn && texts.get(unitColumn)!.values.find((text) => stated(text ?? ''))) ?? '';
  const unitText = (text: string) => (stated(text) ? text : usualUnit);

  let all = splitBy([Array.from(whole.lines, (_, row) => row)], reasons);
  if (unitColumn)
    all = splitBy(
      all,
      texts.get(unitColumn)!,
      (text) => unitIn(unitText(text)) ?? unitText(text).toLowerCase(),
    );
  const reasonOf = (rows: number[]) => reasons.values[reasons.codes[rows[0]!]!] ?? undefined;
  let used = all.filter((rows) => !reasonOf(rows));
  if (layout.meter) used = splitBy(used, texts.get(layout.meter)!);
  const leftOut = all.filter(reasonOf).map((rows): Group => ({ rows, cells: [], parting: [] }));

  return [...groups.split(used), ...leftOut].map((group) => {
    const { rows, cells, parting } = group;
    const unit = unitText(groups.cellOf(unitColumn, rows[0]!));
    const topics = new Set([...cells, unit].flatMap((text) => [...topicsOf(text)]));
    if (group.isBanded && !kindOf(cells).includes('other')) topics.delete('notEnergy');
    if (parting.some((column) => column.topics.has('tariff'))) topics.add('tariff');
    const series: Series = {
      ...withRows(whole, rows),
      labels: [...cells],
      meter: groups.meterOf(group) || whole.meter,
      where: parting.map((column) => groups.whereOf(column, rows[0]!)).join(' '),
      tellApart: (lines) => groups.tellApart(lines),
      leftOut: reasonOf(rows),
      topics: joinTopics(whole.topics, topics, above),
      unitTexts: [...whole.unitTexts, ...cells, unit],
    };
    if (unit && !unitIn(unit)) {
      series.labels.push(unit);
      if (!series.topics.has('otherFuel')) series.topics.add('notEnergy');
      series.failure = badCell(
        unitColumn!.name,
        unit,
        `which is none of ${UNITS.join(', ')}`,
        whole.lines[rows[0]!]!,
        'give a file with readings of electricity',
      );
    }
    return series;
  });
}
