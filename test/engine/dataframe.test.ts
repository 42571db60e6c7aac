import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tempFolder } from '../support/folders.ts';
import { describeDataFrames } from './dataframe-suite.ts';
import { evaluate, ON_WORKERS } from './run-job.ts';

describeDataFrames({ ...ON_WORKERS, place: 'DuckDB' }, 12);

const withTable = (body) =>
  evaluate(
    'dataframe',
    `const t = lake.createDataFrame([{ a: 1, b: 'x' }], { a: 'int', b: 'string' }); ${body}`,
    ON_WORKERS,
  );

test.each([
  ["t.select('c')", "line 3: there is no column 'c'\nFix: use one of a, b"],
  ["t.withColumn('A', g.lit(1))", "'A' is repeated"],
  ["t.filter(g.col('a') > 5)", 'false was given where a column is needed'],
  ["t.groupBy().agg(g.avg('a'))", 'name aggregates'],
  ["t.select(g.col('a').plus(1))", 'add it with withColumn first'],
  ['t.count() > 0', 'write await before count()'],
  [
    "lake.read.csv('webhdfs://127.0.0.1:1/a?delegation=SECRET', { a: 'int' })",
    /^(?!.*SECRET).*at a webhdfs:.. address/,
  ],
  ["t.join(t, 'a')", "both sides of the join have a column 'b'"],
  ["t.union(t.select('a'))", "there is no column 'b'"],
  ["t.limit('1; DROP TABLE x')", 'must be a whole number'],
  ["t.filter(g.expr('a > ' + 1))", 'expr takes a template'],
  ["t.withColumn('c', g.udf(['int'], 'int', String)('a')).collect()", "a udf returned '1'"],
])('%s is refused', async (call, message) => {
  await expect(withTable(`return ${call};`)).rejects.toThrow(message);
});

test('a cached DataFrame is computed once', async () => {
  const body = `let calls = 0;
    const counted = t.withColumn('c', g.udf(['int'], 'int', () => ++calls)('a')).cache();
    return [await counted.collect(), await counted.collect(), calls];`;
  expect(await withTable(body)).toEqual([[{ a: 1, b: 'x', c: 1 }], [{ a: 1, b: 'x', c: 1 }], 1]);
});

test('a large DataFrame becomes several partitions, in order', async () => {
  const body = `const rows = Array.from({ length: 300000 }, (_, n) => ({ n }));
    const rdd = lake.createDataFrame(rows, { n: 'int' }).rdd();
    return [await rdd.getNumPartitions(), (await rdd.map((row) => row.n).collect()).every((n, index) => n === index), await rdd.count()];`;
  expect(await withTable(body)).toEqual([2, true, 300000]);
});

test('a bad value in a CSV file is reported with its line', async () => {
  const path = join(tempFolder({ 'in.csv': 'a,b\n1,x\nlots,y\n' }), 'in.csv');
  await expect(
    withTable(`return lake.read.csv(${JSON.stringify(path)}, { a: 'int' }).collect();`),
  ).rejects.toThrow(/in\.csv.*line:? 3[^]*lots/i);
});

test('zero by zero in SQL is a null that dropna drops', async () => {
  expect(await withTable("return t.withColumn('c', g.expr`(a - 1) / (a - 1)`).dropna('c').count();")).toBe(0);
});

test('a time with an offset and no seconds is read from a CSV file', async () => {
  const path = join(tempFolder({ 'in.csv': 't\n2024-01-01T00:00+02:00\n' }), 'in.csv');
  expect(
    await withTable(`return lake.read.csv(${JSON.stringify(path)}, { t: 'timestamp' }).collect();`),
  ).toEqual([{ t: '2023-12-31T22:00:00.000Z' }]);
});
