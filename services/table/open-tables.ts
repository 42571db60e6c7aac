import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { codeOf, GridlakeError, messageOf } from '../base/errors.js';
import { withScratch } from '../base/scratch.js';
import { delimitedTable, hasHeader } from './delimited.js';
import { type FileKind, kindOf, readHead } from '../storage/file-kind.js';
import { LIMITS } from '../base/limits.js';
import { toUtf8 } from '../base/text.js';
import { isJson, jsonTables } from './json.js';
import { GET_IT_AGAIN, tooLarge, UnrelatedFile } from './refusals.js';
import type { ReadingOptions } from './options.js';
import type { HeaderTest, Table } from './table.js';
import { rowsAsCsv } from './typed-rows.js';

type Found = (Table | undefined)[];
type Opener = (path: string, isHeader: HeaderTest, options: ReadingOptions) => Found | Promise<Found>;

const NOT_TABLES: Partial<Record<FileKind, [reason: string, fix: string]>> = {
  empty: ['the file is empty', GET_IT_AGAIN],
  'web-page': ['it is a web page, not data', 'sign in with a browser, and download the file from there'],
  'old-excel': [
    'it is an old or password-protected Office file',
    'save it as .xlsx or CSV, with no password',
  ],
  binary: [
    'it is not a table, or is UTF-16 text with no byte-order mark',
    'give a CSV, .xlsx, Avro or Parquet file, plain or in a .zip or .gz. For such text, add --encoding utf-16le or utf-16be',
  ],
};

/** Throws for a kind of file that never holds a table. */
export function checkKind(kind: FileKind): void {
  const refusal = NOT_TABLES[kind];
  if (refusal) throw new UnrelatedFile(refusal[0], { fix: refusal[1] });
}

export function readWhole(path: string): Buffer {
  if (statSync(path).size > LIMITS.fileBytes) throw tooLarge('the table', LIMITS.fileBytes);
  return readFileSync(path);
}

/** Words a library's failure for the user. Until the header is known, the file may be anyone's. */
async function decoding<T>(
  format: string,
  Refusal: typeof GridlakeError,
  work: () => T | Promise<T>,
): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof GridlakeError || codeOf(error) === 'ENOSPC') throw error;
    const cause = messageOf(error).split('\n')[0]!.slice(0, 200);
    throw new Refusal(`the ${format} file cannot be read: ${cause}`, {
      fix: `${GET_IT_AGAIN}, or export it as CSV`,
    });
  }
}

const openText: Opener = (path, isHeader, { encoding, headerRow }) => {
  if (headerRow === undefined && !isHeader.readsAbove && !hasHeader(readHead(path), isHeader, encoding))
    return [];
  return [delimitedTable(toUtf8(readWhole(path), encoding), isHeader, undefined, headerRow)];
};

const openAvro: Opener = async (path, isHeader) => {
  const { avroRows } = await import('./avro.js');
  const [names] = await decoding('Avro', UnrelatedFile, () => [
    avroRows(readHead(path)).next().value as string[],
  ]);
  if (!isHeader(names)) return [];
  const text = await decoding('Avro', GridlakeError, () => rowsAsCsv(avroRows(readWhole(path))));
  return [delimitedTable(text, isHeader, 0)];
};

const openParquet: Opener = async (path, isHeader) => {
  const { parquetNames, parquetToCsv } = await import('./parquet.js');
  if (!isHeader(await decoding('Parquet', UnrelatedFile, () => parquetNames(path)))) return [];
  return withScratch(async (folder) => {
    const csv = join(folder, 'rows.csv');
    await decoding('Parquet', GridlakeError, () => parquetToCsv(path, csv));
    return [delimitedTable(readWhole(csv), isHeader, 0)];
  });
};

const openWorkbook: Opener = async (path, isHeader, { headerRow }) => {
  const { readSheets } = await import('./workbook.js');
  const sheets = await decoding('Excel', GridlakeError, () => readSheets(path));
  return sheets.map(({ sheet, grid }) => {
    if (grid.lastRow < Math.max(headerRow ?? 0, 1) && sheets.length > 1) return undefined;
    const table = delimitedTable(rowsAsCsv(grid.rows()), isHeader, 1, headerRow);
    return table && { ...table, sheet };
  });
};

const OPENERS: Partial<Record<FileKind, Opener>> = {
  avro: openAvro,
  parquet: openParquet,
  zip: openWorkbook,
};

/**
 * The tables of a file whose header passes the test: at most one, or one a sheet or list. Archives are unpacked
 * before this, so a zip here is a workbook.
 */
export async function openTables(
  path: string,
  isHeader: HeaderTest,
  options: ReadingOptions,
): Promise<Table[]> {
  const head = readHead(path);
  if (isJson(head, options.encoding)) return jsonTables(path, isHeader, options);
  const kind = kindOf(head, options.encoding);
  checkKind(kind);
  const tables = await (OPENERS[kind] ?? openText)(path, isHeader, options);
  return tables.filter((table) => table !== undefined);
}
