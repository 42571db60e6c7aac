import { baseType, type Schema } from '../../base/columns/schema.js';
import { type FileId, type Format, schemaOf } from '../../lake/datasets.js';
import type { Snapshot } from '../../lake/snapshot.js';
import { mapConcurrently } from '../../base/concurrency.js';
import { DAY_MS } from '../../base/durations.js';
import { timeOfText } from '../dataframe/cast.js';
import type { FoundFile } from '../dataframe/files/list-files.js';
import { type LocalFile, localFiles } from '../dataframe/files/local-files.js';
import { together } from '../dataframe/files/partitions.js';
import { nanAsNull } from '../dataframe/numbers.js';
import type { Leaf } from '../dataframe/plan.js';
import { wholeNumberSql } from '../dataframe/whole-numbers.js';
import { isDerived } from '../job/datasets.js';
import { whereSql } from '../session/job-inputs.js';
import type { DatasetFiles } from '../../lake/scope.js';
import { viewOfRows } from './arrow.js';
import type { SparkClient } from './connect/client.js';
import { quoteName, quoteText, SPARK_TYPES } from './dialect.js';

const CSV_OPTIONS = { header: 'true', escape: '"', multiLine: 'true', mode: 'FAILFAST' };
const LAKE_CSV_OPTIONS = { timestampFormat: "yyyy-MM-dd'T'HH:mm:ssXXX", lineSep: '\n' };

function view(
  client: SparkClient,
  format: Format | 'text',
  paths: string[],
  schema?: string,
  more?: object,
): Promise<string> {
  const options = format === 'csv' ? { ...CSV_OPTIONS, ...more } : { ...more };
  // Spark takes a path for a pattern.
  const escaped = paths.map((path) => path.replace(/[\\{}[\]*?]/g, '\\$&'));
  return client.view({ read: { source: { format, schema, options, paths: escaped } } });
}

/** A view of some files of the lake, which Spark opens itself. They are of one dataset and format. */
export async function viewOfParts(
  client: SparkClient,
  snapshot: Snapshot,
  files: readonly (FileId & { format: Format })[],
): Promise<string> {
  const { dataset, format } = files[0]!;
  const columns = Object.entries(schemaOf(dataset)).map(
    ([name, type]) => `${name} ${SPARK_TYPES[baseType(type)]}`,
  );
  const paths = await mapConcurrently(files, 4, (file) => snapshot.clusterUri(file));
  return view(client, format, paths, columns.join(', '), format === 'csv' ? LAKE_CSV_OPTIONS : {});
}

export const viewOfFiles = (client: SparkClient, format: Format | 'text', paths: string[]): Promise<string> =>
  view(
    client,
    format,
    paths.map((path) => `file:${path}`),
  );

const uriOf = ({ path, address }: Pick<FoundFile, 'path' | 'address'>): string =>
  address ? address.forSpark + path : `file:${path}`;

/** A view of the user's files, with at least the columns of the schema. */
export async function viewOfUserFiles(
  client: SparkClient,
  leaf: Leaf & { kind: 'file' },
  files: FoundFile[],
  scratch: string,
): Promise<string> {
  const { format, schema, separator = ',' } = leaf;
  // Spark has to be told a JSON file's layout, and makes nulls of what it cannot read.
  if (format === 'json') {
    const { readRows } = await import('../local/user-files.js');
    const rows = await readRows(leaf, await localFiles(leaf, files, scratch), schema, scratch);
    return viewOfRows(client, schema, rows);
  }
  const found: (FoundFile & Partial<LocalFile>)[] =
    format === 'csv' ? await localFiles(leaf, files, scratch) : files;
  // Spark would read every CSV file by the header of the first, and takes partitions from below one folder only.
  const groups = together(found, ({ csv, partition, base }) => [
    csv,
    Object.keys(partition).map((name) => base + name),
  ]);
  const selects: string[] = [];
  for (const group of groups) {
    const { address, base, partition, csv } = group[0];
    const options = {
      ...(csv && { sep: separator, escape: csv.escape }),
      ...(format === 'parquet' && { mergeSchema: 'true' }),
      ...(Object.keys(partition).length > 0 && { basePath: uriOf({ address, path: base }) }),
    };
    const name = await view(client, format, group.map(uriOf), undefined, options);
    selects.push(`SELECT ${leaf.columns.map(quoteName).join(', ')} FROM ${name}`);
  }
  return selects.length > 0 ? `(${selects.join(' UNION ALL ')}) files` : viewOfRows(client, schema, []);
}

/** The UTC day by arithmetic. Casting a timestamp to a date looks up the time zone's rules for every row. */
const UTC_DAY = `date_from_unix_date(CAST(floor(unix_millis(datetime) / ${DAY_MS}) AS INT))`;

export function datasetSql(view: string, needed: readonly string[], filter: DatasetFiles['filter']): string {
  const columns = needed.map((name) => (isDerived(name) ? `${name}(${UTC_DAY}) AS ${name}` : name));
  const where = whereSql(filter, quoteText, (time) => `timestamp_millis(${time})`);
  return `SELECT ${columns.join(', ')} FROM ${view}${where}`;
}

/** The columns of a user's file as the schema types them. */
export function typedColumns(view: string, schema: Schema): string {
  const columns = Object.entries(schema).map(([name, type]) => {
    const column = quoteName(name);
    if (baseType(type) === 'timestamp')
      return `${timeOfText(`CAST(${column} AS STRING)`, true, quoteText(`the column ${name}`))} AS ${column}`;
    if (baseType(type) === 'int') return `${wholeNumberSql(column, name, quoteText, true)} AS ${column}`;
    const cast = `CAST(${column} AS ${SPARK_TYPES[baseType(type)]})`;
    return `${baseType(type) === 'double' ? nanAsNull(cast, true) : cast} AS ${column}`;
  });
  return `SELECT ${columns.join(', ')} FROM ${view}`;
}
