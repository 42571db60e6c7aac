import type { TextColumn } from '../base/columns/batch.js';
import { withDatabase } from '../duckdb/database.js';
import { quoteText } from '../duckdb/quote.js';
import { scanParquet } from '../duckdb/scan.js';
import { GridlakeError } from '../base/errors.js';
import { groupDigits } from '../base/words.js';
import { LIMITS } from '../base/limits.js';

export function parquetNames(path: string): Promise<string[]> {
  return withDatabase(async (database) => {
    const names: string[] = [];
    const sql = `SELECT column_name FROM (DESCRIBE SELECT * FROM ${scanParquet([path])})`;
    for await (const { columns } of database.query(sql)) {
      const { codes, values } = columns.column_name as TextColumn;
      for (const code of codes) names.push(values[code] ?? '');
    }
    return names;
  });
}

/** DuckDB spells every Parquet type without loss, and times in UTC. */
export function parquetToCsv(path: string, target: string): Promise<void> {
  return withDatabase(async (database) => {
    const scan = scanParquet([path]);
    if ((await database.number(`SELECT count(*) FROM ${scan}`)) > LIMITS.parquetRows) {
      throw new GridlakeError(`it has more rows than the limit of ${groupDigits(LIMITS.parquetRows)}`, {
        fix: 'split the data into several files',
      });
    }
    await database.run(`COPY (SELECT * FROM ${scan}) TO ${quoteText(target)} (FORMAT csv, HEADER)`);
  });
}
