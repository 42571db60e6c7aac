import { inspect } from 'node:util';
import {
  baseType,
  type BaseType,
  type ColumnType,
  isNullable,
  type Value,
} from '../../base/columns/schema.js';
import { GridlakeError } from '../../base/errors.js';
import { IS_OF_TYPE } from '../job/check-schema.js';
import type { UserFunction } from './nodes.js';

/** An int crosses as a double, since a cast would round a fraction away before we could see it. */
export const passedAs = (type: ColumnType): BaseType =>
  baseType(type) === 'int' ? 'double' : baseType(type);

export function checkWhole(type: ColumnType, value: Value): void {
  if (typeof value !== 'number' || Number.isSafeInteger(value) || baseType(type) !== 'int') return;
  throw new GridlakeError(`a function that takes an int was given ${value}`, {
    fix: "declare the parameter as 'double', or round the column first",
  });
}

export function callUdf({ parameters, returns, call }: UserFunction, args: Value[]): Value {
  if (args.some((value, index) => value === null && !isNullable(parameters[index]!))) return null;
  args.forEach((value, index) => checkWhole(parameters[index]!, value));
  const result = call(...args) ?? null;
  if (result === null || IS_OF_TYPE[returns](result)) return result;
  throw new GridlakeError(
    `a udf returned ${inspect(result)} for ${inspect(args, { maxStringLength: 200 })}, where ${returns} was declared`,
  );
}
