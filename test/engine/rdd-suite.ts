import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { tempFolder } from '../support/folders.ts';
import { ORDERED, UNORDERED } from './rdd-operations.ts';
import { evaluate } from './run-job.ts';

// Keys that look alike as text but are different values.
const key = fc.constantFrom(
  'IT',
  'IT,1',
  '1',
  1,
  0,
  null,
  'null',
  true,
  ['IT', 1],
  ['IT', '1'],
  ['IT'],
  [['IT'], 1],
  [],
  { zone: 'IT' },
  'tab\tline\n\\N',
);
const pairs = (minLength) =>
  fc.array(fc.tuple(key, fc.integer({ min: -5, max: 5 })), { minLength, maxLength: 40, size: 'max' });

const asSet = (records) => records.map((record) => JSON.stringify(record)).sort();
const viaJson = (value) => JSON.parse(JSON.stringify(value));

/** What every engine's RDDs must do. `partitions` has the partition count of each random case. */
export function describeRdds({ place, engine }, partitions) {
  const rdd = (body, options = {}) => evaluate('rdd', body, { engine, ...options });

  describe(`RDD operations on ${place}`, () => {
    const cases = partitions.map((n, index) => {
      const [a, b] = fc.sample(pairs(index === 0 ? 25 : 0), { seed: index + 1, numRuns: 2, unbiased: true });
      return { a: index === 1 ? [] : a, b: b.slice(0, 12), n, m: 1 + ((n + index + 2) % 7) };
    });
    const outcomes = {};
    beforeAll(async () => {
      const imports = `import { runOperations } from ${JSON.stringify(join(import.meta.dirname, 'rdd-operations.ts'))};`;
      for (const each of cases) {
        const found = await rdd(`return runOperations(lake, ${JSON.stringify(each)});`, { imports });
        for (const [name, outcome] of Object.entries(found)) (outcomes[name] ??= []).push(outcome);
      }
    }, 600_000);
    const modelled = (model) => viaJson(cases.map(({ a, b, n, m }) => model(a, b, n, m)));

    test.each(Object.keys(ORDERED))('%s gives what its array model gives', (name) => {
      expect(outcomes[name]).toEqual(modelled(ORDERED[name][1]));
    });

    test.each(Object.keys(UNORDERED))("%s gives its array model's records", (name) => {
      expect(outcomes[name].map(asSet)).toEqual(modelled(UNORDERED[name][1]).map(asSet));
    });
  });

  describe(`RDD jobs on ${place}`, () => {
    test('functions capture imports, variables and the outcomes of earlier actions', async () => {
      const body = `
        const numbers = lake.parallelize([1, 2, 3, 4], 2);
        let offset = 0;
        for (let round = 0; round < 2; round++) offset += await numbers.map((x) => triple(x) + offset).max();
        return numbers.map((x) => x + offset).collect();`;
      const files = { 'maths.ts': 'export const triple = (x: number): number => x * 3;' };
      expect(await rdd(body, { files, imports: "import { triple } from './maths.js';" })).toEqual([
        37, 38, 39, 40,
      ]);
    });

    test('each task changes its own copy of a variable, and foreach reaches only an accumulator', async () => {
      const body = `
        let seen = 0;
        const kept = [];
        const total = lake.accumulator();
        const numbers = lake.parallelize([1, 2, 3, 4], 2);
        const counted = await numbers.map(() => ++seen).collect();
        await numbers.foreach((x) => { kept.push(x); total.add(x); atTop++; });
        return { counted, seen, kept, atTop, total: total.value, later: await numbers.map(() => seen + atTop).sum() };`;
      expect(await rdd(body, { imports: 'let atTop = 0;' })).toEqual({
        counted: [1, 2, 1, 2],
        seen: 0,
        kept: [],
        atTop: 0,
        total: 10,
        later: 0,
      });
    });

    test('a null never wins, and repartition deals evenly', async () => {
      const body = `
        const values = lake.parallelize([null, 3, null, -1, 2, null], 2);
        const sizes = values.repartition(3).glom().map((part) => part.length).collect();
        return Promise.all([values.min(), values.top(9), values.takeOrdered(1, (x) => [x, 'IT']), sizes]);`;
      expect(await rdd(body)).toEqual([-1, [3, 2, -1], [-1], [2, 2, 2]]);
    });

    test('every task sees the broadcast value of the main thread', async () => {
      const [seen, own] = await rdd(`
        const secret = lake.broadcast(new Map([['at', Math.random()]]));
        return [await lake.parallelize([1, 2], 2).map(() => secret.value.get('at')).collect(), secret.value.get('at')];`);
      expect(seen).toEqual([own, own]);
    });

    test('a persisted RDD is computed once, until it is unpersisted, as an accumulator shows', async () => {
      const counts = await rdd(`
        const calls = lake.accumulator();
        const kept = lake.parallelize([1, 2, 3], 2).map((x) => (calls.add(1), x)).cache();
        const counts = [];
        for (const step of [() => kept, () => kept, () => kept.unpersist()]) {
          await step().count();
          counts.push(calls.value);
        }
        const sofar = calls.value;
        return [...counts, await kept.map(() => sofar).first()];`);
      expect(counts).toEqual([3, 3, 6, 6]);
    });

    test('a large sort is in order across its partitions, which share the records', async () => {
      const { sizes, sorted } = await rdd(`
        const shuffled = lake.parallelize([0, 1, 2], 3).flatMap((part) => Array.from({ length: 30000 }, (_, i) => ((part * 30000 + i) * 7919) % 90000));
        const parts = await shuffled.sortBy((x) => x).glom().collect();
        return { sizes: parts.map((part) => part.length), sorted: parts.flat().every((x, index) => x === index) };`);
      expect(sorted).toBe(true);
      expect(sizes.reduce((a, b) => a + b)).toBe(90000);
      expect(Math.min(...sizes)).toBeGreaterThan(10000);
    });

    test('a small sort of many partitions is in order, and stays spread if its input was in order', async () => {
      const [rising, falling, spread] = await rdd(`
        const numbers = lake.parallelize(Array.from({ length: 100 }, (_, i) => i), 20);
        const shuffled = numbers.map((x) => (x % 5) * 20 + Math.floor(x / 5));
        const sorts = [shuffled.sortBy((x) => x), shuffled.sortBy((x) => x, false), numbers.sortBy((x) => x)];
        return Promise.all(sorts.map((sorted) => sorted.glom().collect()));`);
      const numbers = Array.from({ length: 100 }, (_, i) => i);
      expect([rising.flat(), falling.flat(), rising.length]).toEqual([numbers, numbers.toReversed(), 20]);
      expect(spread.map((part) => part.length)).toEqual(Array(20).fill(5));
    });

    test('saveAsTextFile writes a file a partition, which textFile reads back, and replaces nothing', async () => {
      const folder = join(tempFolder(), 'lines');
      const save = `await lake.parallelize(['é one', '', { two: 2 }], 2).saveAsTextFile(${JSON.stringify(folder)});`;
      expect(await rdd(`${save} return lake.textFile(${JSON.stringify(folder)}, 7).collect();`)).toEqual([
        'é one',
        '',
        '{"two":2}',
      ]);
      expect(readdirSync(folder)).toEqual(['_SUCCESS', 'part-00000', 'part-00001']);
      await expect(rdd(save)).rejects.toThrow('will not replace');
      expect(readFileSync(join(folder, 'part-00000'), 'utf8')).toBe('é one\n');
    });

    test("a function that throws is reported at the user's own file and line", async () => {
      const body = `const numbers = lake.parallelize([1, 2], 2);\nreturn numbers.map((x) => x.zone.name).collect();`;
      await expect(rdd(body)).rejects.toThrow(
        /job\.ts, line 4: the job threw TypeError: Cannot read properties of undefined/,
      );
    });
  });
}
