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

export const abs = ofOne<number | null>(operation('abs', ['number'], 'alike'));
export const signum = ofOne<number | null>(
  operation('signum', ['number'], 'double', ([value]) => asDouble(`sign(${value})`)),
);
export const floor = whole('floor');
export const ceil = whole('ceil');
export const sqrt = real('sqrt', '>= 0');
export const cbrt = real('cbrt');
export const exp = real('exp');
export const ln = real('ln', '> 0');
export const log10 = real('log10', '> 0');
export const log2 = real('log2', '> 0');
export const sin = real('sin', FINITE);
export const cos = real('cos', FINITE);
export const tan = real('tan', FINITE);
export const asin = real('asin', 'BETWEEN -1 AND 1');
export const acos = real('acos', 'BETWEEN -1 AND 1');
export const atan = real('atan');
export const degrees = real('degrees');
export const radians = real('radians');
export const atan2 = ofTwo<number | null>(operation('atan2', ['number'], 'double'));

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

/** Halves round away from zero. */
export const round = exact(
  'round',
  <Reads extends string>(input: Input<Reads>, decimals?: number): Column<NoInfer<Reads>, number | null> =>
    columnOf(input).round(decimals),
);
