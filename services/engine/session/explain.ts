import { DataFrame } from '../dataframe/dataframe.js';
import { withoutSecrets } from '../dataframe/files/file-set.js';
import type { Plan } from '../dataframe/plan.js';
import { type Dialect, toSql } from '../dataframe/to-sql.js';
import { build } from '../job/evaluate.js';
import type { LoadedJob } from '../job/load.js';
import { explainLineage } from '../rdd/explain.js';
import { type Lineage, parentsOf } from '../rdd/lineage.js';
import type { Session } from './session.js';

/** The plan's SQL, with a plain name where the engine would scan files. */
function explainPlan(plan: Plan, dialect: Dialect, results: Set<string>): Promise<string> {
  return toSql(plan, dialect, async (leaf, needed) => {
    const select = `SELECT ${needed.map((name) => dialect.name(name)).join(', ')} FROM`;
    if (leaf.kind === 'cache') return `${select} (${await explainPlan(leaf.input, dialect, results)}) cached`;
    if (leaf.kind === 'file')
      return `${select} ${leaf.paths.map((path) => dialect.text(withoutSecrets(path))).join(', ')}`;
    if (leaf.kind === 'result') results.add(leaf.name);
    return `${select} ${leaf.kind === 'dataset' ? leaf.dataset : leaf.kind === 'result' ? leaf.name : 'given_rows'}`;
  });
}

/** The names of the results that an RDD starts from. Those of a DataFrame below it are found in its SQL. */
async function addResults(lineage: Lineage, dialect: Dialect, results: Set<string>): Promise<void> {
  for (const parent of parentsOf(lineage)) await addResults(parent, dialect, results);
  if (lineage.kind !== 'source') return;
  if (lineage.source.kind === 'result') results.add(lineage.source.name);
  if (lineage.source.kind === 'dataframe') await explainPlan(lineage.source.plan, dialect, results);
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
  if (loaded.ofZone) return `-- ${loaded.job.name} is read from the lake's manifest\n`;
  const { engine, catalog } = session.options;
  const parts: string[] = [];
  const results = new Set<string>();
  async function add(subject: Plan | Lineage): Promise<void> {
    if ('label' in subject) await addResults(subject, engine.dialect, results);
    parts.push(
      'label' in subject ? explainLineage(subject) : await explainPlan(subject, engine.dialect, results),
    );
  }
  let text = await session.drive(loaded, [], async (driver, api) => {
    driver.onAction = add;
    const built = await build(loaded.job, api, driver);
    if ('collect' in built) await add(built instanceof DataFrame ? built.plan : built.lineage);
    return `-- ${loaded.job.name}, ${api} variant\n${parts.join('\n\n')}\n`;
  });
  for (const name of results)
    if (!shown.has(name)) text += `\n${await explainJob(session, await catalog.get(name), shown)}`;
  return text;
}
