import { createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { codeOf, GridlakeError, messageOf } from '../runtime/errors.js';
import { withScratch } from '../runtime/scratch.js';
import { listed, shellWord } from '../runtime/words.js';
import { headAsUtf8, toUtf8 } from '../table/encoding.js';
import { kindOf, readHead } from '../table/file-kind.js';
import { LIMITS } from '../table/limits.js';
import { openTables, readWhole } from '../table/open-tables.js';
import { errorOf, problemOf } from '../table/problem.js';
import { GET_IT_AGAIN, quoted, tooLarge, UnrelatedFile } from '../table/refusals.js';
import type { MeterOptions } from './meter-options.js';
import type { Series, Source } from './series.js';
import { isNumber, kindOfCell } from './shapes/cell-kinds.js';
import { isLongHeader } from './shapes/columns.js';
import { readTable } from './shapes/long.js';
import { isNem12, readNem12 } from './shapes/nem12.js';
import { isWide } from './shapes/wide.js';

/** Lists the columns of the first table among the rows that were seen, and the flags that would read it. */
function noHeader(seen: string[][]): GridlakeError {
  const reason = 'no header with a time column and an energy column was found';
  const isTime = (text: string) => kindOfCell(text) === 'stamp';
  for (const [at, row] of seen.entries()) {
    const names = seen.slice(0, at).findLast((above) => above.length === row.length && !above.some(isTime));
    const amount = row.findLastIndex((text) => isNumber(text) && !isTime(text));
    if (!names || !row.some(isTime) || amount < 0 || names.some(isNumber)) continue;
    const [date, clock] = [row.findIndex(isTime), row.findIndex((text) => kindOfCell(text) === 'clock')];
    const flag = (name: string, cell: number) => `--${name}-column ${shellWord(names[cell]!)}`;
    const times = clock < 0 ? flag('time', date) : `${flag('date', date)} ${flag('time', clock)}`;
    return new UnrelatedFile(`${reason}. The columns are ${listed(names.map(quoted), 30)}`, {
      fix: `name them, as in ${times} ${flag('energy', amount)}`,
    });
  }
  return new UnrelatedFile(reason, {
    fix: 'give their names, as the file spells them, with --time-column and --energy-column',
  });
}

async function readFile(path: string, file: string, options: MeterOptions): Promise<Source[]> {
  const head = headAsUtf8(readHead(path)).toString();
  const isXml = /^\s*</.test(head) && /naesb\.org\/espi/.test(head);
  if (isXml || isNem12(head)) {
    const notices: string[] = [];
    const read: (text: Buffer) => Series[] = isXml
      ? (await import('./shapes/green-button.js')).readGreenButton
      : readNem12;
    const series = read(await toUtf8(readWhole(path), options.encoding, notices));
    return [
      {
        file,
        series,
        columns: [...new Set(series.map(({ column }) => column))].map((name) => [name]),
        notices,
      },
    ];
  }
  const seen: string[][] = [];
  function isHeader(names: string[]): boolean {
    seen.push(names);
    return isWide(names) || isLongHeader(names, options);
  }
  const tables = await openTables(path, Object.assign(isHeader, { readsAbove: true }), options);
  if (tables.length === 0) throw noHeader(seen);
  return tables.flatMap((table) =>
    readTable(table, tables.length > 1 ? `${file} (${table.sheet})` : file, options),
  );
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
