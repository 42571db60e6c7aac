// The Compose file's own MongoDB users, on the local stack. Only addresses are changed.
import { readFileSync } from 'node:fs';
import { BSON, MongoClient } from 'mongodb';
import { afterAll } from 'vitest';
import { parse } from 'yaml';
import { PasswordVolume } from '../../dist/docker/password-volume.js';
import { replay } from '../../dist/grafana/replay.js';
import { display } from '../grafana/display.ts';
import { composeServices } from '../support/compose.ts';
import { tempFolder } from '../support/folders.ts';
import { ROOT, start, succeeds } from '../support/gridlake.ts';
import { newDatabase } from './stack.ts';

const clients = [];
afterAll(() => Promise.all(clients.map((client) => client.close())));

const read = (path) => readFileSync(`${ROOT}grafana/${path}`, 'utf8');

export function newDeployment() {
  const services = composeServices({ GRIDLAKE_MIRROR: 'http://127.0.0.1:1' });
  const root = new URL(newDatabase().uri);

  const localized = (text) => text.replace('mongo:27017/gridlake', root.host + root.pathname);
  const folder = tempFolder();
  const volume = new PasswordVolume(folder);
  volume.settle(
    { MONGO_ROOT_PASSWORD: root.password },
    localized(services.passwords.environment.MONGO_ADDRESS),
  );

  function makeUsers() {
    const { command, environment } = services['mongo-users'];
    const env = {
      MONGO_ADDRESS: localized(environment.MONGO_ADDRESS),
      // The local stack's superuser has another name.
      MONGO_ROOT_USERNAME: root.username,
      PASSWORDS_FOLDER: folder,
    };
    return succeeds(start(process.execPath, [command[1].replace('/app/', ROOT)], { cwd: ROOT, env }).ended);
  }

  const [{ jsonData, secureJsonData }] = parse(read('provisioning/datasources/mongodb.yml')).datasources;
  const password = volume.get(secureJsonData.password.slice(1));
  // The database of the address is also the one that knows the user.
  if (jsonData.authDb !== jsonData.database) throw new Error('Grafana signs in to another database');
  clients.push(
    new MongoClient(
      localized(`mongodb://${jsonData.username}:${password}@${jsonData.host}/${jsonData.database}`),
    ),
  );
  const reader = clients.at(-1).db();
  const ask = ({ collection, queryText }) =>
    reader.collection(collection).aggregate(BSON.EJSON.parse(queryText)).toArray();

  /** What each panel of a dashboard reads, by its title. */
  async function panels(name, choices) {
    const dashboard = JSON.parse(read(`dashboards/${name}.json`));
    const rows = await replay(dashboard, ask, choices);
    const shown = {};
    for (const panel of dashboard.panels) shown[panel.title] = await display(panel, rows[panel.title]);
    return shown;
  }

  /** The rows that each alert rule gets, by its title. */
  async function alerts() {
    const [{ rules }] = JSON.parse(read('provisioning/alerting/gridlake.json')).groups;
    return Object.fromEntries(
      await Promise.all(rules.map(async ({ title, data }) => [title, await ask(data[0].model)])),
    );
  }

  return {
    mongo: readFileSync(
      services.scheduler.environment.GRIDLAKE_MONGO_FILE.replace('/passwords', folder),
      'utf8',
    ),
    makeUsers,
    reader,
    panels,
    alerts,
  };
}
