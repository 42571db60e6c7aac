import { baseType, type Schema } from '../base/columns/schema.js';
import { quoteName, quotePath, quoteText, SQL_TYPES } from './quote.js';

const pathList = (paths: readonly string[]): string => `[${paths.map(quotePath).join(', ')}]`;

export const scanParquet = (paths: readonly string[]): string =>
  `read_parquet(${pathList(paths)}, hive_partitioning = false)`;

/** For the lake's own CSV files, whose columns are known, so nothing is sniffed. */
export function scanCsv(paths: readonly string[], schema: Schema): string {
  const columns = Object.entries(schema).map(
    ([name, type]) => `${quoteText(name)}: '${SQL_TYPES[baseType(type)]}'`,
  );
  return (
    `read_csv(${pathList(paths)}, columns = {${columns.join(', ')}}, header = true, auto_detect = false, ` +
    `delim = ',', quote = '"', escape = '"', hive_partitioning = false)`
  );
}

export const selectList = (names: readonly string[]): string => names.map(quoteName).join(', ');
