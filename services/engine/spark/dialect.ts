import type { BaseType } from '../../base/columns/schema.js';
import type { Dialect } from '../dataframe/to-sql.js';

export const SPARK_TYPES: Record<BaseType, string> = {
  string: 'STRING',
  double: 'DOUBLE',
  int: 'BIGINT',
  boolean: 'BOOLEAN',
  timestamp: 'TIMESTAMP',
};

export const quoteName = (name: string): string => `\`${name.replaceAll('`', '``')}\``;

export const quoteText = (text: string): string => `'${text.replace(/['\\]/g, '\\$&')}'`;

export const SPARK: Dialect = {
  spark: true,
  name: quoteName,
  text: quoteText,
  timestamp: (epochMs) => `timestamp_millis(${epochMs})`,
  // Only for --explain: a plan that runs has had its functions moved into steps of their own.
  udf: (udf, args) => `${quoteName(udf.call.name || 'udf')}(${args.join(', ')})`,
};

/** For rows that all come back to one machine anyway. ORDER BY would first run a job to sample ranges. */
export const SPARK_COLLECTED: Dialect = {
  ...SPARK,
  lastSort: (columns, from, order) => `SELECT /*+ REPARTITION(1) */ ${columns} FROM ${from} SORT BY ${order}`,
};

/** Whatever the server's defaults, the SQL means what it does on DuckDB. */
export const SESSION_SETTINGS = {
  'spark.sql.session.timeZone': 'UTC',
  'spark.sql.ansi.enabled': 'true',
  'spark.sql.ansi.doubleQuotedIdentifiers': 'true',
  'spark.sql.caseSensitive': 'false',
  'spark.sql.parser.escapedStringLiterals': 'false',
  'spark.sql.variable.substitute': 'false',
  'spark.sql.timestampType': 'TIMESTAMP_LTZ',
  'spark.sql.files.ignoreCorruptFiles': 'false',
  'spark.sql.files.ignoreMissingFiles': 'false',
  // Or a folder id=007 would give 7.
  'spark.sql.sources.partitionColumnTypeInference.enabled': 'false',
  // We name each file, so a job to list them would only cost time.
  'spark.sql.sources.parallelPartitionDiscovery.threshold': '100000',
};
