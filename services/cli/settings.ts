import { existsSync } from 'node:fs';
import { flagOf, isArgument, type Options, type Values } from '../base/options.js';
import { PLACES, settingWord } from '../base/suggestions.js';
import { refuseIgnored } from '../commands/call.js';
import type { Command, OptionsOf, OUTPUT_OPTIONS } from '../commands/command.js';
import { optionsOf } from './flags.js';
import type { Output } from './print.js';
import { terminal } from './terminal.js';
import { isSideFile } from '../storage/file-kind.js';

type Typed = Record<string, unknown> & Values<typeof OUTPUT_OPTIONS> & { config?: string; html?: string };

const DEFAULT_CONFIG = 'gridlake.config.json';

/** The flags, and the variables of those that were left out. An empty one counts as unset, as Compose passes them. */
function withVariables(typed: Typed, declared: Options): Typed {
  const values = Object.entries(declared).map(([name, { variable }]): [string, unknown] => [
    name,
    typed[name] ?? (variable && process.env[variable]),
  ]);
  return Object.fromEntries(values.filter(([, value]) => value !== undefined && value !== ''));
}

/** A pattern such as `meters/*` also matches the provenance beside a file. One that is named alone is the user's wish. */
function withoutSideFiles(typed: Typed, declared: Options): Typed {
  const lists = Object.entries(declared).flatMap(([name, option]) => {
    if (!isArgument(option) || !option.repeats) return [];
    const others = ((typed[name] ?? []) as string[]).filter((file) => !isSideFile(file));
    return others.length > 0 ? [[name, others] as const] : [];
  });
  return { ...typed, ...Object.fromEntries(lists) };
}

/** Lays flags and variables over the config file, and checks where the output goes before the work starts. */
export async function settingsOf(
  command: Command,
  typed: Typed,
): Promise<{ options: OptionsOf<Options>; output: Output }> {
  const declared = optionsOf(command);
  const given = withVariables(withoutSideFiles(typed, declared), declared);
  // What the config file says comes with --config, or by itself.
  for (const name of PLACES.filter((each) => each in given))
    terminal.places[name] = settingWord(
      given[name] as string,
      name in typed ? undefined : declared[name]!.variable,
    );

  const file = given.config ?? (existsSync(DEFAULT_CONFIG) ? DEFAULT_CONFIG : undefined);
  const config = file === undefined ? {} : await (await import('./config.js')).readConfig(file, declared);
  const options: Typed & OptionsOf<Options> = { ...config, ...given, config: file, reporter: terminal };
  const wordOf = (name: string): string =>
    isArgument(declared[name]!) ? declared[name]!.word! : flagOf(name, declared[name]);
  refuseIgnored(command, options, new Map(Object.keys(typed).map((name) => [name, wordOf(name)])));

  // After an offline `npm start`, the only data is in a lake that no command looks at by itself.
  const asksDefaultLake = !(options.lake ?? typed.sources ?? typed.orSample) && command.name !== 'sample';
  if (asksDefaultLake && !existsSync('lake/manifest.json') && existsSync('lake-sample/manifest.json'))
    terminal.notice('There is no ./lake yet. For the generated sample, add --lake lake-sample');

  const { output = 'table', outFile, html, lake } = options;
  const isPrinted = output !== 'parquet' && outFile === undefined;
  if (isPrinted && html === undefined) return { options, output: { format: output } };
  const { checkNamedFile, outFileOf } = await import('./out-file.js');
  const read = [...(command.reads?.(options) ?? []), ...(file === undefined ? [] : [file])];
  if (html !== undefined) checkNamedFile('--html', html, read, lake);
  if (isPrinted) return { options, output: { format: output } };
  const chosen = outFileOf(typed, options, read);
  return { options: { ...options, output: chosen.format }, output: chosen };
}
