// Runs the Compose file's own commands and variables on the local stack. Only addresses and folders are changed.
import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { BSON, MongoClient } from 'mongodb';
import { afterAll } from 'vitest';
import { parse } from 'yaml';
import { replay } from '../../dist/grafana/replay.js';
import { composeServices } from '../support/compose.ts';
import { tempFolder } from '../support/folders.ts';
import { MAIN, ROOT, start } from '../support/gridlake.ts';
import { newDatabase, newHdfsLake, stack } from './stack.ts';

const clients = [];
afterAll(() => Promise.all(clients.map((client) => client.close())));

export const dashboard = (name) => JSON.parse(readFileSync(`${ROOT}grafana/dashboards/${name}.json`, 'utf8'));

export function newDeployment() {
  const services = composeServices({ GRIDLAKE_MIRROR: 'http://127.0.0.1:1' });
  const [folder, hdfs, root] = [tempFolder(), newHdfsLake(), new URL(newDatabase().uri)];
  const data = join(folder, 'data');
  mkdirSync(data);

  const localized = (text) =>
    text
      .replace('webhdfs://namenode:9870', hdfs)
      .replace('namenode:8020', new URL(stack.STACK_HDFS).host)
      // The local stack's superusers have other names.
      .replace('user.name=hadoop', 'user.name=')
      .replace(/\/\/root:.*@/, `//${root.username}:${root.password}@`)
      .replace('mongo:27017/gridlake', root.host + root.pathname)
      .replace('sc://spark-connect:15002', stack.GRIDLAKE_SPARK)
      .replace(/^\/var\/lib\/gridlake/, folder)
      .replace(/=\/data$/, `=${data}`)
      .replace(/^\/app\//, ROOT);

  function startService(name, command = services[name].command) {
    const [program, ...args] = command.map(localized);
    const env = Object.fromEntries(
      Object.entries(services[name].environment).map(([key, value]) => [key, localized(value)]),
    );
    return start(process.execPath, program === 'gridlake' ? [MAIN, ...args] : args, { cwd: folder, env });
  }

  const provisioning = readFileSync(`${ROOT}grafana/provisioning/datasources/mongodb.yml`, 'utf8');
  const [{ jsonData, secureJsonData }] = parse(provisioning).datasources;
  const password = services.grafana.environment[secureJsonData.password.slice(1)];
  // The database of the address is also the one that knows the user.
  if (jsonData.authDb !== jsonData.database) throw new Error('Grafana signs in to another database');
  clients.push(
    new MongoClient(
      localized(`mongodb://${jsonData.username}:${password}@${jsonData.host}/${jsonData.database}`),
    ),
  );
  const reader = clients.at(-1).db();

  /** What each panel of a dashboard gets, as Grafana's user. */
  const panels = (name, choices) =>
    replay(
      dashboard(name),
      ({ collection, queryText }) =>
        reader.collection(collection).aggregate(BSON.EJSON.parse(queryText)).toArray(),
      choices,
    );

  return { services, folder, data, hdfs, startService, reader, panels };
}
