import { inspect } from 'node:util';
import { GridlakeError } from '../../base/errors.js';

// Job files are run without a type check, so what the compiler would refuse is refused here too.

export const shown = (value: unknown): string => inspect(value, { depth: 0, breakLength: Infinity });

export function wrongArgument(owner: string, wanted: string, value: unknown, fix?: string): GridlakeError {
  return new GridlakeError(`${owner} takes ${wanted}, not ${shown(value)}`, { fix });
}

export function textArgument(owner: string, wanted: string, value: unknown): string {
  if (typeof value === 'string') return value;
  throw wrongArgument(owner, wanted, value);
}

export function wholeArgument(owner: string, value: unknown, least = -(2 ** 31) + 1): number {
  if (Number.isInteger(value) && (value as number) >= least && (value as number) < 2 ** 31)
    return value as number;
  throw wrongArgument(owner, least >= 0 ? `a whole number of ${least} or more` : 'a whole number', value);
}

export function choiceArgument<T>(owner: string, value: unknown, choices: Readonly<Record<string, T>>): T {
  const key = typeof value === 'string' ? value.toLowerCase() : '';
  if (Object.hasOwn(choices, key)) return choices[key]!;
  throw wrongArgument(owner, `one of ${Object.keys(choices).join(', ')}`, value);
}

export const isPlainObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' &&
  value !== null &&
  [Object.prototype, null].includes(Object.getPrototypeOf(value) as null);

export function checkOptions(owner: string, options: unknown, known: readonly string[]): void {
  if (!isPlainObject(options)) throw wrongArgument(owner, 'an object of options', options);
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown === undefined) return;
  throw new GridlakeError(`${owner} has no option ${shown(unknown)}`, {
    fix: known.length > 0 ? `use ${known.join(', ')}` : 'leave it out',
  });
}

type AnyFunction = (...args: never[]) => unknown;

/** Refuses more arguments than the function declares, which JavaScript would ignore. */
export function exact<F extends AnyFunction>(name: string, call: F, most = call.length): F {
  return function (this: unknown, ...given: unknown[]) {
    // As in names.map(col), which passes an index and the array too.
    const isMapped =
      given.length === 3 && Array.isArray(given[2]) && given[2][given[1] as number] === given[0];
    const args = isMapped ? given.slice(0, 1) : given;
    const extra = args.slice(most).find((arg) => arg !== undefined);
    if (extra === undefined) return Reflect.apply(call, this, args) as unknown;
    throw new GridlakeError(
      `${name} takes ${most === 1 ? '1 argument' : `${most} arguments`}, and was also given ${shown(extra)}`,
    );
  } as unknown as F;
}

/** The same for each method. One with a default value for a parameter would be cut short, so none has. */
export function exactMethods(methods: object, variadic: readonly string[] = []): void {
  for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(methods))) {
    if (name === 'constructor' || typeof value !== 'function' || variadic.includes(name)) continue;
    Object.defineProperty(methods, name, { value: exact(name, value as AnyFunction) });
  }
}
