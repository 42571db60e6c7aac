import { join } from 'node:path';
import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { toBatch } from '../../dist/services/base/columns/batch.js';
import { ELECTRICITY, FORMATS } from '../../dist/services/lake/datasets.js';
import { writePart } from '../../dist/services/lake/write-part.js';
import { tempFolder } from '../support/folders.ts';
import { expectSameRows } from '../support/rows.ts';
import { TWINS } from './dataframe-twins.ts';
import { evaluate, ON_MAIN_THREAD } from './run-job.ts';

const zone = fc.constantFrom('IT', 'IT-NO', 'it', '', 'd\'I\\"%', 'Ü\t\n', null);
const table = fc.record({
  a: fc.array(
    fc.record({
      zone,
      year: fc.integer({ min: 2021, max: 2022 }),
      value: fc.constantFrom(null, 0, 0.1, 0.1, -2.5, 7, 1e-3),
    }),
    { minLength: 20, maxLength: 60 },
  ),
  b: fc.array(fc.record({ zone, weight: fc.integer({ min: 1, max: 3 }) }), { minLength: 2, maxLength: 6 }),
});

/** What every engine's DataFrames must do, on `count` random cases. */
export function describeDataFrames({ place, engine }, count) {
  const dataframe = (body) => evaluate('dataframe', body, { engine });

  describe(`DataFrames on ${place}`, () => {
    const cases = fc.sample(table, { seed: 7, numRuns: count }).map(({ a, b }, index) => ({
      a: index === 1 ? [] : a.map((row, id) => ({ id, ...row })),
      b,
    }));
    let frames, twins;
    beforeAll(async () => {
      const imports = `import { runTwins } from ${JSON.stringify(join(import.meta.dirname, 'dataframe-twins.ts'))};`;
      const body = (some) => `return runTwins(lake, ${JSON.stringify(some)});`;
      frames = await evaluate('dataframe', body(cases), { engine, imports });
      // A job for each, since every task goes through its job's earlier actions again.
      twins = [];
      for (const one of cases) twins.push(await evaluate('rdd', body([one]), { ...ON_MAIN_THREAD, imports }));
    }, 600_000);

    test.each(Object.keys(TWINS))('%s agrees with its RDD twin', (name) => {
      const expected = twins.map((outcomes) => outcomes[name][0]);
      expect(expected.flat().length).toBeGreaterThan(0);
      expected.forEach((rows, index) => expectSameRows(frames[name][index], rows));
    });

    test.each(FORMATS)('a %s file is read by column name', async (format) => {
      const row = {
        datetime: new Date('2024-03-14T01:00:00Z'),
        country_code: 'IT',
        zone: 'IT',
        country: 'a, "b"\nc',
        cfe: 40.5,
        estimated: true,
      };
      const { files } = await writePart('electricity', 'IT', [toBatch(ELECTRICITY, [row])], tempFolder());
      const columns = {
        cfe: 'double',
        datetime: 'timestamp',
        country: 'string',
        renewable: 'double?',
        estimated: 'boolean',
      };
      expect(
        await dataframe(
          `return lake.read.${format}(${JSON.stringify(files[format].path)}, ${JSON.stringify(columns)}).collect();`,
        ),
      ).toEqual([
        {
          cfe: 40.5,
          datetime: '2024-03-14T01:00:00.000Z',
          country: row.country,
          renewable: null,
          estimated: true,
        },
      ]);
    });

    test('a CSV file has its offsets applied, and no value rounded or dropped', async () => {
      const read = (cell, type) => {
        const path = join(tempFolder({ 'in.csv': `x,y\n${cell},\n` }), 'in.csv');
        return dataframe(`return lake.read.csv(${JSON.stringify(path)}, { x: '${type}' }).collect();`);
      };
      expect(await read('2024-01-01T00:00:00+02:00', 'timestamp?')).toEqual([
        { x: '2023-12-31T22:00:00.000Z' },
      ]);
      await expect(read('02/03/2024', 'timestamp?')).rejects.toThrow('02/03/2024');
      await expect(read('1.5', 'int?')).rejects.toThrow('the column x has a fraction: 1.5');
    });

    test('toArrow gives typed columns with nulls', async () => {
      const body = `const table = await lake.createDataFrame([{ n: 1, t: new Date(5), s: null }], { n: 'int', t: 'timestamp', s: 'string?' }).toArrow();
        return table.schema.fields.map(({ name, type }) => [String(type), String(table.getChild(name).get(0))]);`;
      expect(await dataframe(body)).toEqual([
        ['Int64', '1'],
        ['Timestamp<MICROSECOND, UTC>', '5'],
        ['Utf8', 'null'],
      ]);
    });

    test("a udf that throws is reported at the user's own file and line", async () => {
      const body = `const broken = g.udf(['int'], 'int', (n) => {\nthrow new RangeError('too far');\n});
        return lake.createDataFrame([{ n: 1 }], { n: 'int' }).withColumn('m', broken('n')).collect();`;
      await expect(dataframe(body)).rejects.toThrow(/job\.ts, line 4: the job threw RangeError: too far/);
    });

    test('a mistake in a SQL expression is a plain message', async () => {
      const body =
        "return lake.createDataFrame([{ n: 1 }], { n: 'int' }).filter(g.expr`no_such_function(n)`).collect();";
      await expect(dataframe(body)).rejects.toThrow(/the query failed.*no_such_function/);
    });
  });
}
