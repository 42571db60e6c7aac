import { createReadStream, createWriteStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { baseType } from '../../../base/columns/schema.js';
import { withDatabase } from '../../../duckdb/database.js';
import { loadBatches } from '../../../duckdb/load.js';
import { quoteName, quoteText } from '../../../duckdb/quote.js';
import { isHdfs, parseHdfsAddress } from '../../../storage/hdfs/address.js';
import { WebHdfs } from '../../../storage/hdfs/webhdfs.js';
import { GridlakeError, unlessMissing, userFacing } from '../../../base/errors.js';
import { newDraftName, replaceFile } from '../../../base/rename.js';
import { silentReporter } from '../../../base/reporter.js';
import { withScratch } from '../../../base/scratch.js';
import type { Table } from '../../driver/driver.js';
import { type FileFormat, withoutSecrets } from './file-set.js';

interface Target {
  format: FileFormat;
  location: string;
  mode: 'error' | 'overwrite' | 'ignore';
  separator: string;
  header: boolean;
  /** In order, which an object does not keep for names such as 2024. */
  columns: readonly string[];
}

async function encode(
  path: string,
  { format, separator, header, columns }: Target,
  { schema, batches }: Table,
): Promise<void> {
  if (format === 'avro') {
    const { encodeAvro } = await import('../../../lake/formats/avro-write.js');
    return pipeline(encodeAvro('Row', schema, batches), createWriteStream(path));
  }
  const cells = columns.map((name) =>
    format !== 'parquet' && baseType(schema[name]!) === 'timestamp'
      ? `replace(strftime(make_timestamp(epoch_us(${quoteName(name)})), '%Y-%m-%dT%H:%M:%S.%gZ'), '.000Z', 'Z') AS ${quoteName(name)}`
      : quoteName(name),
  );
  const options = {
    parquet: ', COMPRESSION snappy',
    json: '',
    csv: `, HEADER ${header}, DELIMITER ${quoteText(separator)}`,
  }[format];
  await withDatabase(async (database) => {
    const rows = await loadBatches(database, 'rows', schema, batches);
    await database.run(
      `COPY (SELECT ${cells.join(', ')} FROM (${rows})) TO ${quoteText(path)} (FORMAT ${format}${options})`,
    );
  });
}

function shouldWrite({ location, mode }: Target, found: 'file' | 'folder' | undefined): boolean {
  const file = withoutSecrets(location);
  if (found === 'folder')
    throw new GridlakeError('this is a folder, and a DataFrame is written to one file', {
      file,
      fix: 'name the file',
    });
  if (found && mode === 'error')
    throw new GridlakeError('the file is already there', {
      file,
      fix: "write.mode('overwrite') replaces it",
    });
  return !found || mode === 'overwrite';
}

async function toDisk(target: Target, compute: () => Promise<Table>): Promise<void> {
  const stats = await unlessMissing(stat(target.location));
  if (!shouldWrite(target, stats && (stats.isDirectory() ? 'folder' : 'file'))) return;
  const table = await compute();
  await replaceFile(target.location, (draft) => encode(draft, target, table));
}

async function toHdfs(target: Target, compute: () => Promise<Table>): Promise<void> {
  const address = parseHdfsAddress(target.location);
  const client = new WebHdfs(address, silentReporter);
  const status = await client.status(address.path);
  if (!shouldWrite(target, status && (status.type === 'DIRECTORY' ? 'folder' : 'file'))) return;
  await withScratch(async (scratch) => {
    const draftName = newDraftName();
    const [local, draft] = [join(scratch, draftName), address.path.replace(/[^/]*$/, draftName)];
    await encode(local, target, await compute());
    await client.create(draft, () => createReadStream(local));
    await client.rename(draft, address.path);
  });
}

export async function writeFile(target: Target, compute: () => Promise<Table>): Promise<void> {
  const bad =
    target.format === 'avro' ? target.columns.find((name) => !/^[a-z_]\w*$/i.test(name)) : undefined;
  if (bad !== undefined)
    throw new GridlakeError(`Avro cannot have a column named '${bad}'`, {
      fix: 'rename it to letters, digits and _, with no digit first',
    });
  try {
    await (isHdfs(target.location) ? toHdfs : toDisk)(target, compute);
  } catch (error) {
    // What a udf threw keeps its stack, which names the user's line.
    throw error instanceof Error && 'syscall' in error ? userFacing(error) : error;
  }
}
