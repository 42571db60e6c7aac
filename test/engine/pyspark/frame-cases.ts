// Whole DataFrames: in gridlake, in PySpark, and perhaps how they differ. The order of rows counts where the last step sets it.
import { bothRefuse, like, NAN, refuses } from './unlike.ts';

const same = (...codes) => codes.map((code) => [code, code]);

const HUNDREDS = "hours.groupBy(round('x', -2).alias('x'))";
const NEWEST = "hours.orderBy(desc('at'))";
const NAMED = "zones.drop('id')";
const ODD = "spelt.select('id', col('odd').cast('double').alias('x'))";
const NANLESS = "spelt.select('id', nanvl(col('odd').cast('double'), lit(None)).alias('x'))";

/** PySpark takes a list where gridlake takes several names. */
const deduplicated = (frame, ...names) => [
  `${frame}.dropDuplicates('${names.join("', '")}')`,
  `${frame}.dropDuplicates(${JSON.stringify(names)})`,
];
const ofGroups = (aggregate, python = aggregate, unlike) => {
  const frame = (code) => `hours.groupBy('zone').agg(${code}.alias('v'))`;
  return [frame(aggregate), frame(python), unlike && { ...unlike, python: frame(unlike.python) }];
};
const firstOfEach = (partition, order) =>
  `.withColumn('rank', row_number().over(Window.partitionBy(${partition}).orderBy(${order}))).filter('rank = 1')`;

