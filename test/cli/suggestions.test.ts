import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ingest, query } from '../../dist/services/index.js';
import { settingWord, withPlaces } from '../../dist/services/base/suggestions.js';
import { following } from '../feeds/following/following.ts';
import { tempFolder } from '../support/folders.ts';
import { gridlake, MAIN, start, succeeds } from '../support/gridlake.ts';
import { twoHours } from '../support/inputs.ts';

const mirror = 'http://127.0.0.1:1';

/** Pastes the first command that a message suggests into a shell. */
function follow(cwd, message) {
  const command = /(?<=: |\n +)gridlake (.*)/.exec(message)[1];
  return succeeds(start('sh', ['-c', `"$0" "$1" ${command}`, process.execPath, MAIN], { cwd }).ended);
}

test('a suggested command works on the lake, the folder and the config of the one that ran', async () => {
  const folder = tempFolder({ 'it.csv': twoHours('IT', 200), 'my.json': '{ "output": "table" }' });
  await ingest({ lake: join(folder, "Jo's lake"), mirror, sources: join(folder, 'it.csv') });
  const args = ['restore', '1', '--lake', "Jo's lake", '--config', 'my.json'];
  const { stdout } = await succeeds(gridlake(folder, args, { GRIDLAKE_OUT: 'mine' }));
  expect(stdout).toContain(`gridlake run --no-ingest --lake 'Jo'\\''s lake' --out mine --config my.json\n`);
  await follow(folder, stdout);
  expect(['mine/report.html', 'lake', 'results'].map((path) => existsSync(join(folder, path)))).toEqual([
    true,
    false,
    false,
  ]);
});

test('so does the command in a refusal, which stays apart from the advice on other files', async () => {
  const folder = tempFolder({
    'it.csv': twoHours('IT', 200),
    'log.csv': 'time,zone,direct intensity\n2024-06-01 05:00,FR,200\n',
  });
  const { stderr } = await gridlake(folder, [
    'ingest',
    'log.csv',
    'it.csv',
    '--unit',
    'g/kWh',
    '--lake',
    'l2',
  ]);
  expect(stderr).toContain('--skip-bad takes');
  await follow(folder, stderr);
  expect(await query('query1', { lake: join(folder, 'l2') })).toMatchObject([{ zone: 'FR' }]);
});

test('a secret is named by its variable, or left for the user to fill in', async () => {
  const { stdout } = await succeeds(
    gridlake(tempFolder(), ['status', '--mirror', 'http://127.0.0.1:1/?token=SECRET'], {
      GRIDLAKE_MONGO: 'mongodb://me:SECRET@127.0.0.1:1/db',
    }),
  );
  expect(stdout).toContain(`\`gridlake run SOURCE --mongo "$GRIDLAKE_MONGO" --mirror <the same address>\``);
  for (const address of [
    'webhdfs://127.0.0.1:1/lake?user.name=me&delegation=SECRET',
    'mongodb://127.0.0.1:1/db?proxyPassword=SECRET',
    'http://127.0.0.1:1/s/SECRET',
    'http:/me:SECRET@127.0.0.1:1',
  ])
    expect(settingWord(address)).toBe('<the same address>');
  expect(settingWord('webhdfs://127.0.0.1:1/lake?user.name=me')).toBe(
    "'webhdfs://127.0.0.1:1/lake?user.name=me'",
  );
});

test("the library's errors carry its options, and a command keeps a setting of its own", async () => {
  const lake = join(tempFolder(), 'lake');
  await expect(query('query1', { lake })).rejects.toThrow(`\`gridlake ingest --lake ${lake}\``);
  expect(withPlaces('See: gridlake status --lake a\nMade by gridlake run', { lake: 'b', out: 'c' })).toBe(
    'See: gridlake status --lake a --out c\nMade by gridlake run',
  );
});

test('a page that is passed on does not name the lake', async () => {
  const { fetch, lake } = await following('2025-01-11T10:20Z');
  await fetch(['production:SE:2025-01-10']);
  const folder = tempFolder({
    'meter.csv': 'Time (UTC),Consumption (kWh)\n2025-01-10 00:00,1\n2025-01-10 01:00,1\n',
  });
  const args = ['footprint', 'meter.csv', '--zone', 'SE', '--lake', lake, '--html', 'page.html'];
  expect((await succeeds(gridlake(folder, args))).stderr).toContain(`--replace --lake ${lake}`);
  const page = readFileSync(join(folder, 'page.html'), 'utf8');
  expect([page.includes('--replace'), page.includes(lake)]).toEqual([true, false]);
});
