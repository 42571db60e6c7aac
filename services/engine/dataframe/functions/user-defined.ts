import {
  baseType,
  type ColumnType,
  isNullable,
  type Value,
  type ValueOf,
} from '../../../base/columns/schema.js';
import { GridlakeError } from '../../../base/errors.js';
import { checkType } from '../../job/check-schema.js';
import { checkOptions, exact, wrongArgument } from '../arguments.js';
import { checkWhole } from '../call-udf.js';
import { epochMillis } from '../cast.js';
import { Column } from '../expression.js';
import { columnOf, type Input, type NamesIn } from '../inputs.js';
import { callNode, type ExpressionNode, type Operation, type UserFunction } from '../nodes.js';
import { aggregateOf } from '../operators.js';

type Types = readonly [ColumnType, ...ColumnType[]];
type Values<Parameters extends Types> = { [I in keyof Parameters]: ValueOf<Parameters[I]> };
type OnColumns<Parameters extends Types, Returns extends ColumnType> = <
  const Inputs extends { [I in keyof Parameters]: Input<string> },
>(
  ...inputs: Inputs
) => Column<NoInfer<NamesIn<Inputs[number]>>, ValueOf<Returns> | null>;

function checkSignature(owner: string, parameters: Types, returns: ColumnType): void {
  if (!Array.isArray(parameters) || parameters.length === 0)
    throw wrongArgument(
      owner,
      "its parameters' types first",
      parameters,
      `write ${owner}(['double'], 'double', …)`,
    );
  for (const type of [...(parameters as Types), returns]) checkType(type, `a ${owner}`);
}

function onColumns(
  owner: string,
  parameters: Types,
  build: (args: ExpressionNode[]) => ExpressionNode,
): never {
  return exact(
    `this ${owner}`,
    (...inputs: Input<string>[]) =>
      new Column(build(parameters.map((_, index) => columnOf(inputs[index]!).node))),
    parameters.length,
  ) as never;
}

/** Makes a function callable on columns. A null for a parameter without `?` gives null. */
export const udf = exact(
  'udf',
  <const Parameters extends Types, Returns extends ColumnType>(
    parameters: Parameters,
    returns: Returns,
    call: (...values: Values<Parameters>) => ValueOf<Returns>,
  ): OnColumns<Parameters, Returns> => {
    checkSignature('udf', parameters, returns);
    if (typeof call !== 'function') throw wrongArgument('udf', 'a function', call);
    const definition = { parameters, returns: baseType(returns), call } as unknown as UserFunction;
    return onColumns('udf', parameters, (args) => ({ kind: 'udf', udf: definition, args }));
  },
);

/** What `udaf` takes. */
export interface Aggregator<Inputs extends readonly unknown[], State, Outcome> {
  /** The starting state: copied for each group, or called if it is a function. */
  zero: State | (() => State);
  /** Adds a row to the state. */
  reduce: (state: State, ...values: Inputs) => State;
  /** Never called, since a group is reduced in one place. */
  merge?: (a: State, b: State) => State;
  /** Turns the state into the result. */
  finish?: (state: State) => Outcome | null;
}

/** A group's values, as the JSON of an array of objects whose keys are c0, c1 and so on. */
function gather(parameters: Types): Operation {
  const types = parameters.map(baseType);
  const takes = types.map((type) => (type === 'int' || type === 'double' ? 'number' : type));
  return aggregateOf('a udaf', takes, 'string', (args, { spark, clause }) => {
    const fields = args
      .map((arg, index) => {
        const value = types[index] === 'timestamp' ? epochMillis(arg, spark) : arg;
        return spark ? `'c${index}', ${value}` : `c${index} := ${value}`;
      })
      .join(', ');
    return spark
      ? `to_json(collect_list(named_struct(${fields}))${clause})`
      : `coalesce(CAST(to_json(list(struct_pack(${fields}))${clause}) AS VARCHAR), '[]')`;
  });
}

function ascending(a: Value[], b: Value[]): number {
  for (const [index, value] of a.entries()) {
    const other = b[index] as Value;
    if (value?.valueOf() !== other?.valueOf())
      return other !== null && (value === null || value < other) ? -1 : 1;
  }
  return 0;
}

/**
 * An aggregate of your own. It skips rows with a null for a parameter without `?`, and gets the others in
 * ascending order.
 */
export const udaf = exact(
  'udaf',
  <const Parameters extends Types, Returns extends ColumnType, State>(
    parameters: Parameters,
    returns: Returns,
    aggregator: Aggregator<Values<Parameters>, State, ValueOf<Returns>>,
  ): OnColumns<Parameters, Returns> => {
    checkSignature('udaf', parameters, returns);
    checkOptions('udaf', aggregator, ['zero', 'reduce', 'merge', 'finish']);
    const { zero, reduce, finish = (state: State) => state } = aggregator;
    if (zero === undefined || typeof reduce !== 'function' || typeof finish !== 'function')
      throw new GridlakeError('udaf needs zero, the function reduce, and perhaps the function finish');

    function call(json: Value): Value {
      const rows = (JSON.parse(json as string) as Record<string, Value>[])
        .map((row) =>
          parameters.map((type, index) => {
            const value = row[`c${index}`] ?? null;
            checkWhole(type, value);
            return value !== null && baseType(type) === 'timestamp' ? new Date(value as number) : value;
          }),
        )
        .filter((row) => row.every((value, index) => value !== null || isNullable(parameters[index]!)))
        .sort(ascending);
      let state = typeof zero === 'function' ? (zero as () => State)() : structuredClone(zero);
      for (const row of rows) {
        state = reduce(state, ...(row as Values<Parameters>));
        if (state === undefined)
          throw new GridlakeError("a udaf's reduce returned nothing", { fix: 'return the state' });
      }
      return finish(state) as Value;
    }
    const definition: UserFunction = { parameters: ['string'], returns: baseType(returns), call };
    return onColumns('udaf', parameters, (args) => ({
      kind: 'udf',
      udf: definition,
      args: [callNode(gather(parameters), ...args)],
    }));
  },
);
