import { baseType, type Schema } from '../../base/columns/schema.js';
import { type Dataset, isOfFeeds } from '../../lake/datasets.js';
import type { Driver } from '../driver/driver.js';
import { checkSchema } from '../job/check-schema.js';
import { JOB_DATASETS } from '../job/datasets.js';
import { textArgument, wrongArgument } from './arguments.js';
import { typesOf } from './bind.js';
import { findColumns, type Question } from './find-columns.js';
import type { Plan } from './plan.js';
import { checkUserSql } from './user-sql.js';

const views = new WeakMap<Driver, Map<string, Plan>>();

export const datasetPlan = (dataset: Dataset): Plan => ({
  kind: 'dataset',
  dataset,
  columns: Object.keys(JOB_DATASETS[dataset]),
});

function viewsOf(driver: Driver): Map<string, Plan> {
  if (!views.has(driver))
    views.set(
      driver,
      new Map((Object.keys(JOB_DATASETS) as Dataset[]).map((name) => [name, datasetPlan(name)])),
    );
  return views.get(driver)!;
}

export function nameView(driver: Driver, name: string, plan: Plan): void {
  // The steps of our own query are step1, step2 and so on.
  if (typeof name !== 'string' || !/^(?!step\d+$)[a-z_]\w*$/i.test(name))
    throw wrongArgument('createOrReplaceTempView', 'a name of letters, digits and _', name);
  viewsOf(driver).set(name.toLowerCase(), plan);
}

/**
 * A table too many costs nothing, unless the lake lacks it. Most lakes lack the datasets of feeds, whose names may
 * well be a query's own columns or steps, so those are looked for more strictly.
 */
function mayRead(text: string, name: string, plan: Plan): boolean {
  const has = (pattern: string): boolean => new RegExp(pattern, 'i').test(text);
  const isStrict = plan.kind === 'dataset' && plan.dataset === name && isOfFeeds(plan.dataset);
  if (isStrict && has(String.raw`\b${name}\W?\s*(\([^()]*\)\s*)?\bas\s*(\w+\s*){0,2}\(`)) return false;
  const comma = isStrict ? String.raw`\bfrom\b((?!\b(select|where|by)\b)[^()])*,` : ',';
  return has(String.raw`(\b(from|join|pivot|unpivot)\b|${comma})(\s|\(|--.*\n)*["\x60]?${name}\b`);
}

/** A user's query, over the views that it names. */
export function queryPlan(driver: Driver, given: string, schema?: Schema, self?: Plan): Plan {
  const text = textArgument('sql', 'a query as a string', given).replace(/[\s;]+$/, '');
  checkUserSql(text);
  const tables = [...new Map([...viewsOf(driver), ...(self ? [['self', self] as const] : [])])].filter(
    ([name, plan]) => mayRead(text, name, plan),
  );
  if (schema !== undefined) {
    checkSchema(schema);
    return {
      kind: 'query',
      text,
      tables,
      isDeclared: true,
      columns: Object.keys(schema),
      types: Object.values(schema).map(baseType),
    };
  }
  const question = {
    sql: text,
    tables: tables.map(([name, plan]) => [name, [...typesOf(plan)]]),
  } satisfies Question;
  const found = findColumns(driver, question);
  const isCertain = question.tables.every(([, columns]) => columns.every(([, type]) => type));
  return {
    kind: 'query',
    text,
    tables,
    isDeclared: false,
    columns: found.map(([name]) => name),
    types: isCertain ? found.map(([, type]) => type) : undefined,
  };
}
