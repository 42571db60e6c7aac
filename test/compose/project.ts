// The real docker-compose.yml, with a temporary ./data and .env, and two more services: a stand-in for the publishers,
// and one that turns the volumes into those of the last release.
import { chmodSync, mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { parseEnv } from 'node:util';
import { buildSync } from 'esbuild';
import { MongoClient } from 'mongodb';
import { getGlobalDispatcher } from 'undici';
import { vi } from 'vitest';
import { stringify } from 'yaml';
import { tempFolder } from '../support/folders.ts';
import { ROOT, start, succeeds } from '../support/gridlake.ts';

const MONGO = '127.0.0.1:27117';
const folder = tempFolder();
const data = join(folder, 'data');
mkdirSync(data);
chmodSync(folder, 0o755);

buildSync({
  entryPoints: ['mirror.ts', 'last-release.ts'].map((name) => join(import.meta.dirname, name)),
  outdir: folder,
  outExtension: { '.js': '.mjs' },
  bundle: true,
  external: ['mongodb'],
  platform: 'node',
  format: 'esm',
  // The stand-in's files name vitest for its recordings, and the image has none.
  alias: { vitest: 'node:test' },
});
const mirror = {
  build: { context: ROOT, target: 'gridlake' },
  command: ['node', '/mirror.mjs'],
  volumes: [`${folder}/mirror.mjs:/mirror.mjs:ro`],
};
const lastRelease = {
  build: mirror.build,
  profiles: ['last-release'],
  entrypoint: ['node', '/app/last-release.mjs'],
  volumes: [
    `${folder}/last-release.mjs:/app/last-release.mjs:ro`,
    `${import.meta.dirname}/last-release.bson.br:/last-release.bson.br:ro`,
    'results:/var/lib/gridlake',
    'passwords:/passwords',
  ],
};
writeFileSync(
  join(folder, 'override.yml'),
  stringify({
    services: {
      mirror,
      'last-release': lastRelease,
      mongo: { ports: [`${MONGO}:27017`] },
      scheduler: { volumes: [`${data}:/data:ro`] },
    },
  }),
);

export const PROJECT = 'gridlake-test';
export const FEED = 'DE:2024-03-14..2024-03-15';

const env = {
  COMPOSE_FILE: [`${ROOT}docker-compose.yml`, join(folder, 'override.yml')].join(delimiter),
  COMPOSE_PROJECT_NAME: PROJECT,
  // Under Docker, the developer's own .env would apply.
  COMPOSE_ENV_FILES: join(folder, '.env'),
  GRIDLAKE_MIRROR: 'http://mirror:8000',
  GRIDLAKE_FEEDS: FEED,
  GRIDLAKE_CRON: '*/15 * * * * *',
  GRIDLAKE_BENCH_RUNS: '1',
};
writeFileSync(env.COMPOSE_ENV_FILES, '');

export const run = (program, ...args) => start(program, args, { cwd: ROOT, env }).ended;
export const startCompose = (...args) => start('docker', ['compose', ...args], { cwd: ROOT, env });
export const compose = (...args) => startCompose(...args).ended;
export const inScheduler = async (...command) =>
  (await succeeds(compose('exec', '-T', 'scheduler', ...command))).stdout;

/** Whole, so that the scheduler never sees half of it. */
export function putInData(name, content) {
  writeFileSync(join(folder, name), content);
  renameSync(join(folder, name), join(data, name));
}

/** What `passwords show` printed after the last start. */
export let passwords;

/** Starts the stack with these settings in its .env. */
export async function up(dotEnv = {}) {
  const lines = Object.entries(dotEnv).map(([name, value]) => `${name}='${value}'\n`);
  writeFileSync(env.COMPOSE_ENV_FILES, lines.join(''));
  await succeeds(compose('up', '--build', '--detach'));
  passwords = parseEnv((await succeeds(compose('run', '--rm', '-T', 'passwords', 'show'))).stdout);
}

/** Sends the path as it is, to a published port. */
export async function ask(port, path, options) {
  const { statusCode, body } = await getGlobalDispatcher().request({
    origin: `http://127.0.0.1:${port}`,
    method: 'GET',
    path,
    ...options,
  });
  return { status: statusCode, text: await body.text() };
}

export const mongoAs = (username, password) =>
  new MongoClient(`mongodb://${MONGO}/gridlake`, {
    auth: { username, password },
    authSource: username === 'root' ? 'admin' : 'gridlake',
    serverSelectionTimeoutMS: 5000,
  });

export async function collection(name) {
  const client = mongoAs('reader', passwords.MONGO_READER_PASSWORD);
  return client
    .db()
    .collection(name)
    .find()
    .sort({ _id: 1 })
    .toArray()
    .finally(() => client.close());
}

/** Waits for what the stack does by itself, and shows the logs if it never does. */
export const eventually = (check) =>
  vi.waitFor(check, { timeout: 480_000, interval: 2000 }).catch(async (error) => {
    console.error(
      (await compose('logs', '--tail', '25', 'scheduler', 'first-bench', 'spark-connect')).stdout,
    );
    throw error;
  });
