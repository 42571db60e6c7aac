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
