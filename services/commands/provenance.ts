import { statSync } from 'node:fs';
import { isAbsolute, relative, resolve, sep } from 'node:path';
import { isAddress, withoutSecrets } from '../base/address.js';
import { mapConcurrently } from '../base/concurrency.js';
import { sha256OfFile } from '../base/hash.js';
import { hasFlag, type Option, type Options } from '../base/options.js';
import { settingWord } from '../base/suggestions.js';
import { shellWord } from '../base/words.js';
import { listLocal } from '../ingest/sources/local.js';
import { DEFAULT_LAKE } from '../lake/open.js';
import { type ProvenanceRecord, recordOf } from '../lake/provenance-record.js';
import type { HashedFile, Used } from '../lake/used.js';
import { type Command, CONFIG_OPTION, type OptionsOf, SHARED_OPTIONS, typedCall } from './command.js';
import type { Notes } from './notes.js';

/** A command, with all that flags, variables and the config have given it. */
export interface Call {
  command: Pick<Command, 'name' | 'options' | 'ignores' | 'reads' | 'heeds'>;
  options: OptionsOf<Options>;
  /** A page is passed on, so it does not say where a lake outside the working folder is. */
  isForPage?: boolean;
}

const HASHES_AT_ONCE = 4;

/** A path in the working folder is given from there. The folders above may name the user, and files get passed on. */
function shownPath(path: string): string {
  const within = relative('.', path);
  if (!isAbsolute(path) || isAbsolute(within) || within.split(sep)[0] === '..') return path;
  return `.${sep}${within}`;
}

function wordOf(value: string, { locate, variable, word }: Option): string {
  const isPlace = locate !== undefined || variable !== undefined || word === 'file';
  if (!isPlace) return shellWord(value);
  if (!isAddress(value)) return shellWord(shownPath(value));
  // The shell then refuses a variable that is not set, where gridlake would take the default in its place.
  return settingWord(value, variable && `{${variable}:?}`);
}

/** The config has to be named only for what no flag can say, such as its jobs. */
const configOf = ({ command, options }: Call): string | undefined =>
  Object.entries(command.options).some(([name, option]) => !hasFlag(option) && options[name] !== undefined)
    ? (options.config as string | undefined)
    : undefined;

/** The call as it must be typed to give the same answer later. */
export function repeatingCall(call: Call, { lakes, pinned }: Used): string {
  const { name, options: own, heeds = [] } = call.command;
  const options = {
    lake: DEFAULT_LAKE,
    ...call.options,
    asOf: lakes[0]?.manifest.version || call.options.asOf,
    ...pinned,
  };
  // As flags, these would be refused.
  const { names: ignored = [] } = call.command.ignores?.(call.options) || {};
  const settings = (['lake', ...heeds] as const).map((each) => [each, SHARED_OPTIONS[each]] as const);
  return typedCall(
    name,
    { ...own, ...Object.fromEntries(settings), config: CONFIG_OPTION },
    { ...options, config: configOf(call), ...Object.fromEntries(ignored.map((each) => [each, undefined])) },
    (value, option) =>
      call.isForPage && option === SHARED_OPTIONS.lake && (isAddress(value) || isAbsolute(shownPath(value)))
        ? '"${GRIDLAKE_LAKE:?}"'
        : wordOf(value, option),
  );
}

/** A folder stands for its files. What is neither there nor an address, such as a feed's name, is no file. */
function filesOf(input: string, lake: string): (string | HashedFile)[] {
  if (isAddress(input)) return [{ name: withoutSecrets(input), sha256: null }];
  const found = statSync(input, { throwIfNoEntry: false });
  if (!found) return [];
  if (!found.isFile() && !found.isDirectory()) return [{ name: input, sha256: null }];
  return listLocal(input, lake).sources.map(({ name }) => name);
}

export const pathOfInput = (input: string | HashedFile): string =>
  typeof input === 'string' ? input : input.name;

export function hashedInputs(
  inputs: readonly (string | HashedFile)[],
  lake = DEFAULT_LAKE,
): Promise<HashedFile[]> {
  const files = inputs.flatMap((input) => (typeof input === 'string' ? filesOf(input, lake) : input));
  const distinct = new Map(files.map((file) => [resolve(pathOfInput(file)), file]));
  return mapConcurrently([...distinct.values()], HASHES_AT_ONCE, async (file) => ({
    name: shownPath(pathOfInput(file)),
    sha256: typeof file === 'string' ? await sha256OfFile(file) : file.sha256,
  }));
}

export async function recordOfCall(
  call: Call,
  used: Used,
  { basis, warnings }: Partial<Notes> = {},
): Promise<ProvenanceRecord> {
  const { command, options } = call;
  const read = [command.reads?.(options) ?? [], configOf(call) ?? [], used.inputs ?? []].flat();
  const inputs = await hashedInputs(read, options.lake);
  return recordOf(repeatingCall(call, used), used, { inputs, notes: basis, warnings });
}
