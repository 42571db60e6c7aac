import { type Operation, operation, type Wanted } from './nodes.js';
import { asDouble, withoutNan } from './numbers.js';

const infix = (name: string, symbol: string, takes: Wanted, gives: Operation['gives']): Operation =>
  operation(name, [takes], gives, (args) => `(${args.join(` ${symbol} `)})`);

export const OPERATORS = {
  plus: withoutNan(infix('plus', '+', 'number', 'alike')),
  minus: withoutNan(infix('minus', '-', 'number', 'alike')),
  multiply: withoutNan(infix('multiply', '*', 'number', 'alike')),
  divide: withoutNan(
    operation('divide', ['number'], 'double', ([a, b]) => `(${asDouble(a)} / nullif(${b}, 0))`),
  ),
  mod: withoutNan(operation('mod', ['number'], 'alike', ([a, b]) => `(${a} % nullif(${b}, 0))`)),
  equalTo: infix('equalTo', '=', 'alike', 'boolean'),
  eqNullSafe: infix('eqNullSafe', 'IS NOT DISTINCT FROM', 'alike', 'boolean'),
  notEqual: infix('notEqual', '<>', 'alike', 'boolean'),
  lt: infix('lt', '<', 'alike', 'boolean'),
  leq: infix('leq', '<=', 'alike', 'boolean'),
  gt: infix('gt', '>', 'alike', 'boolean'),
  geq: infix('geq', '>=', 'alike', 'boolean'),
  between: operation(
    'between',
    ['alike'],
    'boolean',
    ([a, low, high]) => `(${a} BETWEEN ${low} AND ${high})`,
  ),
  isin: operation('isin', ['alike'], 'boolean', ([a, ...values]) => `(${a} IN (${values.join(', ')}))`),
  and: infix('and', 'AND', 'boolean', 'boolean'),
  or: infix('or', 'OR', 'boolean', 'boolean'),
  not: operation('not', ['boolean'], 'boolean', ([a]) => `(NOT ${a})`),
  isNull: operation('isNull', ['any'], 'boolean', ([a]) => `(${a} IS NULL)`),
  isNotNull: operation('isNotNull', ['any'], 'boolean', ([a]) => `(${a} IS NOT NULL)`),
  coalesce: operation('coalesce', ['alike'], 'alike'),
  contains: operation('contains', ['string'], 'boolean'),
  startsWith: operation(
    'startsWith',
    ['string'],
    'boolean',
    ([a, b], { spark }) => `${spark ? 'startswith' : 'starts_with'}(${a}, ${b})`,
  ),
  endsWith: operation(
    'endsWith',
    ['string'],
    'boolean',
    ([a, b], { spark }) => `${spark ? 'endswith' : 'ends_with'}(${a}, ${b})`,
  ),
  like: operation(
    'like',
    ['string'],
    'boolean',
    ([a, b], { spark }) => `(${a} LIKE ${b}${spark ? '' : " ESCAPE '\\'"})`,
  ),
  rlike: operation(
    'rlike',
    ['string'],
    'boolean',
    ([a, b], { spark }) => `${spark ? 'regexp_like' : 'regexp_matches'}(${a}, ${b})`,
  ),
  // DuckDB's own counts a start of 0, or one before the text, in another way.
  substring: operation('substring', ['string', 'int'], 'string', ([text, start, length], { spark }) => {
    if (spark) return `substring(${text}, ${start}, ${length})`;
    const first = `(CASE WHEN ${start} < 0 THEN length(${text}) + ${start} + 1 WHEN ${start} = 0 THEN 1 ELSE ${start} END)`;
    return `substring(${text}, ${first} + greatest(1 - ${first}, 0), greatest(${length} - greatest(1 - ${first}, 0), 0) + 0 * ${length})`;
  }),
};

/** Takes a condition and a value for each branch, and then perhaps a value for the other rows. */
export function caseOf(count: number): Operation {
  const takes = Array.from({ length: count }, (_, index): Wanted =>
    index % 2 === 0 && index < count - 1 ? 'boolean' : 'alike',
  );
  const word = (index: number): string => (takes[index] === 'boolean' ? 'WHEN' : index % 2 ? 'THEN' : 'ELSE');
  return operation(
    'when',
    takes,
    'alike',
    (args) => `CASE ${args.map((arg, index) => `${word(index)} ${arg}`).join(' ')} END`,
  );
}

export const aggregateOf = (...definition: Parameters<typeof operation>): Operation => ({
  ...operation(...definition),
  role: 'aggregate',
});

/** The aggregates that can be taken in parts. A count with no argument counts rows. */
export const AGGREGATES = {
  count: aggregateOf('count', ['any'], 'int', ([a = '*'], { clause }) => `count(${a})${clause}`),
  sum: withoutNan(aggregateOf('sum', ['number'], 'alike')),
  avg: withoutNan(aggregateOf('avg', ['number'], 'double')),
  min: aggregateOf('min', ['alike'], 'alike'),
  max: aggregateOf('max', ['alike'], 'alike'),
};
