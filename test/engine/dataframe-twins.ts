// DataFrame jobs beside their RDD twins. Both get `a` (id, zone, year, value) and `b` (zone, weight), with blanks and ties.
// A job imports this file.
import { avg, coalesce, col, count, expr, lit, max, min, percentile, sum, udf, when } from 'gridlake';

export const A = { id: 'int', zone: 'string?', year: 'int', value: 'double?' };
export const B = { zone: 'string?', weight: 'int' };

const present = (rows) =>
  rows
    .map((row) => row.value)
    .filter((value) => value !== null)
    .sort((x, y) => x - y);
const over = (values, compute) => (values.length > 0 ? compute(values) : null);
const total = (values) => values.reduce((x, y) => x + y);
const interpolated = (fraction) => (values) => {
  const at = (values.length - 1) * fraction;
  return values[Math.floor(at)] + (at % 1) * (values[Math.ceil(at)] - values[Math.floor(at)]);
};
const descending = (value) => (value === null ? Infinity : -value);

// SQL joins no null keys, so the twin gives each side's a key of its own.
const keyed = (rows, side) => rows.map((row) => [row.zone ?? side, row]);
const joinTwin = (how, join) => [
  (a, b) => a.join(b, 'zone', how).select('zone', 'id', 'weight').orderBy('id', 'weight', 'zone'),
  (a, b) =>
    join(keyed(a, 1), keyed(b, 2))
      .map(([, [left, right]]) => ({
        zone: (left ?? right).zone,
        id: left?.id ?? null,
        weight: right?.weight ?? null,
      }))
      .sortBy((row) => [row.id, row.weight, row.zone]),
];

const label = udf(['string?', 'double'], 'string?', (zone, value) => (value > 1 ? null : `${zone}:${value}`));
const isLong = udf(['string'], 'boolean', (text) => text.length > 5);
const newYear = udf(['int'], 'timestamp', (year) => new Date(Date.UTC(year, 0)));

