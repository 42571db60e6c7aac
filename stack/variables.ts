import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isRunning, serverNames, STACK } from './servers.js';

const ENV_FILE = join(STACK, 'env');

export const isUp = (): boolean => existsSync(ENV_FILE) && serverNames().every(isRunning);

/** As shell assignments. */
export function writeVariables(variables: [string, string][]): void {
  writeFileSync(
    ENV_FILE,
    variables.map(([name, value]) => `export ${name}='${value.replaceAll("'", `'\\''`)}'\n`).join(''),
  );
}

/** Throws if there is no stack. */
export function readVariables(): Record<string, string> {
  const assignments = readFileSync(ENV_FILE, 'utf8').matchAll(/^export (\w+)='(.*)'$/gm);
  return Object.fromEntries(
    Array.from(assignments, ([, name, value]) => [name!, value!.replaceAll(`'\\''`, "'")]),
  );
}
