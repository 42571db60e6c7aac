import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run } from '../../dist/services/index.js';
import { tempFolder } from '../support/folders.ts';
import { gridlake, succeeds } from '../support/gridlake.ts';
import { plantsCsv, SOME_PLANTS, twoHours } from '../support/inputs.ts';

function project(more = {}) {
  const folder = tempFolder({
    'in/it.csv': twoHours('IT', 200),
    'in/se.csv': twoHours('SE', 30),
    'in/plants.csv': SOME_PLANTS,
    ...more,
  });
  const at = (path) => join(folder, path);
  const again = async (options) => {
    const { results } = await run({ sources: [at('in')], lake: at('lake'), out: at('results'), ...options });
    return Object.fromEntries(results.map(({ name, freshness }) => [name, freshness]));
  };
  return { folder, at, again, result: (name) => readFileSync(at(`results/${name}.csv`), 'utf8') };
}

const states = (freshness) => [...new Set(Object.values(freshness))];

test('a second run skips everything and says so, unless it is forced', async () => {
  const { folder } = project();
  await succeeds(gridlake(folder, ['run', 'in']));
  const { stdout } = await succeeds(gridlake(folder, ['run', 'in']));
  expect(stdout).toContain('Skipped 3 unchanged files.');
  expect(stdout).toMatch(/query1_yearly +2 rows, skipped as unchanged/);
  expect((await succeeds(gridlake(folder, ['run', 'in', '--force']))).stdout).not.toMatch(/skipped/i);
});

test('after some countries change, the results are those of a forced run', async () => {
  const { at, again, result } = project();
  await again();
  writeFileSync(at('in/it.csv'), twoHours('IT', 120));
  writeFileSync(at('in/more.csv'), twoHours('KE', 90));
  const freshness = await again();
  expect(freshness).toMatchObject({
    query1_yearly: 'updated',
    query2_rankings: 'updated',
    country_profile: 'updated',
    plants_by_fuel: 'unchanged',
  });
  const updated = Object.keys(freshness).map(result);
  expect(result('query1_yearly')).toMatch(/\nIT,Land IT,2024,110,130,120,.*\nKE,.*\nSE,/);
  expect(states(await again({ force: true }))).toEqual(['computed']);
  expect(Object.keys(freshness).map(result)).toEqual(updated);
});

test('new plants redo only what reads them, and other options redo everything', async () => {
  const { at, again } = project();
  await again();
  writeFileSync(at('in/plants.csv'), plantsCsv([['ITA', 'Italy', 'Wind', 5, 10]]));
  expect(await again({ overwrite: true })).toMatchObject({
    query1_yearly: 'unchanged',
    plants_by_fuel: 'computed',
    country_profile: 'computed',
  });
  for (const options of [{ api: 'rdd' }, { format: 'csv' }, { zones: ['IT'] }, {}])
    expect(states(await again(options))).toEqual(['computed']);
});

test('a deleted or edited output comes back, and a damaged cache is computed again', async () => {
  const { at, again, result } = project();
  await again();
  const before = result('query1_yearly');
  rmSync(at('results'), { recursive: true });
  writeFileSync(at('lake/results/query1_yearly.csv'), 'edited');
  writeFileSync(
    at('lake/_cache/query2_monthly'),
    readFileSync(at('lake/_cache/query2_monthly'), 'utf8').replace(',200,', ',900,'),
  );
  expect(await again()).toMatchObject({ query1_yearly: 'unchanged', query2_monthly: 'computed' });
  expect([result('query1_yearly'), readFileSync(at('lake/results/query1_yearly.csv'), 'utf8')]).toEqual([
    before,
    before,
  ]);
  expect(readFileSync(at('results/report.html'), 'utf8')).toContain('Land IT');
});

test('a job of the config is published, and never served stale after its code, imports or files change', async () => {
  const job = (extra) => `import { defineJob } from 'gridlake'; import { factor } from './factor.ts';
    export default defineJob({ name: 'mine', columns: { n: 'int', at: 'timestamp' },
      rdd: (lake) => lake.textFile('number.txt').map((line) => ({ n: Number(line) * factor + ${extra}, at: new Date(0) })) });`;
  const { folder, at, result } = project({
    'gridlake.config.json': '{ "sources": ["in"], "jobs": ["job.ts", "reader.ts"] }',
    'job.ts': job(0),
    'reader.ts': `export default { name: 'reader', columns: { n: 'int' }, dataframe: (lake) => lake.result({ name: 'mine', columns: { n: 'int' } }) };`,
    'factor.ts': 'export const factor = 2;',
    'number.txt': '5',
  });
  const valueAfter = async (path, content) => {
    if (path) writeFileSync(at(path), content);
    const { stdout } = await succeeds(gridlake(folder, ['run']));
    return `${result('reader').split('\n')[1]}${/mine .*skipped/.test(stdout) ? ' skipped' : ''}`;
  };
  expect(await valueAfter()).toBe('10');
  expect(await valueAfter()).toBe('10 skipped');
  expect(result('mine')).toBe('n,at\n10,1970-01-01T00:00:00Z\n');
  expect(await valueAfter('job.ts', job(1))).toBe('11');
  expect(await valueAfter('factor.ts', 'export const factor = 3;')).toBe('16');
  expect(await valueAfter('number.txt', '7')).toBe('22');
});

test.each([
  ['goes on without a file', "await lake.textFile('later.txt').count().catch(() => 0)"],
  ['broadcasts what it read itself', "lake.broadcast(Number(existsSync('later.txt'))).value"],
])('a job that %s is not skipped', async (_, value) => {
  const { folder, at, result } = project({
    'gridlake.config.json': '{ "sources": ["in"], "jobs": ["job.ts"] }',
    'job.ts': `import { existsSync } from 'node:fs'; export default { name: 'mine', columns: { n: 'int' }, rdd: async (lake) => [{ n: ${value} }] };`,
  });
  await succeeds(gridlake(folder, ['run']));
  writeFileSync(at('later.txt'), 'a line');
  await succeeds(gridlake(folder, ['run']));
  expect(result('mine')).toBe('n\n1\n');
});
