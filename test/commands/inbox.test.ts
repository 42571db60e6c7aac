import { existsSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { query } from '../../dist/services/index.js';
import { folderState, tempFolder } from '../support/folders.ts';
import { gridlake, succeeds } from '../support/gridlake.ts';
import { SOME_PLANTS, twoHours } from '../support/inputs.ts';
import { readSimpleCsv } from '../support/rows.ts';

const RUN = ['run', '--inbox', 'data', '--inbox', 'landing'];

const means = async (folder) =>
  (await query('query1', { lake: join(folder, 'lake') })).map((row) => [row.zone, row.avg_carbon_intensity]);

test('inboxes without data give the sample, and a file that comes later goes to the real lake', async () => {
  const folder = tempFolder({ 'data/README.txt': 'Put the files here.\n' });
  const first = await succeeds(gridlake(folder, [...RUN, '--or-sample']));
  expect(first.stderr).toContain('put them in an inbox folder');
  expect(first.stdout).toContain('GENERATED SAMPLE');
  expect(existsSync(join(folder, 'lake'))).toBe(false);

  writeFileSync(join(folder, 'data/it.csv'), twoHours('IT', 200));
  expect((await succeeds(gridlake(folder, [...RUN, '--or-sample']))).stdout).not.toContain('GENERATED');
  expect(await means(folder)).toEqual([['IT', 200]]);
});

test('the downloads fill an empty lake, and never undo what an inbox revised', async () => {
  const download = { zones: ['IT'], years: [2024], plantsUrl: 'plants.csv' };
  const folder = tempFolder({
    'mirror/IT_2024_hourly.csv': twoHours('IT', 200),
    'mirror/plants.csv': SOME_PLANTS,
    'data/.keep': '',
    'gridlake.config.json': JSON.stringify({ inboxes: ['data'], download }),
  });
  const run = () => succeeds(gridlake(folder, ['run', '--mirror', 'mirror']));
  await run();
  expect(await means(folder)).toEqual([['IT', 200]]);
  writeFileSync(join(folder, 'data/it.csv'), twoHours('IT', 250));
  await run();
  rmSync(join(folder, 'data'), { recursive: true });
  await run();
  expect(await means(folder)).toEqual([['IT', 250]]);
});

test('inboxes may overlap, but a disagreement names both files and changes nothing', async () => {
  const folder = tempFolder({
    'data/it.csv': twoHours('IT', 200),
    'landing/italy.csv': twoHours('IT', 200),
    'landing/sweden.csv': twoHours('SE', 20),
  });
  await succeeds(gridlake(folder, RUN));
  expect(await means(folder)).toEqual([
    ['IT', 200],
    ['SE', 20],
  ]);

  const before = folderState(join(folder, 'lake'));
  writeFileSync(join(folder, 'data/it.csv'), twoHours('IT', 250));
  writeFileSync(join(folder, 'landing/italy.csv'), twoHours('IT', 260));
  const { code, stderr } = await gridlake(folder, [...RUN, '--or-sample']);
  expect(code).toBe(1);
  expect(stderr).toContain('it.csv');
  expect(stderr).toContain('italy.csv');
  expect(folderState(join(folder, 'lake'))).toEqual(before);
});

test('an inbox with only the plants is not completed by downloads or the sample', async () => {
  const folder = tempFolder({ 'data/plants.csv': SOME_PLANTS });
  const { stdout } = await succeeds(gridlake(folder, [...RUN, '--or-sample']));
  expect(stdout).toMatch(/plants_by_country +3 rows/);
  expect(stdout).not.toContain('query1_yearly');
});

test('a broken file or an inbox that cannot be opened is an error, not a reason for the sample', async () => {
  const broken = tempFolder({ 'data/it.csv': twoHours('IT', -500) });
  const looped = tempFolder();
  symlinkSync('data', join(looped, 'data'), 'junction');
  for (const [folder, message] of [
    [broken, 'it.csv'],
    [looped, 'leads back to itself'],
  ]) {
    const { code, stderr } = await gridlake(folder, [...RUN, '--or-sample']);
    expect([code, stderr]).toEqual([1, expect.stringContaining(message)]);
    expect(existsSync(join(folder, 'lake-sample'))).toBe(false);
  }
});

test.each([
  [['--inbox', 'http://127.0.0.1:1/files'], 'an inbox is a folder'],
  [['--inbox', 'data', '--no-ingest'], 'run takes no --inbox without an ingest'],
])('run %j is a wrong call', async (args, message) => {
  const { code, stderr } = await gridlake(tempFolder(), ['run', ...args]);
  expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
});

test('an inbox file is applied when it appears or changes, and never again', async () => {
  const folder = tempFolder({ 'in/old.csv': twoHours('DE', 329), 'new.csv': twoHours('DE', 307) });
  const meanAfter = async (...args) => {
    await succeeds(gridlake(folder, ['run', ...args]));
    return readSimpleCsv(join(folder, 'results/query1_yearly.csv'))[0].avg_carbon_intensity;
  };
  expect([
    await meanAfter('--inbox', 'in'),
    await meanAfter('new.csv'),
    await meanAfter('--inbox', 'in'),
  ]).toEqual([329, 307, 307]);
  writeFileSync(join(folder, 'in/later.csv'), twoHours('DE', 310));
  expect([await meanAfter('--inbox', 'in'), await meanAfter('--inbox', 'in')]).toEqual([310, 310]);
  writeFileSync(join(folder, 'in/old.csv'), twoHours('DE', 320));
  expect(await meanAfter('--inbox', 'in')).toBe(320);
});

test('with --skip-bad, two files that disagree are listed and the others go in', async () => {
  const folder = tempFolder({
    'in/a.csv': twoHours('DE', 329),
    'in/b.csv': twoHours('DE', 307),
    'in/c.csv': twoHours('IT', 200),
  });
  const { stdout } = await succeeds(gridlake(folder, ['run', '--inbox', 'in', '--skip-bad']));
  expect(stdout).toMatch(
    /Left out 2 bad files:[^]*b\.csv, line 2: it disagrees with in.a\.csv[^]*a\.csv, line 2/,
  );
  expect(readSimpleCsv(join(folder, 'results/query1_yearly.csv'))).toMatchObject([{ zone: 'IT' }]);
});
