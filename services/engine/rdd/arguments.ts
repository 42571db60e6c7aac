import { inspect } from 'node:util';
import { isAsyncFunction } from 'node:util/types';
import { GridlakeError } from '../../base/errors.js';
import type { Driver } from '../driver/driver.js';
import { checkCount } from '../job/check-schema.js';
import type { Lineage } from './lineage.js';

// Job files are run without a type check, so what the compiler would refuse is refused here too.

type Fn = (...args: unknown[]) => unknown;

/** Each parameter's name. One that ends in `?` may be left out. */
export type Signature = readonly (Parameter | `${Parameter}?`)[];
type Parameter = keyof typeof FUNCTIONS | keyof typeof VALUES;

/** What each kind of function is called with. */
const FUNCTIONS = {
  fn: ['record'],
  key: ['record'],
  expand: ['record'],
  transform: ['records', 'partition'],
  combine: ['a', 'b'],
};

const isIterable = (value: unknown): boolean => Symbol.iterator in Object(value);
const shown = (value: unknown): string =>
  typeof value === 'function' ? 'a function' : inspect(value, { depth: 0, breakLength: Infinity });

/** Each gives what it needs, unless the value is that. */
const VALUES = {
  value: () => false,
  count: (value) => typeof value !== 'number' && 'a count',
  partitions: (value) => typeof value !== 'number' && 'a number of partitions',
  number: (value) => !Number.isFinite(value) && 'a number',
  ascending: (value) => typeof value !== 'boolean' && 'true (ascending) or false (descending)',
  path: (value) => (typeof value !== 'string' || value === '') && 'a path',
  values: (value) => !isIterable(value) && 'an array or another iterable',
  other: (value) => !('lineage' in Object(value)) && 'an RDD, such as lake.parallelize(array)',
  job: (value) => !('columns' in Object(value) && 'name' in Object(value)) && 'a job, or { name, columns }',
} satisfies Record<string, (value: unknown) => string | false>;

const notAsync = (name: string): GridlakeError =>
  new GridlakeError(`${name} cannot wait for an async function or a promise`, {
    fix: 'await what it needs in the job itself, and give it a plain function',
  });

/** The function, made to refuse an outcome that would quietly be taken for true or for a value. */
function checkedFunction(name: string, kind: keyof typeof FUNCTIONS, call: Fn): Fn {
  if (isAsyncFunction(call)) throw notAsync(name);
  const given = FUNCTIONS[kind];
  if (call.length > given.length && !String(call).includes('[native code]')) {
    throw new GridlakeError(`${name} was given a function of ${call.length} parameters`, {
      fix: `write it as (${given.join(', ')}) => …${kind === 'key' ? ', returning the key. It is no comparator' : ''}`,
    });
  }
  const expands = kind === 'expand' || kind === 'transform';
  const takesTwo = given.length > 1;
  return (first, second) => {
    const outcome = takesTwo ? call(first, second) : call(first);
    if (outcome instanceof Promise) {
      outcome.catch(() => {});
      throw notAsync(name);
    }
    if (!expands || isIterable(outcome)) return outcome;
    throw new GridlakeError(`the function given to ${name} returned ${shown(outcome)}`, {
      fix: 'return an array, which may be empty',
    });
  };
}

/** The arguments to go on with. */
export function checkArguments(name: string, signature: Signature, args: unknown[]): unknown[] {
  const wrong = (reason: string): GridlakeError =>
    new GridlakeError(reason, { fix: `call it as ${name}(${signature.join(', ')})` });
  const extra = args.slice(signature.length).find((arg) => arg !== undefined);
  if (extra !== undefined) throw wrong(`${name} has no use for its argument ${shown(extra)}`);
  return signature.map((parameter, index) => {
    const arg = args[index];
    if (arg === undefined && parameter.endsWith('?')) return arg;
    const kind = parameter.replace('?', '');
    if (kind in FUNCTIONS) {
      if (typeof arg === 'function') return checkedFunction(name, kind as keyof typeof FUNCTIONS, arg as Fn);
      throw wrong(`${name} needs a function, not ${shown(arg)}`);
    }
    const needed = VALUES[kind as keyof typeof VALUES](arg);
    if (needed) throw wrong(`${name} needs ${needed}, not ${shown(arg)}`);
    if (kind === 'partitions') checkCount(arg as number, 1, 'the number of partitions');
    if (kind === 'count') checkCount(arg as number, 0, `the count of ${name}`);
    return arg;
  });
}

/** Operations are built from one another, and only the user's own call is checked. */
let isInsideCall = false;

/** Has the methods check a user's arguments, and mark the pipes that have a function, which may change what it captures. */
export function checkCalls<T extends { driver: Driver }>(
  prototype: T,
  signatures: { [Name in keyof T]?: Signature },
  refuse: (error: GridlakeError) => unknown,
): void {
  for (const [name, signature] of Object.entries(signatures) as [string, Signature][]) {
    const method = prototype[name as keyof T] as Fn;
    function checked(this: T, ...args: unknown[]): unknown {
      const { registered, isUsersJob } = this.driver;
      if (isInsideCall || !isUsersJob) return method.apply(this, args);
      const before = registered.length;
      isInsideCall = true;
      try {
        const outcome = method.apply(this, checkArguments(name, signature, args));
        if (args.some((arg) => typeof arg === 'function'))
          for (const lineage of registered.slice(before)) (lineage as Lineage).mayWrite = true;
        return outcome;
      } catch (error) {
        return refuse(error as GridlakeError);
      } finally {
        isInsideCall = false;
      }
    }
    Object.defineProperty(prototype, name, { value: checked });
  }
}
