import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { tempFolder } from '../support/folders.ts';
import { gridlake, ROOT, start, succeeds } from '../support/gridlake.ts';
import { hourlyCsv, SOME_PLANTS } from '../support/inputs.ts';

const page = readFileSync(join(ROOT, 'docs/jobs.md'), 'utf8');
const pages = page + readFileSync(join(ROOT, 'docs/dataframes.md'), 'utf8');
const examples = Object.fromEntries(
  [...pages.matchAll(/```ts\n(\/\/ (\S+\.ts)\n[^]*?)```/g)].map(([, code, name]) => [name, code]),
);

const folder = tempFolder({
  ...examples,
  'in/plants.csv': SOME_PLANTS,
  'in/hours.csv': hourlyCsv([
    ['2024-03-14 00:00:00', 'IT', 300, 40],
    ['2024-03-14 01:00:00', 'IT', 90, 85],
    ['2024-03-14 02:00:00', 'IT', null, null],
    ['2024-03-14 00:00:00', 'SE', 20, 99],
    ['2024-03-14 01:00:00', 'SE', 30, 98],
  ]),
  'offices.csv': 'office,zone,year,kwh\nMilan,IT,2024,1000\nLund,SE,2024,2000\n',
});
const query = async (...args) =>
  (await succeeds(gridlake(folder, ['query', ...args, '--output', 'csv']))).stdout;

beforeAll(() => succeeds(gridlake(folder, ['ingest', 'in'])));

const ANSWERS = {
  'clean-hours.ts': 'zone,clean_hours\nSE,2\nIT,1\n',
  'above-the-mean.ts': 'zone,hours_above\nIT,1\n',
  'offices.ts': 'office,year,emissions_kg\nLund,2024,50\nMilan,2024,195\n',
  'local-hour.ts': 'hour,mean,hours\n1,300,1\n2,90,1\n3,,1\n',
  'rolling-mean.ts':
    'zone,day,daily,rolling7\nIT,2024-03-14T00:00:00Z,195,195\nSE,2024-03-14T00:00:00Z,25,25\n',
};

test.each(Object.keys(examples))('the example %s gives its answer', async (name) => {
  expect(await query(`./${name}`)).toBe(ANSWERS[name]);
});

test("the first example's variants agree", async () => {
  expect(await query('./clean-hours.ts', '--api', 'rdd')).toBe(ANSWERS['clean-hours.ts']);
});

test('the examples pass a strict type check', async () => {
  const compilerOptions = {
    strict: true,
    noEmit: true,
    module: 'preserve',
    target: 'es2023',
    skipLibCheck: true,
    types: [],
    paths: { gridlake: [join(ROOT, 'dist/services/index.d.ts')] },
  };
  writeFileSync(
    join(folder, 'tsconfig.json'),
    JSON.stringify({ compilerOptions, files: Object.keys(ANSWERS) }),
  );
  const { code, stdout } = await start(process.execPath, [
    join(ROOT, 'node_modules/typescript/bin/tsc'),
    '-p',
    folder,
  ]).ended;
  expect([code, stdout]).toEqual([0, '']);
});

const explain = async (...args) => (await succeeds(gridlake(folder, ['query', '--explain', ...args]))).stdout;

test('--explain goes on to the jobs whose results are read', async () => {
  expect(await explain('query2_rankings')).toMatch(/-- query2_means, dataframe variant[^]*FROM electricity/);
});

test('--explain prints the SQL, or the stages that the page shows', async () => {
  expect(await explain('./clean-hours.ts')).toMatch(
    /SELECT "zone", "carbon_intensity" FROM electricity[^]*GROUP BY "zone"/,
  );
  const stages = await explain('./clean-hours.ts', '--api', 'rdd');
  expect(stages).toContain('Stage 3');
  expect(page).toContain(stages);
});

test.each([
  ['const a = 1;\nconst = 2;', 'bad.ts, line 2: Expected identifier'],
  ["import 'no-such-package';", 'bad.ts, line 1: Could not resolve "no-such-package"'],
  ['export const job = 1;', 'this file does not export a job'],
  ["export default { name: '../x', columns: { n: 'int' }, rdd: () => [] };", "'../x' cannot be a job's name"],
  ["export default { name: 'x', columns: { n: 'float' }, rdd: () => [] };", "the unknown type 'float'"],
  [
    "export default { name: 'x', columns: { n: 'int' }, rdd: () => [{ n: 1.5 }] };",
    'row 1 of x has 1.5, where the column n needs the type int',
  ],
  ["export default { name: 'x', columns: { n: 'int' }, rdd() {} };", 'returned undefined'],
])('the job %j is refused plainly', async (source, message) => {
  const { code, stderr } = await gridlake(tempFolder({ 'bad.ts': source }), ['query', 'bad.ts']);
  expect([code, stderr]).toEqual([1, expect.stringContaining(message)]);
  expect(stderr).not.toMatch(/\n\s+at /);
});
