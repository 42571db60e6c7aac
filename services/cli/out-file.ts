import { statSync } from 'node:fs';
import { rm, writeFile } from 'node:fs/promises';
import { basename, dirname, extname, resolve, sep } from 'node:path';
import { type Batch, toBatch } from '../base/columns/batch.js';
import type { Row, Schema } from '../base/columns/schema.js';
import { DEFAULT_LAKE } from '../lake/open.js';
import { LAYERS } from '../lake/datasets.js';
import { checkNotRead } from '../publish/read-files.js';
import { wrongCall } from '../base/errors.js';
import { replaceFile } from '../base/rename.js';
import { schemeOf } from '../base/scheme.js';
import { counted } from '../base/words.js';
import { sha256OfFile } from '../base/hash.js';
import type { Grounds } from '../commands/command.js';
import { type Call, pathOfInput, recordOfCall } from '../commands/provenance.js';
import type { ProvenanceRecord } from '../lake/provenance-record.js';
import {
  checkSideFile,
  isOurSideFile,
  sideFileOf,
  sideText,
  workingFolderFrom,
} from '../publish/side-file.js';
import { isSideFile } from '../storage/file-kind.js';
import { type Pages, textOf } from './row-text.js';
import { terminal } from './terminal.js';

export interface OutFile {
  format: 'csv' | 'json' | 'parquet';
  path: string;
}

const LAKE_ENTRIES = [...LAYERS, 'results', 'history', 'sources', 'steps', 'runs', '_cache', 'manifest.json'];

/** A file that the user names is replaced, unless the command reads it or it is the lake's. */
export function checkNamedFile(
  flag: string,
  file: string,
  inputs: readonly string[],
  lake = DEFAULT_LAKE,
): void {
  const ofLake = LAKE_ENTRIES.map((name) => resolve(lake, name));
  if (ofLake.some((entry) => `${resolve(file)}${sep}`.startsWith(`${entry}${sep}`)))
    throw wrongCall(`${file} lies among the lake's own files`, `give ${flag} a place outside the lake`);
  checkNotRead([file], [...inputs, ...ofLake], flag);
}

/** Checked before the work starts. The format is that of --output, or else of the file's ending or the config. */
export function outFileOf(
  { outFile, output }: { outFile?: string; output?: string },
  { lake, output: configured }: { lake?: string; output?: string },
  inputs: readonly string[],
): OutFile {
  if (!outFile) throw wrongCall('Parquet cannot be printed', 'name a file, as in --out-file rows.parquet');
  const formats = ['csv', 'json', 'parquet'] as const;
  const ending = formats.find((each) => extname(outFile).toLowerCase() === `.${each}`);
  const format = formats.find((each) => each === (output ?? ending ?? configured));
  if (!format)
    throw wrongCall('--out-file takes CSV, JSON or Parquet', `give --output ${formats.join(', ')}`);
  if (ending && ending !== format)
    throw wrongCall(`${outFile} is no name for --output ${format}`, `end it in .${format}`);
  if (schemeOf(outFile)) throw wrongCall('--out-file cannot be an address', 'give the path of a local file');
  const path = resolve(outFile);
  const found = statSync(path, { throwIfNoEntry: false });
  if (found && !found.isFile())
    throw wrongCall(`${outFile} is not a file`, 'give --out-file the name of a file');
  if (isSideFile(path))
    throw wrongCall(
      `${outFile} is named like the provenance of another file`,
      'give --out-file another name',
    );
  checkNamedFile('--out-file', outFile, inputs, lake);
  if (format !== 'parquet') checkSideFile(sideFileOf(path), 'move it, or give --out-file another name');
  return { format, path };
}

/** Some inputs are known only from the answer, so the outputs are checked against them here. */
export async function checkedRecord(call: Call, grounds: Grounds): Promise<ProvenanceRecord> {
  const used = typeof grounds.used === 'function' ? await grounds.used() : grounds.used;
  const { outFile, html } = call.options as { outFile?: string; html?: string };
  const inputs = (used.inputs ?? []).map(pathOfInput);
  if (outFile !== undefined) checkNotRead([outFile, sideFileOf(outFile)], inputs, '--out-file');
  if (html !== undefined) checkNotRead([html], inputs, '--html');
  return recordOfCall(call, used, grounds);
}

async function writeParquet(
  path: string,
  columns: Schema,
  pages: AsyncIterable<Row[]>,
  provenance: string,
): Promise<void> {
  const [{ withDatabase }, { loadBatches }, { quoteText }] = await Promise.all([
    import('../duckdb/database.js'),
    import('../duckdb/load.js'),
    import('../duckdb/quote.js'),
  ]);
  async function* batches(): AsyncGenerator<Batch> {
    for await (const rows of pages) yield toBatch(columns, rows);
  }
  await withDatabase(async (database) => {
    const rows = await loadBatches(database, 'rows', columns, batches());
    const metadata = `KV_METADATA { 'gridlake.provenance': ${quoteText(provenance)} }`;
    await database.run(
      `COPY (${rows}) TO ${quoteText(path)} (FORMAT parquet, USE_TMP_FILE false, ${metadata})`,
    );
  });
}

/** Replaces the file in one step, so that a failure leaves what was there. */
export async function writeOutFile(
  { format, path }: OutFile,
  columns: Schema,
  pages: Pages,
  record: ProvenanceRecord,
): Promise<void> {
  const folder = workingFolderFrom(dirname(path));
  const side = sideFileOf(path);
  let count = 0;
  async function* counting(): AsyncGenerator<Row[]> {
    for await (const rows of pages) {
      count += rows.length;
      yield rows;
    }
  }
  if (format === 'parquet') {
    await replaceFile(path, (draft) =>
      writeParquet(draft, columns, counting(), JSON.stringify({ ...record, folder })),
    );
    // An earlier answer of this name may have been text.
    if (isOurSideFile(side)) await rm(side);
  } else {
    // Both drafts are whole before either is put in place.
    await replaceFile(side, (sideDraft) =>
      replaceFile(path, async (draft) => {
        await writeFile(draft, textOf(columns, counting(), format));
        const files = [{ name: basename(path), sha256: await sha256OfFile(draft) }];
        await writeFile(sideDraft, sideText(record, { folder, files }));
      }),
    );
  }
  terminal.notice(`Wrote ${counted(count, 'row')} to ${path}`);
}
