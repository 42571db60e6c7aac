import type { BaseType } from '../../base/columns/schema.js';
import { GridlakeError } from '../../base/errors.js';
import { heldAs, type KnownType, type Operation, operation } from './nodes.js';
import { asDouble, nanAsNull, once } from './numbers.js';

// prettier-ignore
export const CAST_NAMES = {
  string: 'string', double: 'double', float: 'double', int: 'int', integer: 'int', long: 'int', bigint: 'int',
  boolean: 'boolean', timestamp: 'timestamp', date: 'date',
} as const;

export const raise = (message: string, spark: boolean): string =>
  `${spark ? 'raise_error' : 'error'}(${message})`;

const failure = (message: string, value: string, spark: boolean): string =>
  raise(`${message} || ${value}`, spark);

const matches = (text: string, pattern: string, spark: boolean): string =>
  `${spark ? 'regexp_like' : 'regexp_matches'}(${text}, '${pattern}')`;

export const epochMillis = (time: string | undefined, spark: boolean): string =>
  `${spark ? 'unix_millis' : 'epoch_ms'}(${time})`;

export const timeOfMillis = (millis: string, spark: boolean): string =>
  `${spark ? 'timestamp_millis' : 'epoch_ms'}(CAST(${millis} AS BIGINT))`;

/** Applies the text's offset. The year must come first and whole, or 03-06-24 would be read as the year 3. */
export function timeOfText(text: string, spark: boolean, owner = "'a cast'"): string {
  const dashed = `regexp_replace(trim(${text}), '^([0-9]+)/([0-9]+)/', ${spark ? "'$1-$2-'" : "'\\1-\\2-'"})`;
  // Both engines take an offset only after seconds.
  const whole = `regexp_replace(${dashed}, '([T ][0-9]+:[0-9][0-9])([Z+-])', ${spark ? "'$1:00$2'" : "'\\1:00\\2'"})`;
  const time = spark
    ? `CAST(${whole} AS TIMESTAMP)`
    : `make_timestamp(epoch_us(CAST(${whole} AS TIMESTAMPTZ)))`;
  const refusal = failure(
    `${owner} || ' needs times such as 2024-06-03 or 2024-06-03T14:00:00+02:00, and has '`,
    text,
    spark,
  );
  return `CASE WHEN NOT ${matches(text, '^ *[0-9]{4}[-/][0-9]+[-/][0-9]', spark)} THEN ${refusal} ELSE ${time} END`;
}

/** A double as Spark writes it, which is as 1.0E7 outside 0.001 to 10 million. */
function javaText(value: string): string {
  const text = `CAST(abs(${value}) AS VARCHAR)`;
  const digits = `trim(replace(split_part(${text}, 'e', 1), '.', ''), '0')`;
  const exponent = `coalesce(TRY_CAST(split_part(${text}, 'e', 2) AS INT), CASE WHEN abs(${value}) < 1 THEN -4 ELSE instr(${text}, '.') - 2 END)`;
  const scientific = `if(${value} < 0, '-', '') || left(${digits}, 1) || '.' || coalesce(nullif(substring(${digits}, 2), ''), '0') || 'E' || ${exponent}`;
  return `CASE WHEN isfinite(${value}) AND (abs(${value}) >= 1e7 OR (abs(${value}) < 1e-3 AND ${value} <> 0)) THEN ${scientific} ELSE replace(CAST(${value} AS VARCHAR), 'inf', 'Infinity') END`;
}

function castSql(value: string, given: KnownType, to: BaseType, spark: boolean): string {
  if (given === 'date' && to === 'string') return `CAST(CAST(${value} AS DATE) AS STRING)`;
  const from = heldAs(given);
  const isNumber = from === 'int' || from === 'double';
  if ([from, to].includes('boolean') && [from, to].includes('timestamp'))
    throw new GridlakeError(`a ${from} cannot be cast to a ${to}`);
  if (from === to) return value;
  if (to === 'string') {
    const plain = `CAST(${value} AS STRING)`;
    if (spark || (from ?? 'double') !== 'double') return plain;
    if (from === 'double') return once(value, javaText);
    return `CASE WHEN typeof(${value}) = 'DOUBLE' THEN ${once(`TRY_CAST(${value} AS DOUBLE)`, javaText)} ELSE ${plain} END`;
  }
  if (to === 'boolean') return `CAST(${value} AS BOOLEAN)`;
  if (to === 'timestamp')
    return isNumber
      ? timeOfMillis(`round(${asDouble(value)} * 1000)`, spark)
      : timeOfText(`CAST(${value} AS STRING)`, spark);
  if (from === 'timestamp') {
    const seconds = `(${asDouble(epochMillis(value, spark))} / 1000)`;
    return to === 'int' ? `CAST(floor(${seconds}) AS BIGINT)` : seconds;
  }
  if (to === 'double') return from === 'int' ? asDouble(value) : nanAsNull(asDouble(value), spark);
  // DuckDB would round, where Spark cuts a number's fraction off and refuses one in a text.
  const cut = `CAST(${spark ? value : `trunc(${asDouble(value)})`} AS BIGINT)`;
  // A whole number must not pass through a double, which has too few digits.
  if (from === undefined && !spark) return `if(${asDouble(value)} % 1 = 0, CAST(${value} AS BIGINT), ${cut})`;
  if (from !== 'string') return cut;
  const refusal = failure("'a cast to int needs whole numbers, and has '", value, spark);
  return `CASE WHEN NOT ${matches(value, '^ *[+-]?[0-9]+ *$', spark)} THEN ${refusal} ELSE CAST(${value} AS BIGINT) END`;
}

export const castTo = (type: BaseType): Operation =>
  operation('cast', ['any'], type, ([value], { types, spark }) => castSql(value!, types[0], type, spark));

/** A date is held as its midnight in UTC. */
export const TO_DATE = operation('toDate', ['timestamp'], 'date', ([time]) => `date_trunc('day', ${time})`);
