import { GridlakeError } from '../../base/errors.js';
import { checkColumns } from '../job/check-schema.js';
import { shown, textArgument } from './arguments.js';
import { common, isNumeric, typesOf } from './bind.js';
import { castTo } from './cast.js';
import { type Frame, kept, namesIn, project } from './frame.js';
import { avg, count, max, min, stddev } from './functions/aggregates.js';
import { Column } from './expression.js';
import { namesOf, orderingOf } from './inputs.js';
import { callNode, columnNode, type ExpressionNode, literalNode, operation } from './nodes.js';
import { nanAsNull } from './numbers.js';
import { caseOf, OPERATORS } from './operators.js';
import { freshName, type Named } from './plan.js';
import { joinStep } from './steps.js';

/** Each row `times` over, so that the input is read once. `choose` gives a copy the expression of its number. */
function repeated(frame: Frame, times: number) {
  const copy = freshName('copy', frame.plan.columns);
  const rows = Array.from({ length: times }, (_, index) => ({ [copy]: index }));
  const numbers = frame.derive({ kind: 'rows', rows, schema: { [copy]: 'int' }, columns: [copy] });
  const isCopy = (index: number): ExpressionNode =>
    callNode(OPERATORS.equalTo, columnNode(copy), literalNode(index));
  return {
    copy,
    copies: frame.derive(joinStep(frame.plan, numbers.plan, undefined, 'cross')),
    choose: (nodes: ExpressionNode[]): ExpressionNode =>
      callNode(caseOf(2 * times), ...nodes.flatMap((node, index) => [isCopy(index), node])),
  };
}

export function unpivoted(frame: Frame, ids: unknown, values: unknown, name: unknown, value: unknown): Frame {
  const { columns } = frame.plan;
  const keys = namesOf([ids]);
  const stacked = values === null ? columns.filter((each) => !keys.includes(each)) : namesOf([values]);
  checkColumns([...keys, ...stacked], columns);
  if (stacked.length === 0) throw new GridlakeError('unpivot needs at least one column of values');
  const types = stacked.flatMap((each) => typesOf(frame.plan).get(each) ?? []);
  if (types.length > 0 && !common(types)) {
    throw new GridlakeError(
      `unpivot needs values of one type, and has ${[...new Set(types)].join(' and ')}`,
      {
        fix: 'list the columns of one type, or cast the others first',
      },
    );
  }
  const { copies, choose } = repeated(frame, stacked.length);
  return project(copies, [
    ...keys.map(kept),
    [textArgument('unpivot', 'a name for the column of names', name), choose(stacked.map(literalNode))],
    [textArgument('unpivot', 'a name for the column of values', value), choose(stacked.map(columnNode))],
  ]);
}

const NUMBER_IF_ANY = operation('describe', ['string'], 'double', ([text], { spark }) =>
  nanAsNull(`TRY_CAST(${text} AS DOUBLE)`, spark),
);

const SUMMARIES: Record<string, (input: Column<string, unknown>) => Column<string, unknown>> = {
  count,
  mean: avg,
  stddev,
  min,
  max,
};

export function described(frame: Frame, given: string[]): Frame {
  const types = typesOf(frame.plan);
  const fits = (name: string): boolean =>
    isNumeric(types.get(name)) || (types.get(name) ?? 'string') === 'string';
  checkColumns(given, frame.plan.columns);
  const columns = given.length > 0 ? given : frame.plan.columns.filter(fits);
  const unfit = (columns.length > 0 ? columns : frame.plan.columns).find((name) => !fits(name));
  if (unfit !== undefined) {
    throw new GridlakeError(
      `describe takes numbers and texts, and ${shown(unfit)} is a ${types.get(unfit)}`,
      {
        fix: 'cast it, or take its min and max with agg',
      },
    );
  }
  const figures = columns.map((name, index) => {
    const value = columnNode(name);
    const number = isNumeric(types.get(name)) ? value : callNode(NUMBER_IF_ANY, value);
    return Object.entries(SUMMARIES).map(([summary, of]): Named => {
      const input = new Column<string, unknown>(summary === 'mean' || summary === 'stddev' ? number : value);
      return [`${summary}_${index}`, of(input).node];
    });
  });
  const outputs = figures.flat();
  const row = frame.derive({
    kind: 'aggregate',
    input: frame.plan,
    keys: [],
    outputs,
    columns: namesIn(outputs),
  });
  const { copy, copies, choose } = repeated(row, Object.keys(SUMMARIES).length);
  const order = orderingOf('describe', [copy]);
  const asText = ([name]: Named): ExpressionNode => callNode(castTo('string'), columnNode(name));
  return project(copies.derive({ kind: 'sort', input: copies.plan, order, columns: copies.plan.columns }), [
    ['summary', choose(Object.keys(SUMMARIES).map(literalNode))],
    ...columns.map((name, index): Named => [name, choose(figures[index]!.map(asText))]),
  ]);
}
