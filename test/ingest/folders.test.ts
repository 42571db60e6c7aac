import { mkdirSync, symlinkSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { tempFolder } from '../support/folders.js';
import { WINDOWS } from '../support/systems.ts';
import { CLEAN, CLEAN_ROWS, DAILY, hour, hourly, workbook, zip } from './inputs.js';
import { fileWith, TestLake } from './lake.js';

const BROKEN = hourly(hour(9, 'x', { zone: 'ES' }));

test('finds the data in a folder of everything, and says what it passed over', async () => {
  const folder = tempFolder({
    'deep/er/hours.txt': CLEAN,
    'days.csv': DAILY,
    'film.mkv': '',
    'backup.gz': gzipSync(Buffer.alloc(1e6)),
    'photos.zip': zip({ 'a.jpg': Buffer.alloc(100) }),
    'budget.xlsx': workbook({ Sheet: [['Rent', 900]] }),
    'visits.csv': 'timestamp,zone,country,source\n2023-05-20 05:00,A,B,C\n',
    'results/query1_yearly.csv':
      'zone,country,year,avg_carbon_intensity,avg_cfe,hours\nPT,Portugal,2023,1,2,3\n',
    'results/plants_by_fuel.csv':
      'country_code,country,fuel,plants,capacity_mw,estimated_generation_gwh\nPT,P,Wind,1,2,3\n',
    '.trash/old.csv': BROKEN,
    'hours.csv.crdownload': BROKEN,
  });
  // On Windows the file would take that space, and a junction is the only link that needs no privilege.
  truncateSync(join(folder, 'film.mkv'), WINDOWS ? 20e6 : 20e9);
  symlinkSync(folder, join(folder, 'deep/loop'), 'junction');
  symlinkSync(join(folder, 'gone'), join(folder, 'dangling'), 'junction');
  await new TestLake(join(folder, 'other-lake')).ingest(fileWith(hourly(hour(1, 1, { zone: 'FR' }))));

  const lake = new TestLake(join(folder, 'lake'));
  expect(await lake.ingest(folder)).toMatchObject({ filesRead: 1, plants: 0 });
  expect(await lake.rows()).toEqual(CLEAN_ROWS);
  const notices = lake.notices.join('\n');
  for (const passed of [
    /days.csv: .*daily/,
    /film.mkv: .*not a table/,
    /other-lake: .*another lake/,
    /no header.*Likewise 3 files/,
  ])
    expect(notices).toMatch(passed);
  expect(await lake.ingest(folder)).toMatchObject({ filesRead: 0, filesUnchanged: 1 });
});

test('a folder with nothing usable is an error, and so is a path that is not there', async () => {
  const folder = tempFolder({ 'days.csv': DAILY });
  mkdirSync(join(folder, 'empty'));
  for (const source of [folder, join(folder, 'empty')])
    expect((await new TestLake().refusal([fileWith(CLEAN), source])).message).toContain(
      `${source}: there is nothing usable`,
    );
  expect((await new TestLake().refusal(join(folder, 'typo.csv'))).message).toContain('no such file');
});

test('a named file is refused even if a named folder has it too', async () => {
  const folder = tempFolder({ 'days.csv': DAILY, 'hours.csv': CLEAN });
  expect((await new TestLake().refusal([join(folder, 'days.csv'), `${folder}/.`])).message).toContain(
    'daily data',
  );
});

test.each([
  ['a bad value', BROKEN],
  ['a missing column', CLEAN.replace('Zone id', 'Where')],
  ['one zone of days among hours', DAILY + hourly(hour(1, 1, { zone: 'ES' }), hour(2, 1, { zone: 'ES' }))],
  ['a cut gzip', gzipSync(CLEAN).subarray(0, -6)],
])('a file with %s stops the whole folder, unless bad files are skipped', async (_, content) => {
  const folder = tempFolder({ 'bad.csv': content, 'good.csv': CLEAN });
  const lake = new TestLake();
  expect((await lake.refusal(folder)).message).toMatch(/bad\.csv.*--skip-bad/s);
  const { refused } = await lake.ingest(folder, { skipBad: true });
  expect(refused).toEqual([{ file: join(folder, 'bad.csv'), message: expect.stringContaining('Fix:') }]);
  expect(await lake.rows()).toEqual(CLEAN_ROWS);
});

test('skipping bad files is still an error when no good one is left', async () => {
  expect((await new TestLake().refusal(fileWith(BROKEN), { skipBad: true })).message).toContain(
    'not a number',
  );
});

test('a zip with a skipped member is refused again the next time', async () => {
  const file = fileWith(zip({ 'bad.csv': BROKEN, 'good.csv': CLEAN }));
  const lake = new TestLake();
  await lake.ingest(file, { skipBad: true });
  expect((await lake.refusal(file)).message).toContain('!bad.csv');
});
