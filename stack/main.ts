// Real servers on 127.0.0.1, without Docker: `up`, `down`, or `test` to run the stack's tests between the two.
// `install` fetches beforehand what these and the Compose tests would.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdir, rm } from 'node:fs/promises';
import { GridlakeError, userFacing } from '../services/base/errors.js';
import { installClients } from './clients.js';
import { installImages } from './compose/images.js';
import { installHadoop, startHdfs } from './hdfs.js';
import { BRIEF_JVM } from './install.js';
import { installMongod, startMongo } from './mongo.js';
import { installNifi } from './nifi.js';
import { killServer, serverNames, STACK } from './servers.js';
import { installSpark, startSpark } from './spark.js';
import { isUp, writeVariables } from './variables.js';

async function down(): Promise<void> {
  for (const name of serverNames()) await killServer(name);
  await rm(STACK, { recursive: true, force: true, maxRetries: 5 });
}

async function up(): Promise<void> {
  if (isUp()) return console.error('The stack is already up.');
  await down();
  await Promise.all([installHadoop(), installMongod(), installSpark()]);
  console.error('Starting HDFS, MongoDB and Spark…');
  await mkdir(STACK, { mode: 0o700 });
  // All are waited for, so that none is still starting while the others are taken down.
  const outcomes = await Promise.allSettled([startHdfs(), startMongo(), startSpark()]);
  const failure = outcomes.find((outcome) => outcome.status === 'rejected');
  if (failure) {
    await down();
    throw failure.reason;
  }
  const variables = outcomes.flatMap((outcome) =>
    outcome.status === 'fulfilled' ? Object.entries(outcome.value) : [],
  );
  writeVariables(variables);
  console.error('The stack is up. To use it in this shell: . .stack/env');
}

/** A stack that was up before is left up. */
async function test(args: string[]): Promise<void> {
  const wasUp = isUp();
  // Ctrl-C ends the tests, and the servers must still be stopped.
  process.on('SIGINT', () => {});
  process.env.JAVA_TOOL_OPTIONS ??= BRIEF_JVM;
  await up();
  try {
    const vitest = spawn('npx', ['vitest', 'run', '--config', 'vitest.stack.config.js', ...args], {
      stdio: 'inherit',
    });
    process.exitCode = ((await once(vitest, 'exit'))[0] as number | null) ?? 1;
  } finally {
    if (!wasUp) await down();
  }
}

const [action, ...args] = process.argv.slice(2);
try {
  if (action === 'up') await up();
  else if (action === 'down') await down();
  else if (action === 'test') await test(args);
  else if (action === 'install') await Promise.all([installImages(), installNifi(), installClients()]);
  else throw new GridlakeError('say up, down, test or install');
} catch (error) {
  console.error(`Error: ${userFacing(error).message}`);
  process.exitCode = 1;
}
