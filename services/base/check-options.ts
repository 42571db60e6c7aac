import { inspect } from 'node:util';
import { isAddress, withoutSecrets } from './address.js';
import { wrongCall } from './errors.js';
import { group, isObject, type Option, type Options } from './options.js';

function shown(value: unknown): string {
  if (isObject(value) || value instanceof URL) return 'an object';
  // A string may be an address with a password, and one in an array a token.
  if (Array.isArray(value)) return value.length > 0 ? 'this array' : 'empty';
  return inspect(typeof value === 'string' && isAddress(value) ? withoutSecrets(value) : value, { depth: 0 });
}

/** The value as a function gets it. Scripts and config files have had no type check. */
export function checkedValue(what: string, value: unknown, option: Option): unknown {
  const isLacking = option.required && Array.isArray(value) && value.length === 0;
  if (!option.holds(value) || isLacking)
    throw wrongCall(`${what} cannot be ${shown(value)}`, `give ${option.needs}`);
  return option.repeats ? [value].flat() : value;
}

export function checkedOptions(owner: string, given: unknown, table: Options): Record<string, unknown> {
  const values = checkedValue(`the options of ${owner}`, given, group(table, '')) as Record<string, unknown>;
  for (const name of Object.keys(values))
    if (values[name] !== undefined && !Object.hasOwn(table, name))
      throw wrongCall(`${owner} has no option "${name}"`, `use ${Object.keys(table).join(', ')}`);
  return Object.fromEntries(
    Object.entries(table)
      .filter(([name, { required }]) => required || values[name] !== undefined)
      .map(([name, option]) => [
        name,
        option.fields
          ? checkedOptions(name, values[name], option.fields)
          : checkedValue(`the option ${name} of ${owner}`, values[name], option),
      ]),
  );
}
