import { readFileSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ingest, query, status } from '../../dist/services/index.js';
import { tempFolder } from '../support/folders.ts';
import { twoHours } from '../support/inputs.ts';
import { describeLake } from './lake-contract.ts';

describeLake('a folder', () => join(tempFolder(), 'lake'));

async function filledLake() {
  const folder = tempFolder({ 'it.csv': twoHours('IT', 200), 'more.csv': twoHours('IT', 100, '2024-03-15') });
  const lake = join(folder, 'lake');
  await ingest({ lake, sources: [join(folder, 'it.csv')] });
  return { lake, more: join(folder, 'more.csv') };
}

test.each([
  ['has gone silent', 0],
  ['is dated in the future', Date.UTC(2099, 0) / 1000],
])('the lock of a writer on another machine is ignored once it %s', async (_, time) => {
  const { lake, more } = await filledLake();
  const lock = join(lake, '_lock-elsewher-1-0');
  writeFileSync(lock, '');
  const notices = [];
  const notice = (text) => (notices.push(text), utimesSync(lock, time, time));
  expect((await ingest({ lake, sources: [more], reporter: { notice, progress() {} } })).hoursAdded).toBe(2);
  expect(notices).toEqual([expect.stringContaining('Waiting for it to finish')]);
});

test('damage that keeps the size and time is found by verify, and never merged into new files', async () => {
  const { lake, more } = await filledLake();
  const path = join(lake, 'electricity/parquet/IT.parquet');
  writeFileSync(path, Buffer.alloc(statSync(path).size));
  const manifest = JSON.parse(readFileSync(join(lake, 'manifest.json'), 'utf8'));
  manifest.parts.electricity.IT.files.parquet.modified = statSync(path).mtimeMs;
  writeFileSync(join(lake, 'manifest.json'), JSON.stringify(manifest));

  expect((await status({ lake })).damaged).toEqual([]);
  expect((await status({ lake, verify: true })).damaged).toMatchObject([{ file: path }]);
  await expect(query('query1', { lake })).rejects.toThrow('this lake file is damaged');
  await ingest({ lake, sources: [more] });
  expect(await query('query1', { lake })).toMatchObject([{ avg_carbon_intensity: 150, hours: 4 }]);
});
