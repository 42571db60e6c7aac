// Stands in for the few `docker compose` commands that the tests and scripts/smoke.sh give. main.ts puts it on the PATH.
import { spawn, spawnSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { delimiter, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseEnv } from 'node:util';
import { Container, SUBNET } from './container.js';
import { imageOf } from './images.js';
import { printMemory } from './memory.js';
import { readServices } from './project.js';

const PATIENCE_MS = 300_000;
const STATS_MS = 500;
const state = process.env.COMPOSE_STAND_IN!;
const dotEnv = parseEnv(readFileSync(process.env.COMPOSE_ENV_FILES!, 'utf8'));
const services = readServices(process.env.COMPOSE_FILE!.split(delimiter), { ...dotEnv, ...process.env });
const containers = new Map(
  Object.entries(services)
    .filter(([, service]) => imageOf(service))
    .map(([name, service], index) => [name, new Container(name, service, `${SUBNET}.${index + 10}`, state)]),
);
const usual = [...containers.values()].filter(({ service }) => !service.profiles);
const hosts = ['127.0.0.1 localhost', ...usual.map(({ name, address }) => `${address} ${name}`), ''].join(
  '\n',
);

async function until(name: string, condition: string): Promise<void> {
  const container = containers.get(name)!;
  const isMet = async (): Promise<boolean> =>
    condition === 'service_healthy'
      ? container.isHealthy()
      : condition === 'service_started' || container.exitCode === 0;
  for (const deadline = Date.now() + PATIENCE_MS; !(await isMet()); await sleep(1500))
    if (container.exitCode || Date.now() > deadline)
      throw new Error(`${name} is not ${condition}:\n${container.log.slice(-3000)}`);
}

/** As Compose does, replaces each container whose settings have changed, and then starts all that are not running. */
async function up(): Promise<void> {
  for (const container of usual) if (!container.isCurrent) await container.create(hosts);
  if (!existsSync(join(state, 'published'))) {
    writeFileSync(join(state, 'published'), '');
    spawn(process.execPath, [process.argv[1]!, 'compose', 'publish'], {
      detached: true,
      stdio: 'ignore',
    }).unref();
  }
  const waits = new Map<string, Promise<void>>();
  const once = (key: string, work: () => Promise<void>): Promise<void> =>
    waits.get(key) ?? waits.set(key, work()).get(key)!;
  const start = (name: string): Promise<void> =>
    once(name, async () => {
      const needs = Object.entries(services[name]!.depends_on ?? {});
      await Promise.all(
        needs.map(([other, { condition }]) =>
          once(`${other} ${condition}`, () => start(other).then(() => until(other, condition))),
        ),
      );
      if (!containers.get(name)!.isRunning) containers.get(name)!.start();
    });
  await Promise.all(usual.map(({ name }) => start(name)));
}

/** Relays each published port, on the loopback of the test's own network. */
function publish(): void {
  for (const { service, address } of usual) {
    for (const [host, port, inner] of (service.ports ?? []).map((mapping) => mapping.split(':'))) {
      createServer((client) => {
        const server = connect(Number(inner), address);
        client
          .on('error', () => server.destroy())
          .pipe(server.on('error', () => client.destroy()))
          .pipe(client);
      }).listen(Number(port), host);
    }
  }
}

const [, action, ...args] = process.argv.slice(2);
const named = args.flatMap((name) => containers.get(name) ?? []);

if (action === 'up') await up();
else if (action === 'publish') publish();
else if (action === 'ps') console.log(usual.map(({ name }) => name).join('\n'));
else if (action === 'stats') setInterval(printMemory, STATS_MS, usual);
else if (action === 'logs') {
  const lines = args.includes('--tail') ? Number(args[args.indexOf('--tail') + 1]) + 1 : Infinity;
  for (const { log } of named) process.stdout.write(log.split('\n').slice(-lines).join('\n'));
} else if (action === 'exec' || action === 'run') {
  const container = named[0]!;
  const command = args.slice(args.indexOf(container.name) + 1);
  if (action === 'run' && !container.isCurrent) await container.create(hosts);
  const [program, ...rest] = action === 'run' ? container.launching(command) : container.inside(command);
  process.exitCode = spawnSync(program!, rest, { stdio: 'inherit' }).status ?? 1;
} else if (action === 'stop' || action === 'restart') {
  await Promise.all(named.map((container) => container.stop()));
  if (action === 'restart') for (const container of named) container.start();
} else if (action === 'down') await Promise.all(usual.map((container) => container.stop(0)));
else throw new Error(`docker compose ${action} has no stand-in`);
