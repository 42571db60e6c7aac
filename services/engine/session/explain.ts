import { GridlakeError } from '../../base/errors.js';
import { DataFrame } from '../dataframe/dataframe.js';
import { withoutSecrets } from '../dataframe/files/file-set.js';
import type { Plan } from '../dataframe/plan.js';
import { type Dialect, type LeafReader, toSql } from '../dataframe/to-sql.js';
import type { Engine } from '../engine.js';
import { build } from '../job/evaluate.js';
import type { LoadedJob } from '../job/load.js';
import { planTotals, type TotalsPlan } from '../local/stretch-plan.js';
import { explainLineage } from '../rdd/explain.js';
import { type Lineage, parentsOf } from '../rdd/lineage.js';
import { type JobInputs, whereSql } from './job-inputs.js';
import type { RowFilter } from '../../lake/scope.js';
import type { Session } from './session.js';

interface Explaining {
  engine: Engine;
  inputs: JobInputs;
  /** The names of the results that the job reads. */
  results: Set<string>;
}

/** A job can be explained on a lake that it cannot run on. */
function unlessUnreadable(error: unknown): undefined {
  if (!(error instanceof GridlakeError)) throw error;
}

function explainTotals(plan: TotalsPlan, dialect: Dialect): string {
  const same = new Set(['zone', 'year', ...plan.constants.filter((name) => name !== 'datetime')]);
  return [
    `-- run_totals is added up FROM electricity${scopeSql(plan.filter, dialect)} while that is read.`,
    `-- It has a row for each run of hours with the same ${[...same].join(', ')}.`,
    ...(plan.cuts.length > 0
      ? ["-- Runs are also cut at the filter's times, and datetime is a run's first hour."]
      : []),
    plan.sql('run_totals'),
  ].join('\n  ');
}

const scopeSql = (filter: RowFilter, dialect: Dialect): string =>
  whereSql(
    filter,
    (text) => dialect.text(text),
    (time) => dialect.timestamp(time),
  );

/** The plan's SQL, with a plain name where the engine would scan files. */
function explainPlan(plan: Plan, explaining: Explaining): Promise<string> {
  const { engine, inputs, results } = explaining;
  const { dialect, totalsFrom } = engine;
  const readLeaf: LeafReader = async (leaf, needed) => {
    const select = `SELECT ${needed.map((name) => dialect.name(name)).join(', ')} FROM`;
    if (leaf.kind === 'cache') return `${select} (${await explainPlan(leaf.input, explaining)}) cached`;
    if (leaf.kind === 'file')
      return `${select} ${leaf.paths.map((path) => dialect.text(withoutSecrets(path))).join(', ')}`;
    if (leaf.kind === 'result') results.add(leaf.name);
    if (leaf.kind !== 'dataset') return `${select} ${leaf.kind === 'result' ? leaf.name : 'given_rows'}`;
    const found = await inputs.dataset(leaf.dataset).catch(unlessUnreadable);
    return `${select} ${leaf.dataset}${scopeSql(found?.filter ?? {}, dialect)}`;
  };
  return toSql(plan, dialect, readLeaf, async (grouping, outputs) => {
    const totals = await planTotals(grouping, outputs, inputs, totalsFrom ?? Infinity).catch(
      unlessUnreadable,
    );
    return totals && explainTotals(totals, dialect);
  });
}

/** The names of the results that an RDD starts from. Those of a DataFrame below it are found in its SQL. */
async function addResults(lineage: Lineage, explaining: Explaining): Promise<void> {
  for (const parent of parentsOf(lineage)) await addResults(parent, explaining);
  if (lineage.kind !== 'source') return;
  if (lineage.source.kind === 'result') explaining.results.add(lineage.source.name);
  if (lineage.source.kind === 'dataframe') await explainPlan(lineage.source.plan, explaining);
}

/**
 * What a job would run, and then the jobs whose results it reads. Actions inside a job are run, since what follows can
 * depend on them; the last is not.
 */
export async function explainJob(
  session: Session,
  loaded: LoadedJob,
  shown = new Set<string>(),
): Promise<string> {
  shown.add(loaded.job.name);
  const { engine, catalog } = session.options;
  const parts: string[] = [];
  const results = new Set<string>();
  let text = await session.drive(loaded, [], async (driver, api, _, inputs) => {
    const explaining = { engine, inputs, results };
    async function add(subject: Plan | Lineage): Promise<void> {
      if ('label' in subject) await addResults(subject, explaining);
      parts.push('label' in subject ? explainLineage(subject) : await explainPlan(subject, explaining));
    }
    driver.onAction = add;
    const built = await build(loaded.job, api, driver);
    if ('collect' in built) await add(built instanceof DataFrame ? built.plan : built.lineage);
    return `-- ${loaded.job.name}, ${api} variant\n${parts.join('\n\n')}\n`;
  });
  for (const name of results)
    if (!shown.has(name)) text += `\n${await explainJob(session, await catalog.get(name), shown)}`;
  return text;
}
