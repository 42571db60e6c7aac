import { GridlakeError } from '../../base/errors.js';

type Method = (this: unknown, ...args: unknown[]) => unknown;

/**
 * Spark's actions are synchronous, and job files are not type-checked, so a forgotten `await` is likely. This makes
 * the promises that a class's methods return throw where `x > promise` would quietly be false.
 */
export function guardPromises(prototype: object): void {
  for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(prototype))) {
    if (name === 'constructor' || typeof value !== 'function') continue;
    const refuse = (): never => {
      throw new GridlakeError(`the outcome of ${name}() was used before it was there`, {
        fix: `write await before ${name}()`,
      });
    };
    const guarded: Method = function (...args) {
      const outcome = (value as Method).apply(this, args);
      return outcome instanceof Promise ? Object.assign(outcome, { [Symbol.toPrimitive]: refuse }) : outcome;
    };
    Object.defineProperty(prototype, name, { value: guarded });
  }
}
