import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, resolve } from 'node:path';
import { isAddress } from '../base/address.js';
import { checkedOptions } from '../base/check-options.js';
import { codeOf, GridlakeError, messageOf } from '../base/errors.js';
import { isObject, type Options, optionsWhere } from '../base/options.js';
import { toUtf8 } from '../base/text.js';
import { COMMANDS } from './commands.js';
import { optionsOf } from './flags.js';

function readJson(file: string): unknown {
  let text = '';
  try {
    text = toUtf8(readFileSync(file)).toString();
    return JSON.parse(text);
  } catch (error) {
    if (codeOf(error) === 'ENOENT')
      throw new GridlakeError('there is no such config file', { file, fix: 'check --config' });
    const position = /position (\d+)/.exec(messageOf(error))?.[1];
    const line = position === undefined ? undefined : text.slice(0, Number(position)).split('\n').length;
    // The parser's own message can quote the file, which may hold a password.
    throw new GridlakeError('this is not valid JSON', {
      file,
      line,
      fix: 'save it as UTF-8, with double quotes, \\\\ for a backslash, and no comments or trailing commas',
    });
  }
}

const keysOf = (options: Options): Options => optionsWhere(options, ({ config }) => config);

/** One file serves all commands, so others are loaded until each of its keys is known. */
async function keysFor(json: unknown, own: Options): Promise<Options> {
  let keys = own;
  for (const load of COMMANDS.values()) {
    if (isObject(json) && Object.keys(json).every((key) => Object.hasOwn(keys, key))) break;
    keys = { ...keysOf(optionsOf((await load()).default)), ...keys };
  }
  return keys;
}

/** What the file says of these options. Its paths are meant from its own folder. */
export async function readConfig(file: string, options: Options): Promise<Record<string, unknown>> {
  function fromConfig(path: string): string {
    const local = resolve(dirname(file), path.replace(/^~(?=$|[\\/])/, homedir()));
    return isAddress(path, local) ? path : local;
  }
  const [json, own] = [readJson(file), keysOf(options)];
  const keys = await keysFor(json, own);
  let values: Record<string, unknown>;
  try {
    values = checkedOptions('the config', json, keys);
  } catch (error) {
    const { reason, details } = error as GridlakeError;
    throw new GridlakeError(reason, { file, fix: details.fix });
  }
  return Object.fromEntries(
    Object.entries(values).flatMap(([key, value]) => {
      if ([value].flat().includes(''))
        throw new GridlakeError(`${key} is empty`, { file, fix: 'give it a value, or leave it out' });
      if (!own[key]) return [];
      const { locate, repeats } = own[key];
      const places = locate && [value].flat().map((each) => locate(each as string, fromConfig));
      return [[key, repeats ? (places ?? value) : (places?.[0] ?? value)]];
    }),
  );
}