export const TWINS = {
  'select, filter and rename': [
    (a) =>
      a
        .filter(
          col('value').geq(0).and(col('zone').isin('IT', 'd\'I\\"%').not()).or(col('year').equalTo(2021)),
        )
        .withColumnRenamed('id', 'my "id"`')
        .select('my "id"`')
        .orderBy('my "id"`'),
    (a) =>
      a
        .filter(
          ({ value, zone, year }) =>
            (value !== null && value >= 0 && zone !== null && !['IT', 'd\'I\\"%'].includes(zone)) ||
            year === 2021,
        )
        .map(({ id }) => ({ 'my "id"`': id })),
  ],
  arithmetic: [
    (a) =>
      a
        .withColumn('value', col('year').minus(2020).divide(col('value')).multiply(3).plus(0.5))
        .withColumn('half', col('id').divide(2).round())
        .orderBy('id'),
    (a) =>
      a.map((row) => ({
        ...row,
        value: row.value ? ((row.year - 2020) / row.value) * 3 + 0.5 : null,
        half: Math.round(row.id / 2),
      })),
  ],
  'conditions and SQL': [
    (a) =>
      a
        .withColumn('sign', when(col('value').lt(0), 'minus').otherwise(coalesce('zone', lit("'; --${x}"))))
        .withColumn('size', expr`abs(value) + ${1} * ${col('id')}`)
        .withColumn('at', lit(new Date(1500)))
        .select('id', 'sign', 'size', 'at')
        .orderBy('id'),
    (a) =>
      a.map(({ id, zone, value }) => ({
        id,
        sign: value < 0 ? 'minus' : (zone ?? "'; --${x}"),
        size: value === null ? null : Math.abs(value) + id,
        at: new Date(1500),
      })),
  ],
  dropna: [
    (a) => a.dropna().orderBy('id'),
    (a) => a.filter((row) => row.zone !== null && row.value !== null),
  ],
  aggregates: [
    (a) =>
      a
        .groupBy('zone', 'year')
        .agg({
          rows: count(),
          n: count('value'),
          sum: sum('value'),
          avg: avg('value'),
          min: min('value'),
          max: max('value'),
          p30: percentile('value', 0.3),
        })
        .orderBy('zone', 'year'),
    (a) =>
      a
        .groupBy((row) => [row.zone, row.year])
        .sortByKey()
        .map(([[zone, year], rows]) => {
          const values = present(rows);
          return {
            zone,
            year,
            rows: rows.length,
            n: values.length,
            sum: over(values, total),
            avg: over(values, (all) => total(all) / all.length),
            min: values[0] ?? null,
            max: values.at(-1) ?? null,
            p30: over(values, interpolated(0.3)),
          };
        }),
  ],
  'one group, whose aggregates go unused': [
    (a) =>
      a
        .groupBy()
        .agg({ label: lit('all'), rows: count() })
        .select(col('label')),
    () => [{ label: 'all' }],
  ],
  'top within a group': [
    (a) => a.groupBy('zone').top(2, col('value').desc(), 'id').orderBy('zone', 'rank'),
    (a) =>
      a
        .sortBy((row) => [descending(row.value), row.id])
        .groupBy((row) => row.zone)
        .sortByKey()
        .flatMap(([, rows]) => rows.slice(0, 2).map((row, place) => ({ ...row, rank: place + 1 }))),
  ],
  'order and limit': [
    (a) => a.orderBy('value', col('id').desc()).limit(7).select('id'),
    (a) =>
      a
        .sortBy((row) => [row.value, -row.id])
        .map(({ id }) => ({ id }))
        .take(7),
  ],
  'union and cache': [
    (a, b) => {
      const zones = a.select('year', 'zone').cache();
      return zones.union(b.withColumnRenamed('weight', 'year')).union(zones).orderBy('year', 'zone');
    },
    (a, b) =>
      a
        .union(b)
        .union(a)
        .map((row) => ({ year: row.year ?? row.weight, zone: row.zone }))
        .sortBy((row) => [row.year, row.zone]),
  ],
  'inner join': joinTwin('inner', (a, b) => a.join(b)),
  'left join': joinTwin('left', (a, b) => a.leftOuterJoin(b)),
  'right join': joinTwin('right', (a, b) => a.rightOuterJoin(b)),
  'full join': joinTwin('full', (a, b) => a.fullOuterJoin(b)),
  'user-defined functions': [
    (a) =>
      a
        .withColumn('label', label('zone', 'value'))
        .withColumn('from', newYear('year'))
        .filter(isLong(label('zone', lit(0.5))))
        .orderBy('id'),
    (a) =>
      a
        .filter((row) => `${row.zone}:0.5`.length > 5)
        .map((row) => ({
          ...row,
          label: row.value === null || row.value > 1 ? null : `${row.zone}:${row.value}`,
          from: new Date(Date.UTC(row.year, 0)),
        })),
  ],
  'count and conversion to an RDD': [
    async (a) => [
      {
        rows: await a.count(),
        ids: (
          await a
            .orderBy(col('id').desc())
            .rdd()
            .map((row) => row.id)
            .collect()
        ).join(),
      },
    ],
    async (a) => [{ rows: await a.count(), ids: (await a.map((row) => row.id).collect()).reverse().join() }],
  ],
};

/** Runs inside the job: the rows of one side of each pair of twins, for each case. */
export async function runTwins(lake, cases) {
  const isFrame = 'createDataFrame' in lake;
  const source = (rows, schema) => (isFrame ? lake.createDataFrame(rows, schema) : lake.parallelize(rows, 3));
  const outcomes = {};
  for (const [name, twins] of Object.entries(TWINS)) {
    outcomes[name] = [];
    for (const { a, b } of cases) {
      const outcome = await twins[isFrame ? 0 : 1](source(a, A), source(b, B));
      outcomes[name].push(outcome.collect ? await outcome.collect() : outcome);
    }
  }
  return outcomes;
}
