import { GridlakeError } from '../../base/errors.js';
import { type ColumnChoice, columnWord } from '../../table/chosen-columns.js';
import type { MeterOptions } from '../meter-options.js';
import { unitCell, unitIn } from '../units.js';
import type { Topic } from '../vocabulary.js';
import { hasAny, isNamed, topicsOf } from '../words.js';
import { type CellKind, isNumber, kindOfCell } from './cell-kinds.js';

export interface Column {
  cell: number;
  name: string;
  /** What to type for it. */
  word: string;
  /** Its cell in a row of units. */
  unit: string;
  topics: Set<Topic>;
  /** Its first cells that are not blank. */
  sample: string[];
  kind?: CellKind;
  side?: 'start' | 'end';
}

/** The names do not say which columns to read. */
export class UnknownColumns extends GridlakeError {}

const AMOUNTS: Topic[] = [
  'import',
  'export',
  'consumption',
  'grid',
  'net',
  'generation',
  'onSite',
  'supplied',
  'energy',
  'amount',
  'power',
  'register',
];

export const flagsOf = (options: MeterOptions): ColumnChoice[] =>
  [options.energyColumn ?? [], options.exportColumn ?? [], options.generationColumn ?? []].flat();
export const namesTime = (topics: Set<Topic>): boolean =>
  hasAny(topics, 'time', 'start', 'end') && !topics.has('otherTime');

export function namesAmount(name: string, topics: Set<Topic>): boolean {
  if (hasAny(topics, 'notEnergy', 'unit')) return false;
  if (unitIn(name)) return true;
  return hasAny(topics, ...AMOUNTS) && !hasAny(topics, 'remark', 'label', 'sensor');
}

export function isLongHeader(names: string[], options: MeterOptions): boolean {
  if (names.some((name) => isNumber(name) || kindOfCell(name))) {
    if (
      !names.some((name) => isNamed(name, flagsOf(options))) ||
      names.some((name) => kindOfCell(name) === 'stamp')
    )
      return false;
  }
  const topics = names.map(topicsOf);
  const { timeColumn, dateColumn, endColumn } = options;
  const times = names.flatMap((name, cell) =>
    namesTime(topics[cell]!) || [timeColumn, dateColumn, endColumn].some((flag) => isNamed(name, flag))
      ? [cell]
      : [],
  );
  return names.some(
    (name, cell) =>
      (isNamed(name, flagsOf(options)) || namesAmount(name, topics[cell]!)) &&
      times.some((time) => time !== cell),
  );
}

/** The columns of a table, from its names, its row of units and its first rows. */
export const columnsOf = (header: string[], units: string[], rows: string[][]): Column[] =>
  header.map((name, cell) => ({
    ...columnOf(name, cell, rows),
    word: columnWord(header, cell),
    unit: unitCell(units[cell] ?? ''),
  }));

function columnOf(name: string, cell: number, rows: string[][]): Omit<Column, 'word' | 'unit'> {
  const topics = topicsOf(name);
  const sample = rows.flatMap((row) => row[cell] || []).filter((text) => text !== name);
  const kinds = sample.slice(0, 5).map(kindOfCell);
  const kind = kinds.includes('clock') ? 'clock' : kinds.find(Boolean);
  const side = topics.has('start') === topics.has('end') ? undefined : topics.has('end') ? 'end' : 'start';
  return { cell, name, topics, sample, kind, side };
}
