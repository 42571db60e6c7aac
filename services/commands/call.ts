import { checkedOptions, checkedValue } from '../base/check-options.js';
import { wrongCall } from '../base/errors.js';
import { isInLibrary, type Options, optionsWhere } from '../base/options.js';
import { suggestingAlike } from '../base/suggestions.js';
import { type Command, type OptionsOf, SHARED_OPTIONS } from './command.js';

type LibraryNames<Declared> = {
  [Name in keyof Declared]: Declared[Name] extends { only: 'command line' | 'argument' | 'config' }
    ? never
    : Name;
}[keyof Declared];

/** The options of a command's function. `zone` is another way to give `zones`. */
export type LibraryOptions<Called extends { options: Options }> = OptionsOf<
  Pick<Called['options'], LibraryNames<Called['options']>>
> &
  (Called['options'] extends { zones: { flag: '--zone' } } ? { zone?: string | readonly string[] } : unknown);

/** `given` are the options that the call itself names, each as its user would write it. */
export function refuseIgnored(
  command: Command,
  options: OptionsOf<Options>,
  given: ReadonlyMap<string, string>,
): void {
  const { names = [], when = '', fix = 'leave it out' } = command.ignores?.(options) || {};
  const ignored = names.flatMap((name) => given.get(name) ?? []);
  if (ignored.length > 0) throw wrongCall(`${command.name} takes no ${ignored[0]} ${when}`, fix);
}

/** Checks a script's call of a command, and makes it. */
export function callCommand<Result>(
  command: Command<Options, Result>,
  given: unknown,
  args: Record<string, unknown>,
): Promise<Result> {
  const { name, options: declared } = command;
  const checkedArgs = Object.entries(args).map(([each, value]): [string, unknown] => [
    each,
    checkedValue(`the ${each} of ${name}`, value, declared[each]!),
  ]);
  const table = { ...SHARED_OPTIONS, ...optionsWhere(declared, isInLibrary) };
  const { zone, ...options } = checkedOptions(name, given, {
    ...table,
    ...(declared.zones?.flag === '--zone' && { zone: declared.zones }),
  });
  if (zone && options.zones) throw wrongCall(`${name} was given both zone and zones`, 'give one of them');
  if (zone) options.zones = zone;
  // An option that is off or empty asks for nothing.
  const asking = Object.keys(options).filter((each) =>
    [options[each]].flat().some((value) => value !== false),
  );
  const all = { ...options, ...Object.fromEntries(checkedArgs) };
  refuseIgnored(command, all, new Map(asking.map((each) => [each, each])));
  return suggestingAlike(all, (suggesting) => command.call!(suggesting));
}
