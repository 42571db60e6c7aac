import { inspect } from 'node:util';
import {
  BASE_TYPES,
  baseType,
  type BaseType,
  type ColumnType,
  type Schema,
} from '../../base/columns/schema.js';
import { GridlakeError } from '../../base/errors.js';

// Job files are run without a type check, so what the compiler would refuse is refused here too.

export function checkType(type: ColumnType, owner: string): void {
  if (typeof type === 'string' && BASE_TYPES.includes(baseType(type))) return;
  throw new GridlakeError(`${owner} has the unknown type ${inspect(type, { depth: -1 })}`, {
    fix: `use ${BASE_TYPES.join(', ')}, with a trailing ? to allow null`,
  });
}

export function checkNames(names: readonly string[]): void {
  // Both SQL engines ignore letter case in names.
  const folded = names.map((name) => name.toLowerCase());
  const bad = names.find(
    (name, index) => folded.indexOf(folded[index]!) !== index || /^$|\0|^__proto__$/.test(name),
  );
  if (bad !== undefined)
    throw new GridlakeError(`the column name ${inspect(bad)} is repeated or cannot be used`);
  if (names.length === 0) throw new GridlakeError('at least one column is needed');
}

export function checkSchema(schema: Schema | undefined): void {
  if (typeof schema !== 'object' || schema === null || Array.isArray(schema)) {
    throw new GridlakeError('the columns are missing', {
      fix: "list them, such as { zone: 'string', mean: 'double?' }",
    });
  }
  checkNames(Object.keys(schema));
  for (const [name, type] of Object.entries(schema)) checkType(type, `the column ${inspect(name)}`);
}

export function checkColumns(wanted: Iterable<string>, available: readonly string[]): void {
  for (const name of wanted) {
    if (available.includes(name)) continue;
    throw new GridlakeError(`there is no column ${inspect(name)}`, {
      fix: `use one of ${available.join(', ')}`,
    });
  }
}

export function checkCount(count: number, least: number, what: string): void {
  if (Number.isSafeInteger(count) && count >= least) return;
  throw new GridlakeError(`${what} must be a whole number of ${least} or more, not ${inspect(count)}`);
}

export const IS_OF_TYPE: Record<BaseType, (value: unknown) => boolean> = {
  string: (value) => typeof value === 'string',
  double: Number.isFinite,
  int: Number.isSafeInteger,
  boolean: (value) => typeof value === 'boolean',
  timestamp: (value) => value instanceof Date && !Number.isNaN(value.getTime()),
};
