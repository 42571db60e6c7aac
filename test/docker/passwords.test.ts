import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseEnv } from 'node:util';
import { MongoClient } from 'mongodb';
import { expect, test } from 'vitest';
import { composeServices } from '../support/compose.ts';
import { folderState, tempFolder } from '../support/folders.ts';
import { ROOT, start, succeeds } from '../support/gridlake.ts';

function newVolume() {
  const folder = tempFolder();
  function run(action, dotEnv) {
    const { entrypoint, environment } = composeServices(dotEnv).passwords;
    const env = { ...environment, PASSWORDS_FOLDER: folder };
    return start(process.execPath, [entrypoint[1].replace('/app/', ROOT), action], { env }).ended;
  }
  async function up(dotEnv) {
    const { stdout, stderr } = await succeeds(run('settle', dotEnv));
    return { log: stdout + stderr, shown: parseEnv((await succeeds(run('show'))).stdout) };
  }
  return { folder, run, up };
}

test('passwords are random, made once, and kept out of the log', async () => {
  const volume = newVolume();
  expect(await volume.run('show')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('not made yet'),
  });
  const { shown, log } = await volume.up();
  const all = [...Object.values(shown), ...Object.values((await newVolume().up()).shown)];
  expect(new Set(all).size).toBe(12);
  for (const password of all) expect(password).toMatch(/^[\da-f]{32}$/);
  expect(log).not.toMatch(/[\da-f]{32}/);
  expect((await volume.up()).shown).toEqual(shown);
});

test('.env overrides a password for as long as it names one', async () => {
  const { folder, up } = newVolume();
  const { shown } = await up();
  const own = { MONGO_WRITER_PASSWORD: 'a/b@c:d%e $f' };
  expect((await up(own)).shown).toEqual({ ...shown, ...own });
  const { credentials } = new MongoClient(readFileSync(join(folder, 'writer-uri'), 'utf8')).options;
  expect(credentials).toMatchObject({ username: 'writer', password: own.MONGO_WRITER_PASSWORD });
  expect((await up()).shown).toEqual(shown);
});

test("a .env that was copied from an earlier release's example sets no password", async () => {
  const { shown, log } = await newVolume().up({ NIFI_PASSWORD: 'change-me-nifi' });
  expect(shown.NIFI_PASSWORD).toMatch(/^[\da-f]{32}$/);
  expect(log).toContain('NIFI_PASSWORD in .env is a published example');
});

test.each([
  ['NIFI_PASSWORD', 'eleven-long', 'has fewer than 12 characters'],
  ['GRAFANA_ADMIN_PASSWORD', 'xyz', 'has fewer than 4 characters'],
  ['MONGO_ROOT_PASSWORD', 'two\nlines', 'has a line break'],
])('%s of %j is refused before anything changes', async (name, password, reason) => {
  const { folder, run, up } = newVolume();
  await up();
  const before = folderState(folder);
  const { code, stderr } = await run('settle', { MONGO_READER_PASSWORD: 'fine', [name]: password });
  expect([code, stderr]).toEqual([1, expect.stringContaining(`${name} ${reason}`)]);
  expect(stderr).not.toContain(password);
  expect(folderState(folder)).toEqual(before);
});

test('each server that reads a password is replaced when .env changes it', () => {
  const variableOf = (file) => file.replace(/^(\w+)-uri$/, 'MONGO_$1_PASSWORD').toUpperCase();
  const reads = Object.entries(composeServices())
    // The others run at each start, and mongo-users renews MongoDB's own.
    .filter(([name, { restart }]) => restart && name !== 'mongo')
    .flatMap(([name, service]) =>
      Array.from(JSON.stringify(service).matchAll(/\/passwords\/([\w-]+)/g), ([, file]) => [
        name,
        variableOf(file),
      ]),
    );
  expect(new Set(reads.map(([name]) => name))).toEqual(
    new Set(['mongo-express', 'scheduler', 'first-bench', 'grafana', 'nifi']),
  );
  for (const [name, variable] of reads)
    expect(composeServices({ [variable]: 'changed' })[name], variable).not.toEqual(composeServices()[name]);
});
