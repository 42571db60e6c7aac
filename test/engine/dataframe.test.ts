import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { localEngine } from '../../dist/services/engine/local/local-engine.js';
import { tempFolder } from '../support/folders.ts';
import { describeAnalysis } from './dataframe-analysis.ts';
import { describeQuestions } from './dataframe-questions-suite.ts';
import { describeDataFrames } from './dataframe-suite.ts';
import { evaluate, ON_WORKERS, runJob } from './run-job.ts';

describeDataFrames({ ...ON_WORKERS, place: 'DuckDB' }, 12);
describeAnalysis({ ...ON_WORKERS, place: 'DuckDB' }, 150);
describeQuestions({ ...ON_WORKERS, place: 'DuckDB' });

const withTable = (body) =>
  evaluate(
    'dataframe',
    `const t = lake.createDataFrame([{ a: 1, b: 'x' }], { a: 'int', b: 'string' }); ${body}`,
    ON_WORKERS,
  );

test.each([
  ["t.select('c')", "line 3: there is no column 'c'\nFix: use one of a, b"],
  ["t.withColumn('A', g.lit(1))", "'A' is repeated"],
  ["t.filter(g.col('a') > 5)", "JavaScript's operators"],
  ["t.filter(g.col('a') === 5)", 'false was given where a column is needed'],
  ["t.filter(g.col('a').gt())", 'was given undefined'],
  ["t.filter(g.col('a'))", 'needs a boolean'],
  ["t.agg({ s: g.sum('a', 'b') })", 'sum takes 1 argument'],
  ["t.distinct('a')", 'distinct takes 0 arguments'],
  ['t.union([])', 'union takes a DataFrame'],
  ['t.join(t)', 'use crossJoin'],
  ['t.orderBy()', 'needs a column to order by'],
  ["t.withColumn('c', g.avg('a'))", 'outside agg'],
  ["t.withColumn('c', g.lag('a'))", 'lag needs a window'],
  ["t.withColumn('c', g.rank().over(g.Window.partitionBy('b')))", 'needs an ordered window'],
  ["g.Window.orderBy('a').rowsBetween(6, 0)", 'holds no rows'],
  ["g.hour('a', 'Europe/Roma')", 'takes a time zone'],
  ["g.col('a').otherwise(1)", 'straight after a when'],
  ["t.filter(g.lit(new Date(0)).lt('03-06-24'))", 'is not a time'],
  ["t.filter(g.expr`a > ${'2024-12-31T20:00:00+02:00'}`)", 'offset'],
  ["g.expr`b LIKE '%${'x'}'`", 'between quotes'],
  ["t.fillna('none', ['a'])", 'a value of type int'],
  ["t.groupBy().pivot('b').agg({ n: g.count() }).orderBy('x')", 'await the agg'],
  ["lake.read.csv('in.csv', { a: 'int' }, { seperator: ';' })", "no option 'seperator'"],
  ['lake.read.csv()', 'the path of a file'],
  ["t.groupBy().agg(g.avg('a'))", 'name aggregates'],
  ["t.select(g.col('a').plus(1))", 'add it with withColumn first'],
  ['t.count() > 0', 'write await before count()'],
  [
    "lake.read.csv('https://127.0.0.1:1/a?token=SECRET', { a: 'int' })",
    /^(?!.*SECRET).*at a https:.. address/,
  ],
  ["t.join(t, 'a')", "both sides of the join have a column 'b'"],
  ["t.union(t.select('a'))", "there is no column 'b'"],
  ["t.limit('1; DROP TABLE x')", 'must be a whole number'],
  ["t.filter(g.expr('a > ' + 1))", 'expr takes a template'],
  ["t.withColumn('c', g.udf(['int'], 'int', String)('a')).collect()", "a udf returned '1'"],
])('%s is refused', async (call, message) => {
  await expect(withTable(`return ${call};`)).rejects.toThrow(message);
});

