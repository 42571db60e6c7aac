import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { ROOT } from './gridlake.ts';

/** The services of docker-compose.yml, with the given variables in place of a .env file. */
export function composeServices(variables = {}) {
  const text = readFileSync(`${ROOT}docker-compose.yml`, 'utf8');
  const filled = text.replace(/\$\{(\w+):-(.*?)\}/g, (_, name, fallback) => variables[name] ?? fallback);
  return parse(filled, { merge: true }).services;
}
