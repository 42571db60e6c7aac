import { spawn, spawnSync } from 'node:child_process';
import { closeSync, existsSync, openSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { codeOf, GridlakeError } from '../services/base/errors.js';

/** The stack's data, settings and logs. `stack:down` removes it. */
export const STACK = fileURLToPath(new URL('../../.stack', import.meta.url));

export interface Server {
  name: string;
  program: string;
  args: string[];
  env?: Record<string, string>;
  /** It has started once this port on 127.0.0.1 accepts connections. */
  port: number;
}

/** The start time tells our process from a later one that was given the same id. */
type Started = Server & { pid: number; startedAt: string };

const WAIT_MS = 240_000;
const RECORD = '.server.json';

export const logOf = (name: string): string => join(STACK, `${name}.log`);
export const serverNamed = (name: string): Started =>
  JSON.parse(readFileSync(join(STACK, name + RECORD), 'utf8')) as Started;

export const serverNames = (): string[] =>
  (existsSync(STACK) ? readdirSync(STACK) : [])
    .filter((name) => name.endsWith(RECORD))
    .map((name) => name.slice(0, -RECORD.length));

/** Undefined if the process is gone. */
function startTimeOf(pid: number): string | undefined {
  // On Linux the date that `ps` gives moves whenever the clock is set, as it is when a machine wakes.
  return process.platform === 'linux' ? ticksAfterBoot(pid) : dateOfStart(pid);
}

function ticksAfterBoot(pid: number): string | undefined {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, 'utf8');
    // Fields 3 and 22 of proc_pid_stat(5). The second is the program's name, which may hold spaces.
    const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    return fields[0] === 'Z' ? undefined : fields[19];
  } catch (error) {
    if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ESRCH') return undefined;
    throw error;
  }
}

function dateOfStart(pid: number): string | undefined {
  const { stdout } = spawnSync('ps', ['-o', 'stat=,lstart=', '-p', String(pid)], {
    encoding: 'utf8',
    env: { ...process.env, LC_ALL: 'C', TZ: 'UTC' },
  });
  return /^\s*[^Z\s]\S*\s+(.+)/.exec(stdout)?.[1];
}

export function isRunning(name: string): boolean {
  const { pid, startedAt } = serverNamed(name);
  return startTimeOf(pid) === startedAt;
}

const accepts = (port: number): Promise<boolean> =>
  new Promise((resolve) => {
    const socket = connect(port, '127.0.0.1', () => (socket.destroy(), resolve(true))).on('error', () =>
      resolve(false),
    );
  });

/** Waits until `ready`, and fails with the end of the server's log if it dies or takes too long. */
export async function waitFor(name: string, ready: () => Promise<boolean>): Promise<void> {
  const deadline = performance.now() + WAIT_MS;
  for (; !(await ready().catch(() => false)); await sleep(250)) {
    const running = isRunning(name);
    if (running && performance.now() < deadline) continue;
    const cause = running ? `was not ready after ${WAIT_MS / 1000} s` : 'ended while it was starting';
    throw new GridlakeError(
      `${name} ${cause}. Its log ends:\n${readFileSync(logOf(name), 'utf8').slice(-3000)}`,
    );
  }
}

export async function startServer(server: Server): Promise<void> {
  const log = openSync(logOf(server.name), 'a');
  const child = spawn(server.program, server.args, {
    cwd: STACK,
    env: { ...process.env, ...server.env },
    detached: true,
    stdio: ['ignore', log, log],
  });
  await new Promise((resolve, reject) => child.once('spawn', resolve).once('error', reject));
  child.unref();
  closeSync(log);
  const started: Started = { ...server, pid: child.pid!, startedAt: startTimeOf(child.pid!) ?? 'never' };
  writeFileSync(join(STACK, server.name + RECORD), JSON.stringify(started));
  await waitFor(server.name, () => accepts(server.port));
}

/** Kills the server with the processes that it started, as a crash would. Nothing in the stack is worth saving. */
export async function killServer(name: string): Promise<void> {
  if (!isRunning(name)) return;
  process.kill(-serverNamed(name).pid, 'SIGKILL');
  while (isRunning(name) || (await accepts(serverNamed(name).port))) await sleep(50);
}

export async function reviveServer(name: string): Promise<void> {
  if (!isRunning(name)) await startServer(serverNamed(name));
}
