import { codeOf, GridlakeError } from '../base/errors.js';
import { withScratch } from '../base/scratch.js';
import { listed } from '../base/words.js';
import { kindOf, readHead } from '../storage/file-kind.js';
import { peekText, toUtf8 } from '../base/text.js';
import { openTables, readWhole } from '../table/open-tables.js';
import { errorOf, problemOf } from '../table/problem.js';
import { quoted, UnrelatedFile } from '../table/refusals.js';
import type { Table } from '../table/table.js';
import { Unpacker } from '../table/unpack.js';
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

async function readArchive(path: string, folder: string, options: MeterOptions): Promise<Source[]> {
  const unpacker = new Unpacker(folder);
  await unpacker.add({ name: path, origin: path, path });
  if (unpacker.problems[0]) throw errorOf(unpacker.problems[0]);
  const sources: Source[] = [];
  const passed: string[] = [];
  for (const { name, path: copy } of unpacker.files) {
    try {
      sources.push(...(await readFile(copy, name, options)));
    } catch (error) {
      // A table that cannot be read may be part of the load, so only other files are passed over.
      const mayBeLoad = name === path || /\.(csv|tsv|xlsx?|avro|parquet)(\.gz)?$/i.test(name);
      if (mayBeLoad || !(error instanceof UnrelatedFile)) throw errorOf(problemOf(name, error));
      passed.push(quoted(name.slice(path.length + 1)));
    }
  }
  if (!sources[0])
    throw new GridlakeError('the zip holds no meter file', { fix: 'unpack it, and name the file' });
  if (passed.length > 0) sources[0].notices.push(`no readings were found in ${listed(passed)}`);
  return sources;
}

/** The tables of a file, or of the files in an archive. */
export async function sourcesOf(path: string, options: MeterOptions): Promise<Source[]> {
  try {
    return ['zip', 'gzip'].includes(kindOf(readHead(path)))
      ? await withScratch((folder) => readArchive(path, folder, options))
      : await readFile(path, path, options);
  } catch (error) {
    if (codeOf(error) === 'EISDIR')
      throw new GridlakeError('it is a folder', { file: path, fix: 'name the files in it' });
    throw errorOf(problemOf(path, error));
  }
}
