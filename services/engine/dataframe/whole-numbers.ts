import { baseType } from '../../base/columns/schema.js';
import { GridlakeError } from '../../base/errors.js';
import type { Table } from '../driver/driver.js';
import { raise } from './cast.js';
import { asDouble } from './numbers.js';

// A JavaScript number holds every whole number only up to 2^53. Beyond that, two ids would become one.

export const isTooLargeSql = (value: string): string =>
  `abs(${asDouble(value)}) > ${Number.MAX_SAFE_INTEGER}`;

/** A file's value as an int. A cast alone would take 1.5 without a word. */
export function wholeNumberSql(
  value: string,
  name: string,
  quote: (text: string) => string,
  spark: boolean,
): string {
  const fraction = raise(`${quote(`the column ${name} has a fraction: `)} || ${value}`, spark);
  const tooLarge = raise(
    quote(
      `the column ${name} has a whole number beyond 2^53, which an int would change: declare it as a string`,
    ),
    spark,
  );
  return `CASE WHEN isnan(${asDouble(value)}) THEN NULL WHEN ${asDouble(value)} % 1 <> 0 THEN ${fraction} WHEN ${isTooLargeSql(value)} THEN ${tooLarge} ELSE CAST(${value} AS BIGINT) END`;
}

export function checkWholeNumbers(table: Table): Table {
  for (const [name, type] of Object.entries(table.schema)) {
    if (baseType(type) !== 'int') continue;
    const isChanged = table.batches.some(({ columns }) =>
      (columns[name] as Float64Array).some((value) => Math.abs(value) > Number.MAX_SAFE_INTEGER),
    );
    if (!isChanged) continue;
    throw new GridlakeError(
      `the column ${name} has a whole number beyond 2^53, which JavaScript would change`,
      {
        fix: "cast it to 'string' to keep every digit, or to 'double'",
      },
    );
  }
  return table;
}
