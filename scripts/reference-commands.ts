// The part of the reference that comes from the commands' own declarations.
import {
  flagOf,
  hasFlag,
  isArgument,
  isInLibrary,
  type Option,
  type Options,
} from '../services/base/options.js';
import { COMMANDS } from '../services/cli/commands.js';
import { type Command, SHARED_OPTIONS } from '../services/commands/command.js';
import openLake from '../services/commands/open-lake.js';

interface LibraryFunction {
  name: string;
  usage: string;
  comment: string;
}

const code = (text: string): string => `\`${text}\``;

function lineOf(name: string, option: Option): string {
  const { about, needs, fields = {}, config, variable } = option;
  const ways = [
    hasFlag(option) && !isArgument(option) && code(flagOf(name, option)),
    variable && code(variable),
    config && 'config',
  ].filter(Boolean);
  const within = Object.entries(fields).map(
    ([field, each]) => `\n  - ${code(field)} (${each.needs}): ${each.about}`,
  );
  const given = ways.length > 0 ? `; ${ways.join(', ')}` : '';
  return `- ${code(name)} (${option.fields ? 'an object' : needs}${given}): ${about}${within.join('')}`;
}

export async function commandSections(functions: readonly LibraryFunction[]): Promise<string[]> {
  const describedIn = new Map<Option, string>();

  /** An option that an earlier function has too is described only there. */
  function listOf(owner: string, options: Options): string {
    const entries = Object.entries(options).filter(
      ([, each]) => isInLibrary(each) || each.only === 'argument',
    );
    const homes = [...new Set(entries.flatMap(([, each]) => describedIn.get(each) ?? []))];
    const shared = homes.map((home) => {
      const names = entries.filter(([, each]) => describedIn.get(each) === home).map(([name]) => code(name));
      return `${names.join(', ')} of [${home}](#${home.toLowerCase()})`;
    });
    const own = entries.filter(([, each]) => !describedIn.has(each));
    for (const [, each] of own) describedIn.set(each, owner);
    const lines = own.map(([name, each]) => lineOf(name, each));
    return `${lines.join('\n')}\n\n${shared.length > 0 ? `Also ${shared.join('; ')}.` : ''}`;
  }

  const commands: Command[] = await Promise.all(
    [...COMMANDS.values()].map(async (load) => (await load()).default),
  );
  const sections = [...commands, openLake].flatMap(({ name, about, options }) => {
    const exported = functions.find((each) => each.name === name);
    if (!exported) return [];
    return `### ${name}\n\n${code(exported.usage)}\n\n${about} ${exported.comment}\n\n${listOf(name, options)}`;
  });
  return [
    '## Functions',
    'After each option stand its values, its flag, its variable, and whether the config file may give it. Every function accepts these:',
    listOf('every function', SHARED_OPTIONS),
    ...sections,
  ];
}
