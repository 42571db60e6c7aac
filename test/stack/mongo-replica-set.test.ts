import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { MongoClient } from 'mongodb';
import { expect, onTestFinished, test, vi } from 'vitest';
import { run } from '../../dist/services/index.js';
import { installMongod } from '../../dist/stack/mongo.js';
import { freePort } from '../../dist/stack/ports.js';
import { killServer, STACK, startServer } from '../../dist/stack/servers.js';
import { tempFolder } from '../support/folders.ts';
import { twoHours } from '../support/inputs.ts';

/** A replica set that has a primary and no secondary, so a read that asks for one fails. */
async function replicaSet() {
  const [name, port] = ['replica', await freePort()];
  const args = `--replSet one --bind_ip 127.0.0.1 --port ${port} --nounixsocket --wiredTigerCacheSizeGB 0.25`;
  onTestFinished(() => killServer(name).then(() => rmSync(join(STACK, `${name}.server.json`))));
  await startServer({
    name,
    port,
    program: await installMongod(),
    args: [...args.split(' '), '--dbpath', tempFolder()],
  });
  const host = `127.0.0.1:${port}`;
  const client = new MongoClient(`mongodb://${host}/?directConnection=true`);
  onTestFinished(() => client.close());
  const admin = client.db('admin');
  await admin.command({ replSetInitiate: { _id: 'one', members: [{ _id: 0, host }] } });
  await vi.waitUntil(async () => (await admin.command({ hello: 1 })).isWritablePrimary, 60_000);
  return { host, admin, database: client.db('results') };
}

test("every write has the URI's write concern, and reads go to the primary", async () => {
  const { host, admin, database } = await replicaSet();
  // Logs every command.
  await database.command({ profile: 0, slowms: -1 });
  const folder = tempFolder({ 'it.csv': twoHours('IT', 200) });
  await run({
    mirror: 'http://127.0.0.1:1',
    sources: [join(folder, 'it.csv')],
    lake: join(folder, 'lake'),
    out: join(folder, 'results'),
    mongo: `mongodb://${host}/results?replicaSet=one&w=majority&wtimeoutMS=50000&readPreference=secondary&maxStalenessSeconds=90`,
  });
  expect(await database.collection('query1_yearly').findOne()).toMatchObject({ avg_carbon_intensity: 200 });

  const commands = (await admin.command({ getLog: 'global' })).log
    .map((line) => JSON.parse(line).attr)
    .filter((entry) => entry?.appName === 'gridlake' && entry.type === 'command')
    .map(({ command }) => command);
  for (const write of ['create', 'createIndexes', 'insert', 'update', 'renameCollection']) {
    const concerns = commands
      .filter((command) => write in command)
      .map(({ writeConcern }) => `${writeConcern?.w} ${writeConcern?.wtimeout}`);
    expect([write, ...new Set(concerns)]).toEqual([write, 'majority 50000']);
  }
});
