import { join } from 'node:path';
import { expect } from 'vitest';
import { withOffers } from '../../dist/services/base/offers.js';
import { readMeter } from '../../dist/services/meters/read-meter.js';
import { TimeZone } from '../../dist/services/base/time-zone.js';
import { tempFolder } from '../support/folders.ts';

const REPEATED = ['where', 'energyColumn', 'exportColumn', 'generationColumn'];
const FLAG = /--([a-z-]+) ('[^']*'|\S+?(?=[,.]?(?: |$)))/g;

/** The options for flags as a shell would have them. */
export function optionsOf(flags) {
  const options = {};
  for (const [, flag, word] of flags.matchAll(FLAG)) {
    const name = flag.replace(/-(.)/g, (_, letter) => letter.toUpperCase());
    const value = word.replace(/^'|'$/g, '');
    if (REPEATED.includes(name)) (options[name] ??= []).push(value);
    else options[name] = ['headerRow', 'interval', 'maxKw'].includes(name) ? Number(value) : value;
  }
  return options;
}

function readerOf(content, flags, tz) {
  const files = Object.fromEntries([content].flat().map((text, at) => [`meter${at}`, text]));
  const folder = tempFolder(files);
  const paths = Object.keys(files).map((name) => join(folder, name));
  return (more) => readMeter(paths, new TimeZone(tz), { ...optionsOf(flags), ...more });
}

export const read = (content, flags = '', tz = 'UTC') => readerOf(content, flags, tz)();

/** The options that a file's refusal offers, each with what it then reads. It fails if there is no refusal. */
export async function offersFor(content, flags = '', tz = 'UTC') {
  const attempt = readerOf(content, flags, tz);
  const refusal = await attempt().then(
    () => expect.fail('it was read unasked'),
    (error) => withOffers(error, { attempt, describe: () => '', command: () => '', attempts: 100 }),
  );
  const { choices = [] } = refusal.details;
  return Promise.all(choices.map(async ({ options }) => ({ options, ...(await attempt(options)) })));
}

export const sum = (values) => values.reduce((all, value) => all + value, 0);