test('SQL that the engines answer differently is warned of', async () => {
  const printed = vi.spyOn(console, 'error').mockImplementation(() => {});
  await withTable("return t.withColumn('c', g.expr`log(100) + log(2, 8) + length('concat(')`).count();");
  expect(printed.mock.calls).toEqual([[expect.stringContaining('natural on Spark')]]);
  printed.mockRestore();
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

test.each([
  ['a,b\r\n1,2\n3,4\r\n', 'line 2: this line ends with LF, and the first with CRLF'],
  ['a,b\n1,2\n  \n3,4\n', 'line 3: this row has 1 field'],
  ['a,b\n1,"x"y\n', 'line 2: a field goes on after its closing quote'],
  ['a,b\n1,"x\\"y"\n2\n', 'line 3: this row has 1 field'],
])('the CSV file %j is refused with its line', async (content, message) => {
  const path = join(tempFolder({ 'in.csv': content }), 'in.csv');
  await expect(withTable(`return lake.read.csv(${JSON.stringify(path)}).collect();`)).rejects.toThrow(
    message,
  );
});

const declared = (type, sql) =>
  runJob(
    `export default { name: 'x', columns: { v: '${type}' }, dataframe: (lake) => lake.sql("SELECT 0 AS other, ${sql}") };`,
    ON_WORKERS,
  );

test.each([
  [
    'string',
    'NULL::VARCHAR AS v',
    "has null, where the column v needs the type string\nFix: declare it as 'string?'",
  ],
  ['double', 'NULL::DOUBLE AS v', 'has null'],
  ['double?', "'Infinity'::DOUBLE AS v", 'has Infinity'],
  ['int', '1.5::DOUBLE AS v', 'has 1.5'],
  ['boolean', '1 AS v', 'has 1'],
  ['int', '1 AS w', 'is { other: 0, w: 1 }'],
])("a job's DataFrame is refused if a column declared %s is %s", (type, sql, message) =>
  expect(declared(type, sql)).rejects.toThrow(`row 1 of x ${message}`),
);

test.each([
  ['string?', 'NULL::VARCHAR', null],
  ['int', '2::DOUBLE', 2],
  ['double', '2', 2],
  ['timestamp', "TIMESTAMP '2024-01-01'", new Date('2024-01-01')],
])("a job's DataFrame gives only its declared column, of type %s, from %s", async (type, sql, v) =>
  expect(await declared(type, `${sql} AS v`)).toEqual([{ v }]),
);

test('a folder of many CSV partitions is read in little memory', async () => {
  const folder = tempFolder(
    Object.fromEntries(Array.from({ length: 100 }, (_, n) => [`n=${n}/a.csv`, 'x\n1\n'])),
  );
  const body = `return lake.read.csv(${JSON.stringify(folder)}).agg({ n: g.sum('n'), x: g.sum('x') }).collect();`;
  const engine = (scratch) => localEngine(scratch, 0, '200MB');
  expect(await evaluate('dataframe', body, { engine })).toEqual([{ n: 4950, x: 100 }]);
});

test('Parquet files with other types and columns than the first lose nothing', async () => {
  const folder = JSON.stringify(tempFolder());
  const body = `await t.write.parquet(${folder} + '/1.parquet');
    await t.select(g.lit(1.5).alias('a')).write.parquet(${folder} + '/2.parquet');
    return lake.read.parquet(${folder}).orderBy('a').collect();`;
  expect(await withTable(body)).toEqual([
    { a: 1, b: 'x' },
    { a: 1.5, b: null },
  ]);
});

test('SQL text nests deeply, and a quoted time in it is compared as one', async () => {
  const body = `let total = g.col('a');
    for (let n = 0; n < 30; n++) total = g.expr\`greatest(\${total}, 0)\`.plus(1);
    return t.filter(g.lit(new Date(0)).lt(g.expr\`'2024-01-01'\`)).select(total.alias('total')).collect();`;
  expect(await withTable(body)).toEqual([{ total: 31 }]);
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
