import { spawn } from 'node:child_process';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { GridlakeError } from '../services/base/errors.js';

/** What every contender gets, whatever the machine has, to match PySpark's local[2]. */
export const THREADS = 2;

export interface Command {
  program: string;
  args: string[];
  env?: Record<string, string>;
}

const MAIN = fileURLToPath(new URL('../bundle/services/cli/main.js', import.meta.url));

export const gridlake = (...args: string[]): Command => ({
  program: process.execPath,
  args: [MAIN, ...args],
  env: { GRIDLAKE_THREADS: String(THREADS) },
});

// The user's own settings could send generated data to their servers, or the work to their cluster.
const INHERITED = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(GRIDLAKE_|SPARK_|PYSPARK_|HADOOP_)/.test(name)),
);

/** Runs a command that must succeed, and times it from start to exit. */
export async function execute(
  { program, args, env }: Command,
  cwd: string,
): Promise<{ seconds: number; stdout: string }> {
  const start = performance.now();
  const child = spawn(program, args, {
    cwd,
    env: { ...INHERITED, ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const ended = new Promise<number | string | null>((resolve, reject) => {
    child.on('close', (code, signal) => resolve(code ?? signal));
    child.on('error', ({ message }) =>
      reject(
        new GridlakeError(`cannot start ${program}: ${message}`, { fix: 'install it, and put it on PATH' }),
      ),
    );
  });
  const [status, stdout, stderr] = await Promise.all([ended, text(child.stdout), text(child.stderr)]);
  if (status === 0) return { seconds: (performance.now() - start) / 1000, stdout };
  throw new GridlakeError(
    `${[program, ...args].join(' ')} ended with ${status}:\n${(stdout.slice(-1000) + stderr.slice(-4000)).trim()}`,
  );
}
