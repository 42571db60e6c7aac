import { spawn } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../../', import.meta.url));
export const MAIN = `${ROOT}dist/bundle/services/cli/main.js`;
/** The same program from its separate modules, which a preloaded file can patch. */
export const MODULAR_MAIN = `${ROOT}dist/services/cli/main.js`;

/** For a job's text: holds its thread for a moment, as work would, and leaves the core to other tests. */
export const BLOCK = 'Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20)';

/** This process's variables without gridlake's own, and with the default downloads aimed at a closed local port. */
export const cleanEnv = (more = {}) => ({
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(GRIDLAKE_|INIT_CWD|npm_)/.test(name)),
  ),
  GRIDLAKE_MIRROR: 'http://127.0.0.1:1',
  ...more,
});

/** Starts a program. `ended` resolves to its exit code, signal and output, and `output` grows until then. */
export function start(program, args, { cwd, env } = {}) {
  const child = spawn(program, args, { cwd, env: cleanEnv(env), stdio: ['ignore', 'pipe', 'pipe'] });
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
  const ended = new Promise((resolve, reject) => {
    child.on('error', reject).on('close', (code, signal) => resolve({ code, signal, ...output }));
  });
  return { child, output, ended };
}

/** Runs the command line in a folder. */
export const gridlake = (cwd, args, env = {}) => start(process.execPath, [MAIN, ...args], { cwd, env }).ended;

/** The outcome of a program that must succeed. */
export async function succeeds(running) {
  const outcome = await running;
  if (outcome.code !== 0) throw new Error(`exit ${outcome.code}\n${outcome.stderr}${outcome.stdout}`);
  return outcome;
}
