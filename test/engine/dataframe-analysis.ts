import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { tempFolder } from '../support/folders.ts';
import { expectSameRows } from '../support/rows.ts';
import { evaluate } from './run-job.ts';

const TABLE = `const { col, lit, Window } = g;
  const t = lake.createDataFrame(
    [{ k: 'a', x: 1.5, at: new Date('2024-12-31T18:00Z') }, { k: 'a', x: 4, at: null }, { k: 'b', x: null, at: null }],
    { k: 'string', x: 'double?', at: 'timestamp?' });`;

const VALUES = {
  "col('at').equalTo('2024-12-31T20:00:00+02:00')": true,
  "col('at').isin('2024-12-31 13:00-05')": true,
  "lit('2024-12-31T20:00+02:00').cast('timestamp')": '2024-12-31T18:00:00.000Z',
  "col('at').cast('string')": '2024-12-31 18:00:00',
  "col('at').cast('long')": 1735668000,
  "lit(-12345678.5).cast('string')": '-1.23456785E7',
  'g.expr`round(x + 0.04, ${1})`': 1.5,
  'g.expr`${col("at")} - INTERVAL ${2} HOUR`': '2024-12-31T16:00:00.000Z',
  "g.hour('at', '+05:30')": 23,
  "g.year('at', 'pacific/auckland')": 2025,
  "g.weekOfYear('at')": 1,
  "g.dateTrunc('week', 'at', 'Europe/Rome')": '2024-12-29T23:00:00.000Z',
  "g.dateTrunc('day', lit('2024-11-03 12:00'), 'America/Havana')": '2024-11-03T04:00:00.000Z',
  "g.datediff(g.lastDay(g.dateAdd('at', 1)), 'at')": 31,
  'g.log(2, lit(8)).round(6)': 3,
  'g.sqrt(lit(-1))': null,
  'g.round(lit(1250), -2)': 1300,
  "g.greatest('x', null, 1)": 1.5,
  "g.concatWs('-', g.lpad('k', 3, '0'), null, g.trim(lit(' b ')))": '00a-b',
  "g.regexpReplace(lit('a1b2'), '([0-9])', '<$1>')": 'a<1>b<2>',
  "g.regexpExtract(lit('IT-NO'), '-(\\\\w+)', 1)": 'NO',
  "col('k').like('_').and(col('k').startsWith('a')).and(col('k').rlike('^a'))": true,
  "g.last('x', true).over(Window.orderBy('k', 'x').rowsBetween(Window.currentRow, Window.unboundedFollowing))": 4,
};

/** The functions, joins, SQL and files that every engine must have, and `plans` random plans. */
export function describeAnalysis({ place, engine }, plans) {
  const run = (body, imports) => evaluate('dataframe', TABLE + body, { engine, imports });

  describe(`analysis on ${place}`, () => {
    test('random plans agree with plain JavaScript', async () => {
      const imports = `import { runPlans } from ${JSON.stringify(join(import.meta.dirname, 'dataframe-plans.ts'))};`;
      const { actual, expected } = await run(`return runPlans(lake, ${plans}, 20241027);`, imports);
      expect(expected.length).toBeGreaterThan(plans * 15);
      expectSameRows(actual, expected);
    }, 300_000);

    test('functions give the values that Spark defines', async () => {
      const columns = Object.keys(VALUES).map((code, index) => `${code}.alias('c${index}')`);
      const row = await run(
        `return (await t.select('x', ${columns}).filter(col('x').equalTo(1.5)).drop('x').collect())[0];`,
      );
      expect(Object.fromEntries(Object.keys(VALUES).map((code, index) => [code, row[`c${index}`]]))).toEqual(
        VALUES,
      );
    });

    test("an aggregate of the user's own works in a group and over a window", async () => {
      const body = `const product = g.udaf(['double'], 'double', { zero: 1, reduce: (all, x) => all * x });
        return t.withColumn('running', product('x').over(Window.orderBy('x'))).groupBy('k')
          .agg({ product: product('x'), sum: g.sum('running'), r: g.corr('x', lit(1)), pairs: g.countDistinct('k', 'x') }).orderBy('k').collect();`;
      expect(await run(body)).toEqual([
        { k: 'a', product: 6, sum: 7.5, r: null, pairs: 2 },
        { k: 'b', product: 1, sum: 1, r: null, pairs: 0 },
      ]);
    });

    test("functions of the user's own work with a key's alias, an order and a window inside another", async () => {
      const body = `const twice = g.udf(['double'], 'double', (x) => 2 * x), w = Window.orderBy('x');
        const total = g.udaf(['double'], 'double', { zero: 0, reduce: (all, x) => all + x });
        return t.dropna('x').withColumn('before', total(g.lag('x').over(w)).over(w))
          .orderBy(g.desc('x')).withColumn('x', twice('x')).dropDuplicates('k')
          .groupBy(g.round('x', -1).alias('x')).agg({ total: total('x'), before: g.max('before') }).collect();`;
      expect(await run(body)).toEqual([{ x: 10, total: 8, before: 1.5 }]);
    });

    test('a udf of an int refuses a fraction', async () => {
      await expect(
        run("return t.withColumn('y', g.udf(['int'], 'int', (n) => n)('x')).collect();"),
      ).rejects.toThrow('takes an int was given 1.5');
    });

    test('SQL reads views, a cross join and a pivot whose values were looked up', async () => {
      const body = `(await t.dropDuplicates('k').crossJoin(t.select(col('x').alias('y'))).groupBy().pivot('k').count()).createOrReplaceTempView('wide');
        return lake.sql('SELECT a + b AS n FROM wide;').sql('SELECT n * 2 AS m FROM self', { m: 'int' }).collect();`;
      expect(await run(body)).toEqual([{ m: 12 }]);
    });

    test('what is written is read back with inferred columns, and never replaced unasked', async () => {
      const body = `const all = [], path = ${JSON.stringify(join(tempFolder(), 'out.'))};
        for (const format of ['csv', 'json', 'avro', 'parquet']) {
          await t.write[format](path + format);
          all.push(await lake.read[format](path + format).filter(col('at').lt('2024-12-31T20:30+02:00').or(col('x').isNull())).orderBy('k').collect());
        }
        return [all, await t.write.csv(path + 'csv').catch(String)];`;
      const rows = [
        { k: 'a', x: 1.5, at: '2024-12-31T18:00:00.000Z' },
        { k: 'b', x: null, at: null },
      ];
      expect(await run(body)).toEqual([Array(4).fill(rows), expect.stringContaining('already there')]);
    });

    test('a pattern reads each file by its own header, and what is ambiguous is not guessed', async () => {
      const folder = tempFolder({
        'a.csv': 'n;code;day\n1;007;03-06-24\n',
        'b.csv': 'code;day;n\n12;04-06-24;2\n',
        'c.txt': '?',
      });
      const path = JSON.stringify(join(folder, '*.csv'));
      expect(await run(`return lake.read.csv(${path}, { sep: ';' }).orderBy('n').collect();`)).toEqual([
        { n: 1, code: '007', day: '03-06-24' },
        { n: 2, code: '12', day: '04-06-24' },
      ]);
      await expect(
        run(`return lake.read.csv(${path}, { day: 'timestamp' }, { sep: ';' }).collect();`),
      ).rejects.toThrow(/needs times such as.*-06-24/);
    });
  });
}
