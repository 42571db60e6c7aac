import { Argument, type Command as Parser, InvalidArgumentError, Option as Flag } from 'commander';
import { wrongCall } from '../base/errors.js';
import { flagOf, hasFlag, isArgument, type Option, type Options } from '../base/options.js';
import { type Command, CONFIG_OPTION, OUTPUT_OPTIONS, SHARED_OPTIONS } from '../commands/command.js';

const SETTINGS = {
  ...SHARED_OPTIONS,
  config: CONFIG_OPTION,
};

/** All that the command line takes for a command. */
export const optionsOf = ({ options, printsRows }: Command): Options => ({
  ...options,
  ...(printsRows && OUTPUT_OPTIONS),
  ...SETTINGS,
});

function valueOf(typed: string, { variable, parse, holds, needs, needsTyped = needs }: Option): unknown {
  // A script's empty variable must not pass for a flag that was left out, and so lift a deadline.
  if (typed === '' && variable) return typed;
  if (typed === '') throw new InvalidArgumentError('It is empty.');
  const value = parse(typed);
  if (!holds(value)) throw new InvalidArgumentError(`Give ${needsTyped}.`);
  return value;
}

function flagFor(name: string, option: Option, fixForSeveral = 'keep only the one that you mean'): Flag {
  const { about, word, repeats, variable, schema } = option;
  const help = [about, repeats && 'Can be repeated.', variable && `Also ${variable}.`]
    .filter(Boolean)
    .join(' ');
  const flag = new Flag(`${flagOf(name, option)}${word ? ` <${word}>` : ''}`, help);
  if (name in SETTINGS) flag.helpGroup('Settings that every command accepts:');
  if (option.required) flag.makeOptionMandatory();
  if (!word) return flag;
  const choose = schema.enum && flag.choices(schema.enum).parseArg;
  return flag.argParser((typed, earlier: unknown) => {
    const value = choose ? choose<unknown>(typed, undefined) : valueOf(typed, option);
    if (repeats) return [earlier ?? [], value].flat();
    // A wrapper may set where and how the answer goes, and its user override that.
    const mayOverride = name in SETTINGS || name === 'output';
    // An empty one counts as unset. The values are not quoted, since they may be secrets.
    if (!mayOverride && earlier !== undefined && earlier !== '' && earlier !== value)
      throw wrongCall(`${flag.long} takes one value, and was given different ones`, fixForSeveral);
    return value;
  });
}

/** Adds a command to the parser. `act` is given the values that were typed, by their options' names. */
export function addCommand(
  program: Parser,
  command: Command,
  act: (typed: Record<string, unknown>) => Promise<void>,
): void {
  const parser = program.command(command.name).description(command.about);
  const readers: [string, () => unknown][] = [];
  for (const [name, option] of Object.entries(optionsOf(command))) {
    if (isArgument(option)) {
      const place =
        parser.addArgument(new Argument(option.flag!, option.about)).registeredArguments.length - 1;
      readers.push([name, () => parser.processedArgs[place] as unknown]);
    } else if (hasFlag(option)) {
      const flag = flagFor(name, option, command.forSeveral?.[name]);
      const key = flag.attributeName();
      parser.addOption(flag);
      readers.push([
        name,
        (): unknown => (parser.getOptionValueSource(key) === 'cli' ? parser.getOptionValue(key) : undefined),
      ]);
    }
  }
  const examples = command.examples.map((example) => `  gridlake ${example}`).join('\n');
  parser.addHelpText('after', `\nExample:\n${examples}`).action(() => {
    const typed = readers.map(([name, read]) => [name, read()] as const);
    return act(Object.fromEntries(typed.filter(([, value]) => [value ?? []].flat().length > 0)));
  });
}
