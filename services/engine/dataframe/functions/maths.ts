import { exact } from '../arguments.js';
import type { Column } from '../expression.js';
import { columnOf, type Input, type OfOne, ofOne, type OfTwo, ofTwo } from '../inputs.js';
import { operation } from '../nodes.js';
import { asDouble } from '../numbers.js';
import { lit } from './basic.js';

// Outside its domain a function gives null. Left alone, DuckDB would fail and Spark would give NaN.
const real = (name: string, domain?: string, inSql = name): OfOne<number | null> =>
  ofOne(
    operation(
      name,
      ['number'],
      'double',
      ([value]) =>
        `${inSql}(${domain ? `CASE WHEN ${value} ${domain} THEN ${asDouble(value)} END` : asDouble(value)})`,
    ),
  );

const FINITE = `BETWEEN ${-Number.MAX_VALUE} AND ${Number.MAX_VALUE}`;

const whole = (name: string): OfOne<number | null> =>
  ofOne(
    operation(name, ['number'], 'int', ([value], { types }) =>
      types[0] === 'int' ? `CAST(${value} AS BIGINT)` : `CAST(${name}(${value}) AS BIGINT)`,
    ),
  );

/** The absolute value. */
export const abs = ofOne<number | null>(operation('abs', ['number'], 'alike'));
/** The sign: -1, 0 or 1. */
export const signum = ofOne<number | null>(
  operation('signum', ['number'], 'double', ([value]) => asDouble(`sign(${value})`)),
);
/** Rounds down. */
export const floor = whole('floor');
/** Rounds up. */
export const ceil = whole('ceil');
/** The square root. */
export const sqrt = real('sqrt', '>= 0');
/** The cube root. */
export const cbrt = real('cbrt');
/** e to this power. */
export const exp = real('exp');
/** The natural logarithm. */
export const ln = real('ln', '> 0');
/** The logarithm to that base. */
export const log10 = real('log10', '> 0');
/** The logarithm to that base. */
export const log2 = real('log2', '> 0');
/** Trigonometry, in radians. */
export const sin = real('sin', FINITE);
/** Trigonometry, in radians. */
export const cos = real('cos', FINITE);
/** Trigonometry, in radians. */
export const tan = real('tan', FINITE);
/** Trigonometry, in radians. */
export const asin = real('asin', 'BETWEEN -1 AND 1');
/** Trigonometry, in radians. */
export const acos = real('acos', 'BETWEEN -1 AND 1');
/** Trigonometry, in radians. */
export const atan = real('atan');
/** Converts from radians. */
export const degrees = real('degrees');
/** Converts from degrees. */
export const radians = real('radians');
/** The angle of the point with y `a` and x `b`. */
export const atan2 = ofTwo<number | null>(operation('atan2', ['number'], 'double'));

/** `a` to the power `b`. */
export const pow = ofTwo<number | null>(
  operation(
    'pow',
    ['number'],
    'double',
    ([base, power]) =>
      `CASE WHEN ${base} > 0 OR (${base} = 0 AND ${power} >= 0) OR (${base} < 0 AND ${power} % 1 = 0) THEN pow(${asDouble(base)}, ${asDouble(power)}) END`,
  ),
);

/** `log(x)` is the natural logarithm, and `log(base, x)` any other. */
export const log = exact('log', (first: Input<string> | number, second?: Input<string> | number) => {
  const natural = (input: Input<string> | number): Column<string, number | null> =>
    ln(typeof input === 'number' ? lit(input) : input);
  return second === undefined ? natural(first) : natural(second).divide(natural(first));
}) as OfOne<number | null> & OfTwo<number | null>;

/** Halves round away from zero as the number is written, to 15 digits: 1.005 becomes 1.01. */
export const round = exact(
  'round',
  <Reads extends string>(input: Input<Reads>, decimals?: number): Column<NoInfer<Reads>, number | null> =>
    columnOf(input).round(decimals),
);
