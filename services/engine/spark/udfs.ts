import { baseType } from '../../base/columns/schema.js';
import { mapConcurrently } from '../../base/concurrency.js';
import { GridlakeError } from '../../base/errors.js';
import { passedAs } from '../dataframe/call-udf.js';
import type { ExpressionNode } from '../dataframe/nodes.js';
import { expressionsOf, type Plan, type Step, walk } from '../dataframe/plan.js';
import { expressionSql } from '../dataframe/expression-sql.js';
import type { Driver } from '../driver/driver.js';
import { schemaOf } from './arrow.js';
import { type SparkClient, uniqueName } from './connect/client.js';
import { quoteName, SPARK } from './dialect.js';
import type { Executors } from './executors.js';
import { FAILURE_MARK, fromCellSql, toCellSql } from './wire.js';

type UdfNode = ExpressionNode & { kind: 'udf' };

interface Context {
  client: SparkClient;
  driver: Driver;
  executors: Executors;
  /** For a plan that has no udf. */
  sqlOf(plan: Plan): Promise<string>;
}

// One at a time, since each call adds a column to the input of the next.
const inTurn = <T, R>(items: readonly T[], work: (item: T) => Promise<R>): Promise<R[]> =>
  mapConcurrently(items, 1, work);

/** The input with one more column, which Node computes on the executors. */
async function withResult(
  input: Plan,
  node: UdfNode,
  where: { plan: number; position: number },
  context: Context,
): Promise<Plan> {
  const { client, executors } = context;
  const sql = await context.sqlOf(input);
  const carried = Object.entries(await schemaOf(client, sql)).map(([name, type]) => ({
    name: quoteName(name),
    type: baseType(type),
  }));
  const cells = [
    ...carried.map(({ name, type }) => toCellSql(name, type)),
    ...node.args.map((arg, index) =>
      toCellSql(expressionSql(arg, SPARK), passedAs(node.udf.parameters[index]!)),
    ),
  ];
  const throughNode = await executors.brief([{ kind: 'udf', ...where, firstArgument: carried.length }]);
  const piped = throughNode(0, cells, `(${sql}) input`, [
    ...carried.map((_, index) => `c${index}`),
    'result',
    'failure',
  ]);

  const added = uniqueName('udf');
  const result = `if(failure IS NULL, result, raise_error(concat('${FAILURE_MARK}', failure)))`;
  const columns = [
    ...carried.map(({ name, type }, index) => `${fromCellSql(`c${index}`, type)} AS ${name}`),
    `${fromCellSql(result, node.udf.returns)} AS ${added}`,
  ];
  const name = await client.view({ sql: { query: `SELECT ${columns.join(', ')} FROM (${piped}) piped` } });
  return { kind: 'view', name, columns: [...input.columns, added] };
}

async function rewriteStep(step: Extract<Step, { input: Plan }>, context: Context): Promise<Plan> {
  let input = await withoutUdfs(step.input, context);
  const positions = expressionsOf(step).flatMap(walk);

  async function rewrite(node: ExpressionNode): Promise<ExpressionNode> {
    if (!('args' in node)) return node;
    const rewritten = { ...node, args: await inTurn(node.args, rewrite) } as ExpressionNode;
    if (rewritten.kind !== 'udf') return rewritten;
    input = await withResult(
      input,
      rewritten,
      { plan: context.driver.registered.indexOf(step), position: positions.indexOf(node) },
      context,
    );
    return { kind: 'column', name: input.columns.at(-1)! };
  }

  const changes = {
    ...('condition' in step && { condition: await rewrite(step.condition) }),
    ...('outputs' in step && {
      outputs: await inTurn(step.outputs, async ([name, node]) => [name, await rewrite(node)] as const),
    }),
    ...('order' in step && {
      order: await inTurn(step.order, async (key) => ({ ...key, node: await rewrite(key.node) })),
    }),
  };
  return { ...step, ...changes, input };
}

/** Spark SQL cannot call TypeScript, so each call becomes a column that a step before it adds. */
export async function withoutUdfs(plan: Plan, context: Context): Promise<Plan> {
  if (plan.kind === 'query')
    return {
      ...plan,
      tables: await inTurn(plan.tables, async ([name, table]): Promise<[string, Plan]> => [
        name,
        await withoutUdfs(table, context),
      ]),
    };
  if (
    plan.kind === 'join' &&
    expressionsOf(plan)
      .flatMap(walk)
      .some(({ kind }) => kind === 'udf')
  ) {
    throw new GridlakeError("a udf in a join's condition cannot run on Spark", {
      fix: 'call it in a withColumn before the join, or in a filter after it',
    });
  }
  if ('left' in plan)
    return {
      ...plan,
      left: await withoutUdfs(plan.left, context),
      right: await withoutUdfs(plan.right, context),
    };
  return 'input' in plan && plan.kind !== 'cache' ? rewriteStep(plan, context) : plan;
}
