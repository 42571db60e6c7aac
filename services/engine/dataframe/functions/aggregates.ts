import { exact, wrongArgument } from '../arguments.js';
import { call, type Column, type TypeOfColumn } from '../expression.js';
import { columnOf, type Input, type NamesIn, ofOne, ofTwo, someColumns } from '../inputs.js';
import type { Operation } from '../nodes.js';
import { asDouble, isFiniteSql, withoutNan } from '../numbers.js';
import { aggregateOf, AGGREGATES } from '../operators.js';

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

/** The total of the values. Like every aggregate, it skips nulls. */
export const sum = ofOne<number | null>(AGGREGATES.sum);
/** The mean. */
export const avg = ofOne<number | null>(AGGREGATES.avg);
/** The lowest value. */
export const min = ofOne(AGGREGATES.min) as Picking;
/** The highest value. */
export const max = ofOne(AGGREGATES.max) as Picking;

/** Null if a value is infinite, where DuckDB would fail and Spark would give NaN. */
function spreadSql(inSql: string, values: string[], clause: string): string {
  const areFinite = values.map((value) => `(${isFiniteSql(value)})`);
  const finite = values.map((value, index) => `CASE WHEN ${areFinite[index]} THEN ${value} END`);
  const isSound = `min(${areFinite.map((test) => `CAST(${test} AS INT)`).join(' * ')})${clause} = 1`;
  return `CASE WHEN ${isSound} THEN ${inSql}(${finite.join(', ')})${clause} END`;
}

const statistic = (name: string, inSql: string): Operation =>
  aggregateOf(name, ['number'], 'double', (args, { clause }) => spreadSql(inSql, args.map(asDouble), clause));

/** The standard deviation of a sample, so null for one value. */
export const stddev = ofOne<number | null>(statistic('stddev', 'stddev_samp'));
/** The standard deviation of a population. */
export const stddevPop = ofOne<number | null>(statistic('stddevPop', 'stddev_pop'));
/** The variance of a sample, so null for one value. */
export const variance = ofOne<number | null>(statistic('variance', 'var_samp'));
/** The variance of a population. */
export const varPop = ofOne<number | null>(statistic('varPop', 'var_pop'));
/** The covariance of a sample. */
export const covarSamp = ofTwo<number | null>(statistic('covarSamp', 'covar_samp'));
/** The covariance of a population. */
export const covarPop = ofTwo<number | null>(statistic('covarPop', 'covar_pop'));

/** Pearson's correlation, over the rows that have both. Null if either is constant. */
export const corr = ofTwo<number | null>(
  // Spelt out, because for a constant DuckDB's own gives NaN and Spark's fails.
  aggregateOf('corr', ['number'], 'double', (args, { clause }) => {
    const [a, b] = args.map(asDouble) as [string, string];
    const spread = (of: string, other: string): string =>
      spreadSql('stddev_pop', [`CASE WHEN ${other} IS NOT NULL THEN ${of} END`], clause);
    return `(covar_pop(${a}, ${b})${clause} / nullif(${spread(a, b)} * ${spread(b, a)}, 0))`;
  }),
);

const percentileAt = (name: string, fraction: number): Operation =>
  withoutNan(
    aggregateOf(
      name,
      ['number'],
      'double',
      ([value], { spark, clause }) =>
        `${spark ? 'percentile' : 'quantile_cont'}(${asDouble(value)}, ${asDouble(`'${fraction}'`)})${clause}`,
    ),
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

/** The exact 50th percentile. */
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

/** The first argument where the second is extreme. The value breaks a tie, so that every engine picks the same. */
const atExtreme = (extreme: 'min' | 'max', ignoreNulls = false): Operation =>
  aggregateOf(`${extreme}By`, ['alike', 'any'], 'alike', ([value, key], { spark, clause }) => {
    const fields = Object.entries({
      at_key: key,
      at_tie: `${value} IS ${extreme === 'max' ? 'NOT ' : ''}NULL`,
      at_value: value,
    }).map(([name, sql]) => (spark ? `'${name}', ${sql}` : `${name} := ${sql}`));
    const counts = `${key} IS NOT NULL${ignoreNulls ? ` AND ${value} IS NOT NULL` : ''}`;
    const row = `${spark ? 'named_struct' : 'struct_pack'}(${fields.join(', ')})`;
    return `(${extreme}(CASE WHEN ${counts} THEN ${row} END)${clause}).at_value`;
  });

type PickingBy = <Reads extends string, By extends string, T = TypeOfColumn<Reads>>(
  input: Input<Reads, T>,
  by: Input<By>,
) => Column<NoInfer<Reads | By>, NoInfer<T> | null>;

const pickingBy = (extreme: 'min' | 'max'): PickingBy =>
  exact(`${extreme}By`, (input, by) => call(atExtreme(extreme), columnOf(input), columnOf(by)));

/** `maxBy('datetime', 'cfe')` is the time of the highest cfe. Of several such times, the latest. */
export const maxBy = pickingBy('max');
/** As `maxBy`, at the lowest. Of several, the least. */
export const minBy = pickingBy('min');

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
    const inOrder = atExtreme(name === 'first' ? 'min' : 'max', ignoreNulls);
    return call({ ...operation, inOrder }, columnOf(input));
  });

/** The first value in an ordered window, or in a group after `orderBy`. Otherwise any. */
export const first = atEnd('first');
/** As `first`, from the end. */
export const last = atEnd('last');