// prettier-ignore
export const FRAME_CASES = [
  ...same(
    `${HUNDREDS}.agg(avg('x').alias('mean'))`,
    `${HUNDREDS}.count()`,
    `${HUNDREDS}.pivot('zone', ['IT', 'SE']).agg(sum('x').alias('v'))`,
    `${HUNDREDS}.pivot('zone', ['IT']).agg(min('x').alias('low'), count('x').alias('n'))`,
    "hours.groupBy(round('n', -1).alias('n')).pivot('n', [1, 5]).agg(count('id').alias('v'))",
    "hours.groupBy(round('x', -2).alias('X')).agg(max('x').alias('most'))",
    "hours.groupBy(col('n').alias('zone'), col('zone').alias('n')).agg(max('zone').alias('a'), sum('n').alias('b'))",
    "hours.groupBy(col('at').cast('date').alias('at')).agg(min('at').alias('from')).withColumn('at', col('at').cast('string'))",
    "hours.groupBy(length('zone').alias('zone')).agg(concat(length('zone'), max('zone')).alias('v'))",
    "hours.groupBy('zone').agg(rank().over(Window.orderBy(desc(sum('x')))).alias('v'))",
    "hours.limit(0).agg(count('*').alias('n'), sum('x').alias('sum'), stddev('x').alias('spread'))",
    "hours.limit(0).groupBy('zone').count()",
    "hours.agg(max(col('at').cast('date')).cast('string').alias('v'))",
    `${NEWEST}.groupBy('zone').agg(first('x').alias('a'), last('n').alias('b'))`,
  ),
  [`${HUNDREDS}.agg({ v: expr\`avg(x)\` })`, `${HUNDREDS}.agg(expr('avg(x)').alias('v'))`],
  [`${HUNDREDS}.top(1, desc('x'), 'id')`, `hours${firstOfEach("round('x', -2)", "desc('x'), 'id'")}.withColumn('x', round('x', -2))`],
  [`${NEWEST}.groupBy('zone').agg({ a: first('x', true), b: last('n', true) })`, `${NEWEST}.groupBy('zone').agg(first('x', True).alias('a'), last('n', True).alias('b'))`],
  ["hours.groupBy('zone').pivot('n').agg({ v: sum('x') })", "hours.groupBy('zone').pivot('n').agg(sum('x'))"],
  ["hours.groupBy('zone').agg({ v: col('x').plus(count()) })", "hours.groupBy('zone').agg(col('x') + count('*'))", bothRefuse(/'x' outside an aggregate/)],
  ["hours.agg({ v: max(avg('x')) })", "hours.agg(max(avg('x')))", bothRefuse(/aggregate was used inside another/)],
  ["hours.agg({ v: sum(lag('x').over(byTime)) })", "hours.agg(sum(lag('x').over(byTime)))", like('inside an aggregate', "hours.withColumn('x', lag('x').over(byTime)).agg(sum('x').alias('v'))")],
  ...["sum('n').cast('string')", "avg('n')", "median('x')", "percentile('n', 0.3)", "variance('x')", "min('zone')"].map((code) => ofGroups(code)),
  ofGroups("stddevPop('x')", "stddev_pop('x')"),
  ofGroups("covarSamp('x', 'n')", "covar_samp('x', 'n')"),
  ofGroups("countDistinct('n', 'x')", "count_distinct('n', 'x')"),
  ofGroups("maxBy('at', 'x')", "max_by('at', 'x')"),
  ofGroups("maxBy('x', 'at')", "max_by('x', 'at')"),
  ofGroups("minBy(toDate('at'), 'n').cast('string')", "min_by(to_date('at'), 'n').cast('string')"),
  ofGroups("minBy('x', 'zone')", "min_by('x', 'zone')", like('Of equal rows, `maxBy`', "min(when(col('zone').isNotNull(), col('x')))")),
  ["hours.groupBy().pivot('zone', ['IT', 'DE']).agg({ v: maxBy('id', 'x') })", "hours.groupBy().pivot('zone', ['IT', 'DE']).agg(max_by('id', 'x'))"],
  ["hours.agg({ v: corr('x', 'n') })", "hours.agg(corr('x', 'n').alias('v'))"],

  deduplicated(NEWEST, 'zone'),
  deduplicated("hours.orderBy('at')", 'zone'),
  deduplicated("hours.orderBy(desc('n'), desc('x'))", 'zone'),
  deduplicated("hours.orderBy(desc('x'))", 'zone', 'n'),
  deduplicated("hours.orderBy(desc(dayofmonth('at')))", 'zone'),
  deduplicated(`${NEWEST}.select('zone', 'x')`, 'zone'),
  deduplicated(`${NEWEST}.withColumnRenamed('at', 'time')`, 'zone'),
  deduplicated(`${NEWEST}.withColumn('at', col('id')).dropna().limit(9)`, 'zone'),
  deduplicated("hours.withColumn('before', lag('id').over(byTime)).orderBy(desc('before'))", 'zone'),
  deduplicated(`${NEWEST}.drop('at').cache()`, 'zone'),
  deduplicated(`${NEWEST}.orderBy(desc('id'))`, 'zone'),
  [`${NEWEST}.join(${NAMED}, 'zone').drop('at').dropDuplicates('zone')`, `${NEWEST}.join(${NAMED}, 'zone').drop('at').dropDuplicates(['zone'])`,
    like('the last `orderBy`', `${NEWEST}.dropDuplicates(['zone']).join(${NAMED}, 'zone').drop('at')`)],
  [...deduplicated("hours.select('zone', 'at')", 'zone'), like('the last `orderBy`', "hours.groupBy('zone').agg(min('at').alias('at'))")],
  ...same(
    "hours.select('zone', 'n').distinct()", "hours.orderBy('x', 'id')", "hours.orderBy(desc('zone'), desc('at'))", "texts.orderBy('s')",
    "hours.dropna()", "hours.fillna(0)", "hours.fillna('none')",
    "hours.fillna({ 'x': 1.5, 'zone': '?' })",
    ...['inner', 'left', 'right', 'full', 'semi', 'anti'].map((how) => `hours.join(${NAMED}, 'zone', '${how}')`),
    "hours.select('id', 'x').unionByName(numbers.select('x', 'id'))",
    "hours.select(col('n').alias('x')).unionByName(hours.select('x')).select(col('x').cast('string').alias('v'))",
    "hours.unpivot(['id', 'zone'], ['x', 'n'], 'measure', 'value')", "zones.unpivot('id', 'name', 'k', 'v')", "zones.unpivot([], ['zone', 'name'], 'k', 'v')",
    "hours.describe()", "hours.describe('n', 'x')", "spelt.describe('whole', 'flag')", "hours.limit(0).describe('x')",
  ),
  ["hours.orderBy(sum(lag('n').over(byTime)).over(byTime), 'id')", "hours.orderBy(sum(lag('n').over(byTime)).over(byTime), 'id')",
    like('and in `orderBy`', "hours.withColumn('s', sum(lag('n').over(byTime)).over(byTime)).orderBy('s', 'id').drop('s')")],
  ["hours.groupBy('zone').top(1, desc(lag('id').over(byTime)))", `hours.withColumn('l', lag('id').over(byTime))${firstOfEach("'zone'", "desc('l')")}.drop('l')`],
  ["hours.fillna(0.5)", "hours.fillna(0.5)", like('`fillna` keeps a fraction', "hours.withColumn('n', col('n').cast('double')).fillna(0.5)")],
  ["hours.drop('nothing')", "hours.drop('nothing')", refuses('`drop` refuses', /no column 'nothing'/)],
  ["hours.select('ZONE')", "hours.select('ZONE')", refuses('case-sensitive', /no column 'ZONE'/)],
  ["hours.join(zones, 'zone')", "hours.join(zones, 'zone')", refuses('share no name', /both sides/)],
  ["hours.select('id', 'n').union(hours.select('n', 'id'))", "hours.select('id', 'n').union(hours.select('n', 'id'))", like('matches columns by name', "hours.select('id', 'n').unionByName(hours.select('n', 'id'))")],
  ["hours.unionByName(zones, { allowMissingColumns: true })", "hours.unionByName(zones, allowMissingColumns=True)"],
  ["zones.unionByName(hours, true).fillna(0)", "zones.unionByName(hours, True).fillna(0)"],
  ["hours.unionByName(zones)", "hours.unionByName(zones)", bothRefuse(/no column 'at'/)],
  ["hours.select('n').union(spelt.select(col('whole').alias('n')))", "hours.select('n').union(spelt.select('whole'))", like('becomes text on both', "hours.select(col('n').cast('string')).union(spelt.select('whole'))")],
  ["numbers.unpivot('id', null, 'k', 'v')", "numbers.unpivot('id', None, 'k', 'v')"],
  ["hours.unpivot('id', ['x', 'at'], 'k', 'v')", "hours.unpivot('id', ['x', 'at'], 'k', 'v')", bothRefuse(/values of one type/)],
  ["hours.describe('at')", "hours.describe('at')", refuses('`describe` refuses', /numbers and texts/)],

  ...['.dropna()', '.fillna(0)'].map((step) => [ODD + step, ODD + step]),
  ...[
    ".groupBy('x').count()", ".orderBy(desc('x'), 'id')", ".limit(3).agg(avg('x').alias('mean'), stddev('x').alias('spread'), count('x').alias('n'), max('x').alias('most'))",
  ].map((step) => [ODD + step, ODD + step, like(NAN, NANLESS + step)]),
  [`${ODD}.agg({ sum: sum('x'), mean: avg('x'), spread: stddev('x'), r: corr('x', 'id') }).fillna(7)`, `${ODD}.agg(sum('x').alias('sum'), avg('x').alias('mean'), stddev('x').alias('spread'), corr('x', 'id').alias('r')).fillna(7)`],
  ["spelt.sql('SELECT id, CAST(odd AS DOUBLE) AS x FROM self').dropna()", `${ODD}.dropna()`],
  ["lake.createDataFrame([{ x: 1.5 }, { x: NaN }, { x: 2.5 }], { x: 'double?' }).dropna().agg({ v: avg('x') })", `${ODD}.limit(3).dropna().agg(avg('x').alias('v'))`],
];
