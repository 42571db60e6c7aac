import { exact, wrongArgument } from '../arguments.js';
import { call, type Column, type TypeOfColumn } from '../expression.js';
import { columnOf, type Input, type NamesIn, ofOne, ofTwo, someColumns } from '../inputs.js';
import type { Operation } from '../nodes.js';
import { aggregateOf, AGGREGATES, asDouble } from '../operators.js';

type Picking<More extends unknown[] = []> = <Reads extends string, T = TypeOfColumn<Reads>>(
  input: Input<Reads, T>,
  ...more: More
) => Column<NoInfer<Reads>, NoInfer<T> | null>;

/** Counts rows, or the values of a column that are not null. */
export const count = exact(
  'count',
  <Reads extends string = never>(input?: Input<Reads>): Column<NoInfer<Exclude<Reads, '*'>>, number> =>
    input === undefined || input === '*' ? call(AGGREGATES.count) : call(AGGREGATES.count, columnOf(input)),
);

export const sum = ofOne<number | null>(AGGREGATES.sum);
export const avg = ofOne<number | null>(AGGREGATES.avg);
export const min = ofOne(AGGREGATES.min) as Picking;
export const max = ofOne(AGGREGATES.max) as Picking;

const statistic = (name: string, inSql: string): Operation =>
  aggregateOf(
    name,
    ['number'],
    'double',
    (args, { clause }) => `${inSql}(${args.map(asDouble).join(', ')})${clause}`,
  );

/** Of a sample, so null for one value. */
export const stddev = ofOne<number | null>(statistic('stddev', 'stddev_samp'));
export const stddevPop = ofOne<number | null>(statistic('stddevPop', 'stddev_pop'));
/** Of a sample, so null for one value. */
export const variance = ofOne<number | null>(statistic('variance', 'var_samp'));
export const varPop = ofOne<number | null>(statistic('varPop', 'var_pop'));
export const covarSamp = ofTwo<number | null>(statistic('covarSamp', 'covar_samp'));
export const covarPop = ofTwo<number | null>(statistic('covarPop', 'covar_pop'));

/** Pearson's, over the rows that have both. Null if either is constant. */
export const corr = ofTwo<number | null>(
  // Spelt out, because for a constant DuckDB's own gives NaN and Spark's fails.
  aggregateOf('corr', ['number'], 'double', (args, { clause }) => {
    const [a, b] = args.map(asDouble) as [string, string];
    const spread = (of: string, other: string): string =>
      `stddev_pop(CASE WHEN ${other} IS NOT NULL THEN ${of} END)${clause}`;
    return `(covar_pop(${a}, ${b})${clause} / nullif(${spread(a, b)} * ${spread(b, a)}, 0))`;
  }),
);

const percentileAt = (name: string, fraction: number): Operation =>
  aggregateOf(
    name,
    ['number'],
    'double',
    ([value], { spark, clause }) =>
      `${spark ? 'percentile' : 'quantile_cont'}(${asDouble(value)}, ${asDouble(`'${fraction}'`)})${clause}`,
  );

/** The exact percentile, interpolated linearly. `fraction` is from 0 to 1. */
export const percentile = exact(
  'percentile',
  <Reads extends string>(input: Input<Reads>, fraction: number): Column<NoInfer<Reads>, number | null> => {
    if (typeof fraction !== 'number' || !(fraction >= 0 && fraction <= 1))
      throw wrongArgument('percentile', 'a fraction from 0 to 1', fraction, 'the median is 0.5');
    return call(percentileAt('percentile', fraction), columnOf(input));
  },
);

export const median = ofOne<number | null>(percentileAt('median', 0.5));

const COUNT_DISTINCT = aggregateOf('countDistinct', ['any'], 'int', (args, { spark, clause }) => {
  const complete = args.map((arg) => `${arg} IS NOT NULL`).join(' AND ');
  const value = args.length === 1 ? args[0] : `CASE WHEN ${complete} THEN (${args.join(', ')}) END`;
  // Spark has no DISTINCT over a window.
  return spark && clause.startsWith(' OVER')
    ? `size(collect_set(${value})${clause})`
    : `count(DISTINCT ${value})${clause}`;
});

/** Counts the different values, or combinations, that have no null. */
export const countDistinct = <const All extends [Input<string>, ...Input<string>[]]>(
  ...inputs: All
): Column<NamesIn<All[number]>, number> => call(COUNT_DISTINCT, ...someColumns('countDistinct', inputs));

const atEnd = (name: 'first' | 'last'): Picking<[ignoreNulls?: boolean]> =>
  exact(name, (input, ignoreNulls?) => {
    if (typeof (ignoreNulls ?? false) !== 'boolean')
      throw wrongArgument(name, 'true to skip nulls', ignoreNulls);
    const operation = aggregateOf(name, ['alike'], 'alike', ([value], { spark, clause }) => {
      if (spark) return `${name}(${value}, ${ignoreNulls ?? false})${clause}`;
      if (clause.startsWith(' OVER'))
        return `${name}_value(${value}${ignoreNulls ? ' IGNORE NULLS' : ''})${clause}`;
      if (!ignoreNulls) return `${name}(${value})${clause}`;
      return `(list_filter(list(${value})${clause}, lambda item: item IS NOT NULL))[${name === 'first' ? 1 : -1}]`;
    });
    return call(operation, columnOf(input));
  });

/** Over an ordered window. In a group, which row is first is not promised. */
export const first = atEnd('first');
export const last = atEnd('last');
