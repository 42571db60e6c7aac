import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import fs from 'node:fs/promises';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { diff, history, ingest, query, restore, run, status } from '../../dist/services/index.js';
import { tempFolder } from '../support/folders.ts';
import { gridlake, succeeds } from '../support/gridlake.ts';
import { hourlyCsv, hoursFrom, plantsCsv, SOME_PLANTS, twoHours } from '../support/inputs.ts';
import { VARIANTS } from '../support/rows.ts';

function project(files) {
  const folder = tempFolder(files);
  const lake = join(folder, 'lake');
  const notices = [];
  const reporter = { notice: (text) => notices.push(text), progress() {} };
  const places = { lake, out: join(folder, 'results'), reporter };
  return {
    folder,
    lake,
    notices,
    places,
    call: (...args) => gridlake(folder, args),
    json: async (...args) =>
      JSON.parse((await succeeds(gridlake(folder, [...args, '--output', 'json']))).stdout),
    add: (name, options) =>
      ingest({ ...places, sources: [name].flat().map((each) => join(folder, each)), ...options }),
    means: async (options) =>
      (await query('query1', { lake, ...options })).map((row) => row.avg_carbon_intensity),
  };
}

test('a file of zeros gets a notice, and the year before it can be asked, compared and restored', async () => {
  const zeros = hourlyCsv([0, 1, 2].map((hour) => [`2024-03-14 0${hour}:00`, 'IT', 0, 50]));
  const meter = 'Time (UTC),Consumption (kWh)\n2024-03-14 00:00,1\n2024-03-14 01:00,1\n';
  const { call, json, folder, lake } = project({
    'real.csv': twoHours('IT', 200),
    'zeros.csv': zeros,
    'meter.csv': meter,
  });
  await succeeds(call('run', 'real.csv'));
  expect((await succeeds(call('run', 'zeros.csv'))).stderr).toMatch(
    /IT 2024: the mean went from 200.00 to 0.00[^]*gridlake restore 1\n/,
  );
  expect(readFileSync(join(folder, 'results/report.html'), 'utf8')).toContain('lake version 2');
  const versions = await json('history');
  expect(versions).toEqual([
    {
      version: 1,
      time: expect.any(String),
      sources: join(folder, 'real.csv'),
      hours_added: 2,
      hours_revised: 0,
    },
    {
      version: 2,
      time: expect.any(String),
      sources: join(folder, 'zeros.csv'),
      hours_added: 1,
      hours_revised: 2,
    },
  ]);
  expect(await json('diff', '1', '2')).toEqual([
    {
      zone: 'IT',
      year: 2024,
      hours_added: 1,
      hours_revised: 2,
      avg_before: 200,
      avg_after: 0,
      largest_change: 210,
    },
  ]);
  for (const [args, row] of [
    [['query', 'query1'], { avg_carbon_intensity: 200 }],
    [
      ['sql', 'SELECT max(carbon_intensity) AS most, max(hours) AS hours FROM electricity, query1_yearly'],
      { most: 210, hours: 2 },
    ],
    [['cleanest', '--zone', 'IT'], { avg_carbon_intensity: 190 }],
    [['footprint', 'meter.csv', '--zone', 'IT'], { emissions_kg: 0.4 }],
  ]) {
    const { stdout, stderr } = await succeeds(call(...args, '--as-of', '1', '--output', 'json'));
    expect([JSON.parse(stdout)[0], stderr]).toMatchObject([row, expect.stringContaining('Lake version 1')]);
  }
  expect(await query('query1', { lake, asOf: versions[0].time })).toMatchObject([{ hours: 2 }]);
  for (const [asOf, message] of [
    [3, 'no version 3'],
    ['2001-01-01', 'no version yet'],
    ['2024-02-30', 'not a version or a time'],
  ])
    await expect(query('query1', { lake, asOf })).rejects.toThrow(message);

  expect((await succeeds(call('restore', '1'))).stdout).toContain(
    'Version 3 is as version 1 was: 1 hour removed, 2 hours revised',
  );
  expect([await diff(1, 3, { lake }), await query('query1', { lake, asOf: 2 })]).toMatchObject([
    [],
    [{ avg_carbon_intensity: 0 }],
  ]);
});

test('a small revision gets no notice, and estimates over measured hours do', async () => {
  const estimate = hourlyCsv([['2024-03-14 01:00', 'IT', 216, 60, { estimated: true }]]);
  const { add, notices } = project({
    'a.csv': twoHours('IT', 200),
    'b.csv': twoHours('IT', 205),
    'c.csv': estimate,
  });
  await add('a.csv');
  await add('b.csv');
  expect(notices).toEqual([]);
  await add('c.csv');
  expect(notices).toEqual([
    expect.stringMatching(/estimates replaced 1 measured hour[^]*gridlake restore 2 --lake /),
  ]);
});

test('plants are versioned, and a restore takes away what came later', async () => {
  const { add, lake, notices, places } = project({
    'a.csv': SOME_PLANTS,
    'b.csv': plantsCsv([['ITA', 'Italy', 'Gas', 1, 1]]),
    'it.csv': twoHours('IT', 200),
  });
  await add('a.csv');
  await add(['b.csv', 'it.csv'], { overwrite: true });
  expect(await query('plants_by_country', { lake, asOf: 1 })).toHaveLength(3);
  await diff(1, 2, places);
  expect(notices).toEqual([
    expect.stringContaining('keeps 1 power plant in place of 5'),
    expect.stringContaining('5 plants before, and 1 plant after'),
  ]);
  await restore(1, { lake });
  expect(await status({ lake, verify: true })).toMatchObject({ plants: 5, zones: [], damaged: [] });
  expect(readdirSync(join(lake, 'electricity/csv'))).toEqual([]);
  expect(await add('b.csv', { overwrite: true })).toMatchObject({ plants: 1 });
});

