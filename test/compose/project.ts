// The real docker-compose.yml, with a temporary ./data and one more service: a stand-in for the publishers.
import { chmodSync, mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { buildSync } from 'esbuild';
import { MongoClient } from 'mongodb';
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
  entryPoints: [join(import.meta.dirname, 'mirror.ts')],
  outfile: join(folder, 'mirror.mjs'),
  bundle: true,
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
writeFileSync(
  join(folder, 'override.yml'),
  stringify({
    services: { mirror, mongo: { ports: [`${MONGO}:27017`] }, scheduler: { volumes: [`${data}:/data:ro`] } },
  }),
);

export const FEED = 'DE:2024-03-14..2024-03-15';

const env = {
  COMPOSE_FILE: [`${ROOT}docker-compose.yml`, join(folder, 'override.yml')].join(delimiter),
  COMPOSE_PROJECT_NAME: 'gridlake-test',
  GRIDLAKE_MIRROR: 'http://mirror:8000',
  GRIDLAKE_FEEDS: FEED,
  GRIDLAKE_CRON: '*/15 * * * * *',
  GRIDLAKE_BENCH_RUNS: '1',
  MONGO_READER_PASSWORD: 'reads',
};

export const run = (program, ...args) => start(program, args, { cwd: ROOT, env }).ended;
export const compose = (...args) => run('docker', 'compose', ...args);
export const inScheduler = async (...command) =>
  (await succeeds(compose('exec', '-T', 'scheduler', ...command))).stdout;

/** Whole, so that the scheduler never sees half of it. */
export function putInData(name, content) {
  writeFileSync(join(folder, name), content);
  renameSync(join(folder, name), join(data, name));
}

export async function collection(name) {
  const client = new MongoClient(`mongodb://reader:${env.MONGO_READER_PASSWORD}@${MONGO}/gridlake`, {
    serverSelectionTimeoutMS: 5000,
  });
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
