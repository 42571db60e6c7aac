import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, resolve } from 'node:path';
import { z } from 'zod';
import { isFeedName } from '../feeds/publishers/feed-name.js';
import { FORMATS } from '../lake/datasets.js';
import { isAddress } from '../base/address.js';
import { codeOf, GridlakeError, messageOf } from '../base/errors.js';
import { OUTPUTS } from './flags.js';

/** Paths in the file are meant from its own folder. */
function configSchema(folder: string) {
  const text = z.string().min(1);
  function placeOf(path: string): string {
    const local = resolve(folder, path.replace(/^~(?=$|[\\/])/, homedir()));
    return isAddress(path, local) ? path : local;
  }
  const place = text.transform(placeOf);
  return z
    .strictObject({
      sources: z.array(
        text.transform((source) => (isFeedName(source, placeOf(source)) ? source : placeOf(source))),
      ),
      inboxes: z.array(place),
      download: z
        .strictObject({ zones: z.array(text), years: z.array(z.int()), urlPattern: text, plantsUrl: text })
        .partial(),
      jobs: z.array(place),
      lake: place,
      out: place,
      mongo: text,
      spark: text,
      schedule: z.strictObject({ cron: text, tz: text }).partial(),
      timeout: z.number().positive(),
      mirror: text,
      api: z.enum(['dataframe', 'rdd']),
      format: z.enum(FORMATS),
      zones: z.array(text),
      output: z.enum(OUTPUTS).exclude(['parquet']),
      live: z.boolean(),
      skipBad: z.boolean(),
      dateOrder: z.enum(['dmy', 'mdy']),
      decimal: z.enum(['point', 'comma']),
      encoding: text,
    })
    .partial();
}

function readJson(file: string): unknown {
  let text = '';
  try {
    const bytes = readFileSync(file);
    // Windows PowerShell saves UTF-16. The decoder drops a byte-order mark.
    text = new TextDecoder(bytes[0] === 0xff ? 'utf-16le' : bytes[0] === 0xfe ? 'utf-16be' : 'utf-8', {
      fatal: true,
    }).decode(bytes);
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

export function readConfig(file: string) {
  const schema = configSchema(dirname(file));
  const parsed = schema.safeParse(readJson(file));
  if (parsed.success) return parsed.data;
  const { path, message } = parsed.error.issues[0]!;
  throw new GridlakeError(path.length > 0 ? `${path.join('.')}: ${message}` : message, {
    file,
    fix: `correct it. The settings are ${Object.keys(schema.shape).join(', ')}`,
  });
}
