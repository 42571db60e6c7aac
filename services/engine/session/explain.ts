import { DataFrame } from '../dataframe/dataframe.js';
import type { Plan } from '../dataframe/plan.js';
import { type Dialect, toSql } from '../dataframe/to-sql.js';
import { build } from '../job/evaluate.js';
import type { LoadedJob } from '../job/load.js';
import { explainLineage } from '../rdd/explain.js';
import type { Lineage } from '../rdd/lineage.js';
import type { Session } from './session.js';

/** The plan's SQL, with a plain name where the engine would scan files. */
function explainPlan(plan: Plan, dialect: Dialect): Promise<string> {
  return toSql(plan, dialect, async (leaf, needed) => {
    const select = `SELECT ${needed.map((name) => dialect.name(name)).join(', ')} FROM`;
    if (leaf.kind === 'cache') return `${select} (${await explainPlan(leaf.input, dialect)}) cached`;
    if (leaf.kind === 'file') return `${select} ${dialect.text(leaf.path)}`;
    return `${select} ${leaf.kind === 'dataset' ? leaf.dataset : leaf.kind === 'result' ? leaf.name : 'given_rows'}`;
  });
}

/** What a job would run. Actions inside the job are run, since what follows can depend on them; the last is not. */
export function explainJob(session: Session, loaded: LoadedJob): Promise<string> {
  if (loaded.ofZone) return Promise.resolve(`-- ${loaded.job.name} is read from the lake's manifest\n`);
  const parts: string[] = [];
  async function add(subject: Plan | Lineage): Promise<void> {
    parts.push(
      'label' in subject
        ? explainLineage(subject)
        : await explainPlan(subject, session.options.engine.dialect),
    );
  }
  return session.drive(loaded, [], async (driver, api) => {
    driver.onAction = add;
    const built = await build(loaded.job, api, driver);
    if ('collect' in built) await add(built instanceof DataFrame ? built.plan : built.lineage);
    return `-- ${loaded.job.name}, ${api} variant\n${parts.join('\n\n')}\n`;
  });
}
