import { readFileSync, statSync } from 'node:fs';
import { GridlakeError } from '../base/errors.js';
import { delimitedTable } from './delimited.js';
import { documentsOf, type Fields, isList, isListOfRecords, isRecord } from './json-pieces.js';
import { LIMITS } from '../base/limits.js';
import { peekText, toUtf8 } from '../base/text.js';
import { GET_IT_AGAIN, tooLarge } from './refusals.js';
import type { ReadingOptions } from './options.js';
import type { HeaderTest, Table } from './table.js';
import { type Cell, CsvText } from './typed-rows.js';

const DEEPEST = 4;

export const isJson = (head: Buffer, encoding?: string): boolean =>
  /^\s*(\[\s*)?\{\s*"/.test(peekText(head.subarray(0, 512), encoding));

/** A nested field is named by its path, as in `intensity.actual`. Lists are left out. */
function addCells(cells: Map<string, Cell>, record: Fields, path = '', depth = 0): Map<string, Cell> {
  for (const key of Object.keys(record)) {
    const value = record[key];
    if (!isRecord(value) && !isList(value)) cells.set(path + key, value as Cell);
    else if (isRecord(value) && depth < DEEPEST) addCells(cells, value, `${path}${key}.`, depth + 1);
  }
  return cells;
}

/** The lists of records in a record, each named by its path. */
function listsIn(record: Fields, path: string, depth: number): [string, Iterable<Fields>][] {
  return Object.entries(record).flatMap(([key, value]): [string, Iterable<Fields>][] => {
    if (typeof value !== 'object' || depth >= DEEPEST) return [];
    const name = path ? `${path}.${key}` : key;
    return isListOfRecords(value) ? [[name, value]] : isRecord(value) ? listsIn(value, name, depth + 1) : [];
  });
}

type Row = [list: string, cells: Map<string, Cell>];

/** A row is the outermost record that has the wanted names. Fields beside a list of records hold for each of them. */
function* rowsOf(text: Buffer, isHeader: HeaderTest): Generator<Row> {
  // A test that any names pass cannot tell a row from what wraps it.
  const isChoosy = !isHeader([]);
  function* rowsIn(record: Fields, [list, outer]: Row, depth: number): Generator<Row> {
    const cells = addCells(new Map(outer), record);
    const inner = listsIn(record, list, depth);
    if (inner.length === 0 || (isChoosy && isHeader([...cells.keys()]))) yield [list, cells];
    else
      for (const [name, records] of inner)
        for (const each of records) yield* rowsIn(each, [name, cells], depth + 1);
  }
  try {
    for (const document of documentsOf(text))
      if (isRecord(document)) yield* rowsIn(document, ['', new Map()], 0);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    throw new GridlakeError('it is not valid JSON, or was cut short', { fix: GET_IT_AGAIN });
  }
}

/** The records of a JSON file as tables. They are read twice, since the last one may still add a column. */
export function jsonTables(path: string, isHeader: HeaderTest, { encoding }: ReadingOptions): Table[] {
  if (statSync(path).size > LIMITS.jsonBytes) throw tooLarge('the JSON file', LIMITS.jsonBytes);
  const text = toUtf8(readFileSync(path), encoding);
  const columns = new Map<string, Set<string>>();
  for (const [list, cells] of rowsOf(text, isHeader)) {
    const names = columns.get(list) ?? new Set();
    columns.set(list, names);
    if (names.size <= LIMITS.jsonColumns) for (const name of cells.keys()) names.add(name);
  }
  const tables = new Map<string, { names: string[]; csv: CsvText }>();
  for (const [list, [...names]] of columns)
    if (names.length <= LIMITS.jsonColumns && isHeader(names))
      tables.set(list, { names, csv: new CsvText().add(names) });
  if (tables.size === 0) return [];
  for (const [list, cells] of rowsOf(text, isHeader)) {
    const table = tables.get(list);
    table?.csv.add(table.names.map((name) => cells.get(name)));
  }
  return [...tables].flatMap(([list, { csv }]) => {
    const table = delimitedTable(csv.bytes(), isHeader, 0);
    return table ? { ...table, list, sheet: list } : [];
  });
}
