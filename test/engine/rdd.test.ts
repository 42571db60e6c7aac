import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tempFolder } from '../support/folders.ts';
import { gridlake } from '../support/gridlake.ts';
import { describeRdds } from './rdd-suite.ts';
import { evaluate, ON_MAIN_THREAD, ON_WORKERS } from './run-job.ts';

const ONE_TO_SEVEN = [1, 2, 3, 4, 5, 6, 7];

describeRdds(ON_MAIN_THREAD, [...ONE_TO_SEVEN, ...ONE_TO_SEVEN, ...ONE_TO_SEVEN]);
describeRdds(ON_WORKERS, [...ONE_TO_SEVEN, ...ONE_TO_SEVEN]);

const THREADS = "import { isMainThread } from 'node:worker_threads'; import fs from 'node:fs';";
const onWorkers = (body) => evaluate('rdd', body, { ...ON_WORKERS, imports: THREADS });

const runCommand = (body, env) => {
  const job = `import { defineJob } from 'gridlake'; ${THREADS}
    export default defineJob({ name: 'probe', columns: { n: 'int' }, async rdd(lake) { ${body} } });`;
  return gridlake(tempFolder({ 'job.ts': job }), ['query', './job.ts', '--output', 'csv'], env);
};

test('small inputs stay on the main thread, and large ones go to workers', async () => {
  const onMain = (size) =>
    `await lake.parallelize(Array(${size}).fill(0), 2).glom().filter(() => isMainThread).count()`;
  expect((await runCommand(`return [{ n: ${onMain(300000)} }, { n: ${onMain(10)} }];`)).stdout).toBe(
    'n\n0\n2\n',
  );
});

test("a crashed worker's task is run again, and counted once", async () => {
  const marker = JSON.stringify(join(tempFolder(), 'crashed'));
  const outcome = await onWorkers(`
    const seen = lake.accumulator();
    const doubled = await lake.parallelize([1, 2, 3, 4], 2).map((x) => {
      seen.add(1);
      if (x === 4 && !fs.existsSync(${marker})) { fs.writeFileSync(${marker}, ''); process.exit(3); }
      return x * 2;
    }).collect();
    return [doubled, seen.value];`);
  expect(existsSync(JSON.parse(marker))).toBe(true);
  expect(outcome).toEqual([[2, 4, 6, 8], 4]);
});

test('a task that always crashes its worker ends the job', async () => {
  await expect(
    onWorkers('return lake.parallelize([1], 1).map(() => process.exit(3)).collect();'),
  ).rejects.toThrow('crashed 3 times');
});

test.each([
  ['the main thread', 1],
  ['a worker', 300000],
])('a job that outgrows memory on %s ends with a clear message', async (_, size) => {
  const body = `const many = lake.parallelize(Array(${size}).fill(0), 1).flatMap(function* () { for (let i = 0; ; i++) yield [i % 3, { i }]; });
    return [{ n: await many.groupByKey().count() }];`;
  const { code, stderr } = await runCommand(body, { NODE_OPTIONS: '--max-old-space-size=128' });
  expect(code).toBe(1);
  expect(stderr).toMatch(/^Error: .*ran out of memory\nFix: .*\n$/);
});

test('a job that takes another path on a worker is refused, not answered wrongly', async () => {
  const body =
    'const numbers = lake.parallelize([1], 1); return (isMainThread ? numbers.map(String) : numbers.filter(Boolean)).collect();';
  await expect(onWorkers(body)).rejects.toThrow('took another path on a worker');
});

test('what a job prints is printed once, and never among the results', async () => {
  const { stdout, stderr } = await runCommand(
    "console.log('hello'); return [{ n: await lake.parallelize(Array(300000).fill(0), 4).count() }];",
  );
  expect([stdout, stderr]).toEqual(['n\n300000\n', 'hello\n']);
});

