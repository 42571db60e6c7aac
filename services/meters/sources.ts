import { createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { codeOf, GridlakeError, messageOf } from '../base/errors.js';
import { withScratch } from '../base/scratch.js';
import { listed } from '../base/words.js';
import { kindOf, readHead } from '../storage/file-kind.js';
import { LIMITS } from '../base/limits.js';
import { peekText, toUtf8 } from '../base/text.js';
import { openTables, readWhole } from '../table/open-tables.js';
import { errorOf, problemOf } from '../table/problem.js';
import { GET_IT_AGAIN, quoted, tooLarge, UnrelatedFile } from '../table/refusals.js';
import type { Table } from '../table/table.js';
import type { MeterOptions } from './meter-options.js';
import type { Series, Source } from './series.js';
import { flagsOf, isLongHeader, UnknownColumns } from './shapes/columns.js';
import { readTable } from './shapes/long.js';
import { isNem12, readNem12 } from './shapes/nem12.js';
import { headerLineOf, isDataRow, NO_HEADER, unnamedColumns } from './shapes/unnamed.js';
import { isWide } from './shapes/wide.js';

async function readTables(path: string, file: string, options: MeterOptions): Promise<Source[]> {
  const open = (isHeader: (names: string[]) => boolean, headerRow?: number) =>
    openTables(
      path,
      Object.assign((names: string[]) => isHeader(names), { readsAbove: true }),
      { ...options, headerRow },
    );
  const read = (tables: Table[], headerRow?: number) =>
    tables.flatMap((table) =>
      readTable(table, tables.length > 1 ? `${file} (${table.sheet})` : file, { ...options, headerRow }),
    );

  let { headerRow } = options;
  if (headerRow === undefined) {
    const named = await open((names) => isWide(names) || isLongHeader(names, options));
    const namedLine = named[0]?.cursor.line ?? -1;
    let failure: GridlakeError | undefined;
    try {
      if (named.length > 0) return read(named);
    } catch (error) {
      if (!(error instanceof GridlakeError)) throw error;
      failure = error;
    }
    // The names did not lead to a table, so its header is looked for above its first row.
    const [data] = await open(isDataRow);
    headerRow = data ? headerLineOf(data, options) : 1;
    if (failure && !(failure instanceof UnknownColumns) && (!data || headerRow <= namedLine)) throw failure;
    if (!data && !['avro', 'parquet'].includes(kindOf(readHead(path))))
      throw new UnrelatedFile(NO_HEADER, {
        fix: 'give its line with --header-row, and name the columns with --time-column and --energy-column',
      });
  }
  const isStated = options.headerRow !== undefined || flagsOf(options).length > 0;
  const opened = () => open(() => true, headerRow);
  try {
    const sources = isStated || headerRow > 0 ? read(await opened(), headerRow) : [];
    if (sources.some(({ series }) => series.length > 0) || flagsOf(options).length > 0) return sources;
  } catch (error) {
    if (!(error instanceof UnknownColumns)) throw error;
  }
  throw unnamedColumns((await opened())[0]!, headerRow);
}

/** A page or a style sheet that renders Green Button data names its namespace too. */
const isGreenButton = (head: string): boolean =>
  /^\s*</.test(head) &&
  /naesb\.org\/espi/.test(head) &&
  !/<(?:\w+:)?(?:feed|entry|(html|body|stylesheet))\b/i.exec(head)?.[1];

async function readFile(path: string, file: string, options: MeterOptions): Promise<Source[]> {
  const head = peekText(readHead(path), options.encoding);
  const isXml = isGreenButton(head);
  if (isXml || isNem12(head)) {
    const read: (text: Buffer) => Series[] = isXml
      ? (await import('./shapes/green-button.js')).readGreenButton
      : readNem12;
    const series = read(toUtf8(readWhole(path), options.encoding));
    return [
      {
        file,
        series,
        columns: [...new Set(series.map(({ column }) => column))].map((name) => [name]),
        leftOut: [],
        notices: [],
      },
    ];
  }
  if (/^\s*<(\?xml|!doctype|[^>]*xmlns)/i.test(head) && kindOf(readHead(path)) === 'text')
    throw new UnrelatedFile('it is XML or HTML, but not Green Button data', { fix: 'export it as CSV' });
  return readTables(path, file, options);
}

/** Unpacks each member in turn, under a name of our own. Undefined for a workbook, which is one file. */
async function readZip(path: string, options: MeterOptions): Promise<Source[] | undefined> {
  const { isWorkbook, withZip } = await import('../table/zip.js');
  return withZip(path, async (members) => {
    if (isWorkbook(members)) return undefined;
    if (members.reduce((sum, { bytes }) => sum + bytes, 0) > LIMITS.fileBytes)
      throw tooLarge('the unpacked zip', LIMITS.fileBytes);
    const sources: Source[] = [];
    const passed: string[] = [];
    await withScratch(async (folder) => {
      const copy = join(folder, 'member');
      for (const member of members.filter(({ name }) => !/(^|\/)(\.[^./]|__MACOSX)/.test(name))) {
        const file = `${path} (${member.name})`;
        await pipeline(member.content(), createWriteStream(copy)).catch((error: unknown) => {
          throw codeOf(error) === 'ENOSPC'
            ? error
            : new GridlakeError(`it cannot be unpacked: ${messageOf(error)}`, { file, fix: GET_IT_AGAIN });
        });
        try {
          sources.push(...(await readFile(copy, file, options)));
        } catch (error) {
          // A table that cannot be read may be part of the load, so only other files are passed over.
          if (!(error instanceof UnrelatedFile) || /\.(csv|tsv|xlsx?)$/i.test(member.name))
            throw errorOf(problemOf(file, error));
          passed.push(quoted(member.name));
        }
      }
    });
    if (!sources[0])
      throw new GridlakeError('the zip holds no meter file', { fix: 'unpack it, and name the file' });
    if (passed.length > 0) sources[0].notices.push(`no readings were found in ${listed(passed)}`);
    return sources;
  });
}

/** The tables of a file, or of the files in a zip. */
export async function sourcesOf(path: string, options: MeterOptions): Promise<Source[]> {
  try {
    const unzipped = kindOf(readHead(path)) === 'zip' ? await readZip(path, options) : undefined;
    return unzipped ?? (await readFile(path, path, options));
  } catch (error) {
    if (codeOf(error) === 'EISDIR')
      throw new GridlakeError('it is a folder', { file: path, fix: 'name the files in it' });
    throw errorOf(problemOf(path, error));
  }
}
