import { inspect } from 'node:util';
import { isNullable, type Value } from '../../columns/schema.js';
import { GridlakeError } from '../../runtime/errors.js';
import { IS_OF_TYPE } from '../job/check-schema.js';
import type { UserFunction } from './expression.js';

export function callUdf({ parameters, returns, call }: UserFunction, args: Value[]): Value {
  if (args.some((value, index) => value === null && !isNullable(parameters[index]!))) return null;
  const result = call(...args) ?? null;
  if (result === null || IS_OF_TYPE[returns](result)) return result;
  throw new GridlakeError(
    `a udf returned ${inspect(result)} for ${inspect(args)}, where ${returns} was declared`,
  );
}
