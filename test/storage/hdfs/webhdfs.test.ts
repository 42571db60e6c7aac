import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parseHdfsAddress } from '../../../dist/services/storage/hdfs/address.js';
import { WebHdfs } from '../../../dist/services/storage/hdfs/webhdfs.js';
import { ingest, query } from '../../../dist/services/index.js';
import { silentReporter } from '../../../dist/services/base/reporter.js';
import { tempFolder } from '../../support/folders.ts';
import { twoHours } from '../../support/inputs.ts';
import { fakeHdfs } from './server.ts';

process.env.XDG_CACHE_HOME = tempFolder();
const mirror = 'http://127.0.0.1:1';

async function oldAndNew(quirks) {
  const { url } = await fakeHdfs(quirks);
  const client = new WebHdfs(parseHdfsAddress(url), silentReporter);
  for (const name of ['old', 'new']) await client.create(`/lake/${name}`, () => name);
  return client;
}

test.each([
  ['false', 'HDFS did not rename this to /lake/old'],
  ['lose request', 'cannot be reached'],
])('a rename that was not carried out fails: %s', async (rename, message) => {
  const client = await oldAndNew({ rename });
  await expect(client.rename('/lake/new', '/lake/old')).rejects.toThrow(message);
  expect(String(await client.read('/lake/old'))).toBe('old');
});

test('a rename whose reply was lost is done', async () => {
  const client = await oldAndNew({ rename: 'lose reply' });
  await client.rename('/lake/new', '/lake/old');
  expect(String(await client.read('/lake/old'))).toBe('new');
});

test('a missing source fails although the destination is there', async () => {
  await expect((await oldAndNew()).rename('/lake/gone', '/lake/old')).rejects.toThrow('not found');
});

test('a rename makes the folder of its destination unless told not to', async () => {
  const client = await oldAndNew();
  await expect(client.rename('/lake/new', '/other/new', false)).rejects.toThrow('not found');
  expect(await client.status('/other')).toBeUndefined();
  await client.rename('/lake', '/other/lake');
  expect(String(await client.read('/other/lake/new'))).toBe('new');
});

test('HttpFS is read as a lake and as a source, and is never written to', async () => {
  const { url, files, quirks } = await fakeHdfs();
  const folder = tempFolder({ 'it.csv': twoHours('IT', 200), 'se.csv': twoHours('SE', 30) });
  const means = async (lake) => (await query('query1', { lake })).map((row) => row.avg_carbon_intensity);
  await ingest({ mirror, lake: `${url}/lake`, sources: [join(folder, 'it.csv')] });
  files.set('/se.csv', Buffer.from(twoHours('SE', 30)));
  quirks.httpFs = true;
  const before = new Map(files);

  for (const lake of [`${url}/lake`, `${url}/new`])
    await expect(ingest({ mirror, lake, sources: [join(folder, 'se.csv')] })).rejects.toThrow('is HttpFS');
  expect(files).toEqual(before);
  expect(await means(`${url}/lake`)).toEqual([200]);
  await ingest({ mirror, lake: join(folder, 'lake'), sources: [`${url}/se.csv`] });
  expect(await means(join(folder, 'lake'))).toEqual([30]);
});
