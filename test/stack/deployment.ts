// The Compose file's own MongoDB users, on the local stack. Only addresses are changed.
import { readFileSync } from 'node:fs';
import { BSON, MongoClient } from 'mongodb';
import { afterAll } from 'vitest';
import { parse } from 'yaml';
import { replay } from '../../dist/grafana/replay.js';
import { display } from '../grafana/display.ts';
import { composeServices } from '../support/compose.ts';
import { ROOT, start, succeeds } from '../support/gridlake.ts';
import { newDatabase } from './stack.ts';

const clients = [];
afterAll(() => Promise.all(clients.map((client) => client.close())));

const read = (path) => readFileSync(`${ROOT}grafana/${path}`, 'utf8');

export function newDeployment() {
  const services = composeServices({ GRIDLAKE_MIRROR: 'http://127.0.0.1:1' });
  const root = new URL(newDatabase().uri);

  const localized = (text) =>
    text
      // The local stack's superuser has another name.
      .replace(/\/\/root:.*@/, `//${root.username}:${root.password}@`)
      .replace('mongo:27017/gridlake', root.host + root.pathname)
      .replace(/^\/app\//, ROOT);

  function makeUsers() {
    const { command, environment } = services['mongo-users'];
    const env = Object.fromEntries(
      Object.entries(environment).map(([key, value]) => [key, localized(value)]),
    );
    return succeeds(start(process.execPath, command.slice(1).map(localized), { cwd: ROOT, env }).ended);
  }

  const [{ jsonData, secureJsonData }] = parse(read('provisioning/datasources/mongodb.yml')).datasources;
  const password = services.grafana.environment[secureJsonData.password.slice(1)];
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
    mongo: localized(services.scheduler.environment.GRIDLAKE_MONGO),
    makeUsers,
    reader,
    panels,
    alerts,
  };
}
