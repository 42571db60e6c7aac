import { readFileSync, statSync } from 'node:fs';
import { GridlakeError } from '../runtime/errors.js';
import { delimitedTable } from './delimited.js';
import { headAsUtf8, toUtf8 } from './encoding.js';
import { GET_IT_AGAIN, tooLarge } from './refusals.js';
import type { HeaderTest, ReadingOptions, Table } from './table.js';
import { type Cell, rowsAsCsv } from './typed-rows.js';

const MOST_BYTES = 250e6;
const MOST_COLUMNS = 1000;
const DEEPEST = 4;

export interface JsonTable extends Table {
  /** The key under which the records stood, or '' if they were the whole file. */
  list: string;
}

type Fields = Record<string, unknown>;

const isRecord = (value: unknown): value is Fields =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export const isJson = (head: Buffer): boolean =>
  /^\s*(\[\s*)?\{\s*"/.test(headAsUtf8(head.subarray(0, 512)).toString());

/** A nested field is named by its path, as in `intensity.actual`. Lists are left out. */
function cellsOf(record: Fields, path: string[] = []): [string, Cell][] {
  return Object.entries(record).flatMap(([key, value]): [string, Cell][] => {
    if (isRecord(value)) return path.length < DEEPEST ? cellsOf(value, [...path, key]) : [];
    return Array.isArray(value) ? [] : [[[...path, key].join('.'), value as Cell]];
  });
}

/** One document, or one on each line. */
function documentsOf(text: string): unknown[] {
  try {
    return [JSON.parse(text)].flat();
  } catch {
    try {
      return text.split(/[\r\n]+/).flatMap((line): unknown => (line.trim() ? JSON.parse(line) : []));
    } catch {
      throw new GridlakeError('it is not valid JSON, or was cut short', { fix: GET_IT_AGAIN });
    }
  }
}

/** The records of a JSON file as a table. Fields beside a list of records hold for each of them. */
export async function jsonTables(
  path: string,
  isHeader: HeaderTest,
  { encoding }: ReadingOptions,
): Promise<JsonTable[]> {
  if (statSync(path).size > MOST_BYTES) throw tooLarge('the JSON file', MOST_BYTES);
  const notices: string[] = [];
  const text = (await toUtf8(readFileSync(path), encoding, notices)).toString();
  const lists = new Map<string, Map<string, Cell>[]>();
  for (const document of documentsOf(text).filter(isRecord)) {
    const shared = cellsOf(document);
    const inner = Object.entries(document).filter(
      (entry): entry is [string, Fields[]] => Array.isArray(entry[1]) && entry[1].every(isRecord),
    );
    const isRow = inner.length === 0 || isHeader(shared.map(([name]) => name));
    for (const [list, records] of isRow ? [['', [{}]] as const] : inner) {
      if (!lists.has(list)) lists.set(list, []);
      for (const record of records) lists.get(list)!.push(new Map([...shared, ...cellsOf(record)]));
    }
  }
  return [...lists].flatMap(([list, records]) => {
    const names = [...new Set(records.flatMap((record) => [...record.keys()]))];
    if (names.length > MOST_COLUMNS || !isHeader(names)) return [];
    const rows = records.map((record) => names.map((name) => record.get(name)));
    const table = delimitedTable(rowsAsCsv([names, ...rows]), isHeader, 0);
    return table ? { ...table, list, sheet: list, notices: [...notices] } : [];
  });
}
