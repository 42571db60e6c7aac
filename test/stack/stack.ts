import { randomUUID } from 'node:crypto';
import { MongoClient } from 'mongodb';
import { afterAll, onTestFinished } from 'vitest';
import { killServer, reviveServer } from '../../dist/stack/servers.js';
import { readVariables } from '../../dist/stack/variables.js';
import { tempFolder } from '../support/folders.ts';

/** The variables of `.stack/env`. Without a stack this throws: these tests are never skipped. */
export const stack = readVariables();

// Keeps the copies of HDFS files out of the user's own cache.
process.env.XDG_CACHE_HOME = tempFolder();

const uniqueName = () => `test-${randomUUID().slice(0, 8)}`;

export const newHdfsLake = () => `${stack.GRIDLAKE_LAKE}-tests/${uniqueName()}`;

const clients = [];
afterAll(() => Promise.all(clients.map((client) => client.close())));

/** The URI of an empty database, and the database. */
export function newDatabase() {
  const uri = stack.GRIDLAKE_MONGO.replace('/gridlake?', `/${uniqueName()}?`);
  clients.push(new MongoClient(uri));
  return { uri, database: clients.at(-1).db() };
}

/** A collection as the rows of its result. */
export const rowsIn = (database, name) =>
  database
    .collection(name)
    .find({}, { projection: { _id: 0, date: 0 }, sort: { _id: 1 } })
    .toArray();

/** Kills a server until the test ends. */
export function crash(name) {
  onTestFinished(() => reviveServer(name), 300_000);
  return killServer(name);
}
