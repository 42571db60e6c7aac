import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { ingest, query, status } from '../../dist/services/index.js';
import { withMongo } from '../../dist/services/publish/mongo/connect.js';
import { tempFolder } from '../support/folders.ts';
import { gridlake } from '../support/gridlake.ts';
import { twoHours } from '../support/inputs.ts';

const mirror = 'http://127.0.0.1:1';
afterEach(() => vi.unstubAllEnvs());

/** None of them is a valid address, so none is ever reached. */
const mistyped = (scheme) => [
  `${scheme}:/me:SECRET@127.0.0.1:1/a.csv`,
  `${scheme}//me:SECRET@127.0.0.1:1/a.csv`,
  `${scheme};//me:SECRET@127.0.0.1:1/a.csv`,
  `${scheme}:me:SECRET@127.0.0.1:1`,
  `${scheme}x://me:SECRET@127.0.0.1:1/a.csv`,
  `${scheme}://127.0.0.1:SECRET/SECRET@127.0.0.1:1/a.csv`,
  `${scheme}://127.0.0.1:SECRET#SECRET@127.0.0.1:1/a.csv`,
  `${scheme}://127.0.0.1:SECRET/a.csv`,
  `${scheme}://127.0.0.1:x/a.csv?key=SECRET@SECRET`,
  `${scheme}:/127.0.0.1:1/a.csv?delegation=SECRET`,
  '://me:SECRET@127.0.0.1:1/a.csv',
  'me:SECRET/SECRET@127.0.0.1:1/a.csv',
];

test.each([
  ['a source', 'http', (address, lake) => ingest({ lake, mirror, sources: address })],
  ['an inbox', 'webhdfs', (address, lake) => ingest({ lake, mirror, inboxes: address })],
  ['a mirror', 'ftp', (address, lake) => ingest({ lake, mirror: address })],
  ["a feed's mirror", 'ftp', (address, lake) => ingest({ lake, mirror: address, sources: 'GB:2024-01-01' })],
  ['a lake', 'webhdfs', (address) => status({ lake: address })],
  ['MongoDB', 'mongodb', (address) => withMongo(address, () => Promise.resolve())],
  ['Spark', 'sc', (address, lake) => query('query1', { lake, spark: address })],
  ['an option of the wrong type', 'http', (address) => status({ lake: [address] })],
])('the mistyped address of %s is refused without its password', async (_, scheme, call) => {
  const lake = join(tempFolder(), 'lake');
  for (const address of mistyped(scheme)) {
    const { message } = await call(address, lake).catch((error) => error);
    expect(message, address).toMatch(/address|UR[LI]|inbox is a folder|cannot be/);
    expect(message, address).not.toContain('SECRET');
  }
});

test.each([
  'http://127.0.0.1:SECRET/@127.0.0.1:1',
  'socks9://me:SECRET@127.0.0.1:1',
  'me:SECRET@127.0.0.1:x',
])('the proxy %s fails without its password', async (proxy) => {
  vi.stubEnv('http_proxy', proxy).stubEnv('no_proxy', '').stubEnv('NO_PROXY', '');
  const lake = join(tempFolder(), 'lake');
  const { message } = await ingest({ lake, mirror, sources: `${mirror}/a.csv` }).catch((error) => error);
  expect(message).toContain('the download failed');
  expect(message).not.toContain('SECRET');
});

test('a mistyped flag, or a mistyped lake in the config, prints no password and makes no folder', async () => {
  const folder = tempFolder({
    'it.csv': twoHours('IT', 200),
    'gridlake.config.json': '{ "lake": "webhdfs:/127.0.0.1:1/lake?delegation=SECRET" }',
  });
  for (const more of [[], ['--mongoo=mongodb://me:SECRET@127.0.0.1:1/db']]) {
    const { code, stderr } = await gridlake(folder, ['ingest', 'it.csv', ...more]);
    expect([code, stderr]).toEqual([2, expect.stringContaining('127.0.0.1:1')]);
    expect(stderr).not.toContain('SECRET');
  }
  expect(readdirSync(folder).sort()).toEqual(['gridlake.config.json', 'it.csv']);
});

test('a file or a lake whose name looks like an address is still that', async () => {
  const folder = tempFolder({ 'at 12:30@site.csv': twoHours('IT', 200) });
  const lake = join(folder, 'me@work', 'lake');
  expect(await ingest({ lake, mirror, sources: join(folder, 'at 12:30@site.csv') })).toMatchObject({
    hoursAdded: 2,
  });
});