test('live hours leave the main file alone, keep their place in a partition, and are folded in', async () => {
  const both = (from, count) =>
    hourlyCsv([...hoursFrom(from, count, 'IT', 100), ...hoursFrom(from, count, 'IT-NO', 50)]);
  const { add, lake, folder } = project({
    'old.csv': both('2024-01-01', 24),
    'new.csv': both('2024-01-02', 2),
    'much.csv': both('2024-01-02', 800),
    'order.ts': `export default { name: 'order', columns: { runs: 'string' }, rdd: (lake) => lake.electricity('zone').glom()
      .map((rows) => ({ runs: rows.filter((row, at) => row.zone !== rows[at - 1]?.zone).map((row) => row.zone) + ' ' + rows.length })) };`,
  });
  const lines = (name) =>
    readFileSync(join(lake, 'electricity/csv', name), 'utf8')
      .trim()
      .split('\n').length - 1;
  await add('old.csv');
  const inode = statSync(join(lake, 'electricity/parquet/IT.parquet')).ino;
  await add('new.csv', { live: true });
  expect([statSync(join(lake, 'electricity/parquet/IT.parquet')).ino, lines('IT.recent.csv')]).toEqual([
    inode,
    4,
  ]);
  for (const variant of VARIANTS)
    expect(await query('query1', { lake, ...variant })).toMatchObject([{ hours: 26 }, { hours: 26 }]);
  expect(await query(join(folder, 'order.ts'), { lake })).toEqual([{ runs: 'IT,IT-NO 52' }]);
  await add('much.csv', { live: true });
  expect([lines('IT.csv'), lines('IT.recent.csv')]).toEqual([2 * (824 - 168), 2 * 168]);
  await add('old.csv', { force: true });
  expect([readdirSync(join(lake, 'electricity/csv')), lines('IT.csv')]).toEqual([['IT.csv'], 2 * 824]);
  expect(await history({ lake })).toHaveLength(3);
});

test('the manifest and the runs stay bounded, and an archived source is still known', async () => {
  const files = hoursFrom('2024-03-01', 600, 'IT', 100).map((row, index) => [
    `in/${index}_hourly.csv`,
    hourlyCsv([row]),
  ]);
  const { add, lake, places } = project({
    ...Object.fromEntries(files),
    'other.csv': hourlyCsv(hoursFrom('2024-03-01', 2, 'IT', 1)),
  });
  await add('in');
  expect(JSON.parse(readFileSync(join(lake, 'manifest.json'), 'utf8')).sources.length).toBeLessThanOrEqual(
    256,
  );
  expect((await status({ lake })).sources).toHaveLength(600);
  expect(await add('in')).toMatchObject({ filesRead: 0, filesUnchanged: 600 });
  await add('other.csv');
  expect(await add('in')).toMatchObject({ filesRead: 2, hoursRevised: 2 });

  mkdirSync(join(lake, 'runs'));
  const old = (start) =>
    writeFileSync(
      join(lake, 'runs', `${start.replace(/[-:.]/g, '')}.json`),
      JSON.stringify({ start, outcome: 'failed' }),
    );
  for (let minute = 0; minute < 300; minute++) old(new Date(Date.UTC(2024, 0, 1, 0, minute)).toISOString());
  old('2099-01-01T00:00:00.000Z');
  expect((await status({ lake })).runs[0].start).toMatch(/^2024/);
  await run({ ...places, ingest: false });
  expect([readdirSync(join(lake, 'runs')).length, (await status({ lake })).runs[0].outcome]).toEqual([
    200,
    'ok',
  ]);
});

test('a file that a spreadsheet holds open is named, stops nothing, and is replaced later', async () => {
  const { add, lake, notices, means } = project({
    'a.csv': twoHours('IT', 200),
    'b.csv': twoHours('IT', 205),
    'se.csv': twoHours('SE', 30),
    'ke.csv': twoHours('KE', 90),
  });
  await add('a.csv');
  const [open, { rename }] = [join(lake, 'electricity/csv/IT.csv'), fs];
  let refusals = Infinity;
  const spy = vi
    .spyOn(fs, 'rename')
    .mockImplementation((from, to) =>
      to === open && refusals-- > 0
        ? Promise.reject(Object.assign(new Error('EPERM'), { code: 'EPERM' }))
        : rename(from, to),
    );
  onTestFinished(() => spy.mockRestore());
  await add('b.csv');
  await add('se.csv');
  expect(notices[0]).toContain(`${open} is out of date`);
  expect(await means({ format: 'csv' })).toEqual([205, 30]);
  expect(readFileSync(open, 'utf8')).toContain(',190,');
  refusals = 2;
  await add('ke.csv');
  expect(readFileSync(open, 'utf8')).toContain(',195,');
  expect(readdirSync(lake).filter((name) => name.startsWith('_'))).toEqual([]);
});

test('verify fails where there is no lake, and where the history is damaged', async () => {
  const { add, call, lake, means } = project({
    'a.csv': hourlyCsv(hoursFrom('2024-01-01', 300, 'IT', 100)),
    'b.csv': hourlyCsv(hoursFrom('2024-01-01', 300, 'IT', 101)),
  });
  expect(await call('status', '--verify')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('no lake here'),
  });
  expect(existsSync(lake)).toBe(false);
  await add('a.csv');
  await add('b.csv');
  rmSync(join(lake, 'history/rows'), { recursive: true });
  expect(await call('status', '--verify')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('history'),
  });
  await expect(means({ asOf: 1 })).rejects.toThrow('missing or damaged');
  expect(await means()).toEqual([101]);
});
