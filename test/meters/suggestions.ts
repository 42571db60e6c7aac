import { join } from 'node:path';
import { readMeter } from '../../dist/services/meters/read-meter.js';
import { TimeZone } from '../../dist/services/base/time-zone.js';
import { tempFolder } from '../support/folders.ts';

const REPEATED = ['where', 'energyColumn', 'exportColumn'];
const FLAG = /--([a-z-]+) ('[^']*'|\S+?(?=[,.]?(?: |$)))/g;

/** The options for flags as a shell would have them. */
export function optionsOf(flags) {
  const options = {};
  for (const [, flag, word] of flags.matchAll(FLAG)) {
    const name = flag.replace(/-(.)/g, (_, letter) => letter.toUpperCase());
    const value = word.replace(/^'|'$/g, '');
    if (REPEATED.includes(name)) (options[name] ??= []).push(value);
    else options[name] = ['headerRow', 'interval'].includes(name) ? Number(value) : value;
  }
  return options;
}

/** The first flags that a refusal suggests. */
export const suggestedBy = ({ details }) =>
  details.fix
    .split(/, or |\. Otherwise| if (?=it|each)/)[0]
    .match(FLAG)
    .join(' ');

export const read = (content, flags = '', tz = 'UTC') => {
  const files = Object.fromEntries([content].flat().map((text, at) => [`meter${at}`, text]));
  const folder = tempFolder(files);
  return readMeter(
    Object.keys(files).map((name) => join(folder, name)),
    new TimeZone(tz),
    optionsOf(flags),
  );
};

export const sum = (values) => values.reduce((all, value) => all + value, 0);
