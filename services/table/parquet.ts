import type { TextColumn } from '../base/columns/batch.js';
import { type Database, withDatabase } from '../duckdb/database.js';
import { quoteName, quotePath, quoteText } from '../duckdb/quote.js';
import { scanParquet } from '../duckdb/scan.js';
import { GridlakeError } from '../base/errors.js';
import { groupDigits } from '../base/words.js';
import { LIMITS } from '../base/limits.js';

async function namesFrom(database: Database, sql: string): Promise<string[]> {
  const names: string[] = [];
  for await (const { columns } of database.query(sql)) {
    const { codes, values } = columns.name as TextColumn;
    for (const code of codes) names.push(values[code] ?? '');
  }
  return names;
}

const columnsOf = (path: string): string =>
  `SELECT column_name AS name FROM (DESCRIBE SELECT * FROM ${scanParquet([path])})`;

export const parquetNames = (path: string): Promise<string[]> =>
  withDatabase((database) => namesFrom(database, columnsOf(path)));

/** DuckDB spells every Parquet type without loss, and times in UTC. */
export function parquetToCsv(path: string, target: string): Promise<void> {
  return withDatabase(async (database) => {
    const scan = scanParquet([path]);
    if ((await database.number(`SELECT count(*) FROM ${scan}`)) > LIMITS.parquetRows) {
      throw new GridlakeError(`it has more rows than the limit of ${groupDigits(LIMITS.parquetRows)}`, {
        fix: 'split the data into several files',
      });
    }
    // Spark's INT96 is an instant, which DuckDB would spell without its offset.
    const int96 = `SELECT name FROM parquet_schema(${quotePath(path)}) WHERE type = 'INT96'`;
    const instants = await namesFrom(
      database,
      `${columnsOf(path)} WHERE column_type = 'TIMESTAMP' INTERSECT ${int96}`,
    );
    const inUtc = instants.map(quoteName).map((name) => `${name} || 'Z' AS ${name}`);
    const columns = inUtc.length > 0 ? `* REPLACE (${inUtc.join(', ')})` : '*';
    await database.run(`COPY (SELECT ${columns} FROM ${scan}) TO ${quoteText(target)} (FORMAT csv, HEADER)`);
  });
}
