import { expect, onTestFinished, test } from 'vitest';
import { composeServices } from '../support/compose.ts';
import { ROOT, start, succeeds } from '../support/gridlake.ts';
import { newDatabase } from './stack.ts';

test("root's password changes only with the earlier one, and defaults are named", async () => {
  const { uri, database } = newDatabase();
  const { host, pathname } = new URL(uri);
  await database.admin().command({ createUser: 'root', pwd: 'change-me-root', roles: ['root'] });
  onTestFinished(() => database.admin().command({ dropUser: 'root' }));
  function makeUsers(dotEnv, more) {
    const { environment } = composeServices(dotEnv)['mongo-users'];
    const MONGO_ROOT_URI = environment.MONGO_ROOT_URI.replace('mongo:27017/gridlake', host + pathname);
    const env = { ...environment, MONGO_ROOT_URI, ...more };
    return start(process.execPath, [`${ROOT}dist/docker/mongo-users.js`], { env }).ended;
  }
  const defaults = (await succeeds(makeUsers({}))).stderr.match(/\w+_PASSWORD/g);
  expect(defaults).toHaveLength(6);

  const changed = Object.fromEntries(defaults.map((name) => [name, 'my-own']));
  expect(await makeUsers(changed)).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^Error: MongoDB refused MONGO_ROOT_PASSWORD.*\nFix: .*-e OLD_PASSWORD=/),
  });
  expect(await makeUsers(changed, { OLD_PASSWORD: 'a/wrong@one' })).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('OLD_PASSWORD is not the password'),
  });
  await succeeds(makeUsers(changed, { OLD_PASSWORD: 'change-me-root' }));
  expect(await makeUsers(changed)).toMatchObject({ code: 0, stderr: '' });
  expect((await makeUsers({})).code).toBe(1);
});
