import { MongoClient } from 'mongodb';
import { expect, onTestFinished, test } from 'vitest';
import { mongoUri, PasswordVolume } from '../../dist/docker/password-volume.js';
import { tempFolder } from '../support/folders.ts';
import { ROOT, start, succeeds } from '../support/gridlake.ts';
import { newDatabase } from './stack.ts';

/** A MongoDB whose root has the given password, beside an empty volume of passwords. */
async function deploymentWith(pwd) {
  const { uri, database } = newDatabase();
  const { host, pathname } = new URL(uri);
  await database.admin().command({ createUser: 'root', pwd, roles: ['root'] });
  onTestFinished(() => database.admin().command({ dropUser: 'root' }));
  const env = { MONGO_ADDRESS: host + pathname, PASSWORDS_FOLDER: tempFolder() };
  const volume = new PasswordVolume(env.PASSWORDS_FOLDER);
  return {
    volume,
    settle: (dotEnv) => volume.settle(dotEnv, env.MONGO_ADDRESS),
    makeUsers: (more) =>
      start(process.execPath, [`${ROOT}dist/docker/mongo-users.js`], { env: { ...env, ...more } }).ended,
    rootHas: (password) =>
      MongoClient.connect(mongoUri('root', password, `${host}/admin`)).then(
        (client) => client.close().then(() => true),
        () => false,
      ),
  };
}

test("root's password follows .env, also past a start that failed", async () => {
  const { volume, settle, makeUsers, rootHas } = await deploymentWith('change-me-root');
  settle({});
  await succeeds(makeUsers());
  const random = volume.get('MONGO_ROOT_PASSWORD');
  expect([await rootHas(random), await rootHas('change-me-root')]).toEqual([true, false]);

  settle({ MONGO_ROOT_PASSWORD: 'never-applied' });
  settle({ MONGO_ROOT_PASSWORD: 'my/own@one' });
  await succeeds(makeUsers());
  expect([await rootHas('my/own@one'), await rootHas(random)]).toEqual([true, false]);
  expect(volume.earlierRoots()).toEqual([]);
});

test("a root's password that the volume never held changes only with OLD_PASSWORD", async () => {
  const { volume, settle, makeUsers, rootHas } = await deploymentWith('from-an-old-env');
  settle({});
  expect(await makeUsers()).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^Error: MongoDB's root has a password.*\nFix: .*-e OLD_PASSWORD=/),
  });
  expect(await makeUsers({ OLD_PASSWORD: 'a/wrong@one' })).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('OLD_PASSWORD is not the password'),
  });
  await succeeds(makeUsers({ OLD_PASSWORD: 'from-an-old-env' }));
  expect(await rootHas(volume.get('MONGO_ROOT_PASSWORD'))).toBe(true);
  expect(await makeUsers()).toMatchObject({ code: 0, stderr: '' });
});