test.each([ON_MAIN_THREAD, ON_WORKERS])(
  "a helper's own variable starts afresh in each task on $place",
  async (place) => {
    const files = {
      'ids.ts': "import path from 'node:path'; let last = path.sep.length; export const next = () => last++;",
    };
    const body = 'return [await lake.parallelize([0, 0, 0, 0], 2).map(() => next()).collect(), next()];';
    const imports = "import { next } from './ids.ts'; export * from 'node:os'; export const one = await 1;";
    expect(await evaluate('rdd', body, { ...place, files, imports })).toEqual([[1, 2, 1, 2], 1]);
  },
);

test('maps of results find a tuple key by value, and Dates compare by time', async () => {
  const body = `const counts = await lake.parallelize([[['IT', new Date(0)], 1], [['IT', new Date(0)], 2]], 2).countByKey();
    return [counts.get(['IT', new Date(0)]), counts.has(['IT', new Date(1)]), counts.size];`;
  expect(await onWorkers(body)).toEqual([2, false, 1]);
});

test.each([
  ["lake.electricity('zoen')", "line 3: there is no column 'zoen'"],
  ['lake.parallelize([1]).reduceByKey(Math.max).collect()', 'an operation on pairs was given 1'],
  ["lake.parallelize([1, 'a']).sortBy((x) => x).collect()", 'cannot be put in order'],
  ['lake.parallelize([1]).map(() => () => 1).collect()', 'cannot be sent between tasks'],
  ['lake.parallelize([1, null]).mean()', 'mean was given null'],
  ['lake.parallelize([null]).max()', 'or one of nulls'],
  ["lake.parallelize(['1']).sum()", "sum was given '1'"],
  ['lake.parallelize([[1, 2]]).sortByKey((a) => a)', 'line 3: sortByKey needs true (ascending) or false'],
  ['lake.parallelize([[1, 2]]).sortByKey({ ascending: false })', 'not { ascending: false }'],
  ['lake.parallelize([1]).top(1, (a, b) => a - b)', 'It is no comparator'],
  ['lake.parallelize([1]).reduce((a, b) => a + b, 10)', 'no use for its argument 10'],
  ['lake.parallelize([1]).filter(async () => false)', 'filter cannot wait'],
  ['lake.parallelize([1]).filter(() => Promise.resolve(false)).count()', 'filter cannot wait'],
  ["lake.parallelize([1]).map('zone')", "map needs a function, not 'zone'"],
  ['lake.parallelize([1]).flatMap((x) => x).count()', 'given to flatMap returned 1'],
  ['lake.parallelize([1]).union([2])', 'union needs an RDD'],
  ['lake.parallelize([1]).values().count()', 'an operation on pairs was given 1'],
  ['lake.parallelize([1]).repartition(0)', 'a whole number of 1 or more'],
  ['lake.parallelize(5)', 'parallelize needs an array'],
  ['lake.accumulator().add(null)', 'add needs a number'],
  ["lake.textFile('no-such-file').count()", 'there is no such file'],
])('%s is refused', async (call, message) => {
  await expect(onWorkers(`return ${call};`)).rejects.toThrow(message);
});

test.each([
  [
    'const v = lake.parallelize([1, 2]); const m = v.mean(); return [{ n: await v.filter((x) => x > m).count() }];',
    {},
    'write await before mean()',
  ],
  ["lake.parallelize([1]).saveAsTextFile('.'); return [];", {}, 'will not replace'],
  ['return [{ n: await lake.parallelize([1]).count() }];', { GRIDLAKE_THREADS: '1.5' }, 'a whole number'],
])('%s fails plainly', async (body, env, message) => {
  const { code, stderr } = await runCommand(body, env);
  expect(code).not.toBe(0);
  expect(stderr).toContain(message);
  expect(stderr).not.toMatch(/\n\s+at /);
});

test('each file of a job has its own import.meta', async () => {
  const files = {
    'lib/here.ts':
      "import fs from 'node:fs'; export const text = fs.readFileSync(new URL('./a.txt', import.meta.url), 'utf8');",
    'lib/a.txt': 'beside it',
  };
  expect(
    await evaluate('rdd', 'return text;', {
      ...ON_WORKERS,
      files,
      imports: "import { text } from './lib/here.ts';",
    }),
  ).toBe('beside it');
});
