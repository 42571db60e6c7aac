import type { Result } from '../columns/schema.js';
import { type LoadedJob, loadJobFile } from '../engine/job/load.js';
import { type QueryOptions, type Sessions, withSessions } from '../engine/session/open.js';
import { zonesInScope } from '../engine/session/scope.js';
import type { Session } from '../engine/session/session.js';
import { askVersion } from '../lake/open.js';
import { provenanceLines, provenanceWarnings } from '../lake/provenance.js';
import { GridlakeError } from '../runtime/errors.js';

const ALIASES = new Map([
  ['query1', 'query1_yearly'],
  ['query2', 'query2_rankings'],
]);

async function findJob(
  name: string,
  { catalog, scratch }: Sessions,
  { api }: QueryOptions,
): Promise<LoadedJob> {
  const isFile = /[\\/]|\.[cm]?[jt]s$/.test(name);
  const resultName = ALIASES.get(name) ?? name;
  if (!isFile && !catalog.names.includes(resultName)) {
    const fix = `use query1, query2, ${catalog.names.join(', ')}, or the path of a job file`;
    throw new GridlakeError(`there is no result named "${name}"`, { fix, exitCode: 2 });
  }
  const loaded = await (isFile ? loadJobFile(name, scratch) : catalog.get(resultName));
  if (api === undefined || loaded.job[api] || loaded.ofZone) return loaded;
  throw new GridlakeError(`the job ${loaded.job.name} has no ${api} variant`, {
    fix: 'leave out --api',
    exitCode: 2,
  });
}

function withJobs<T>(
  names: readonly string[],
  options: QueryOptions,
  work: (session: Session, loaded: LoadedJob) => Promise<T>,
): Promise<T[]> {
  return withSessions(options, async (sessions) => {
    const jobs: LoadedJob[] = [];
    for (const name of names) jobs.push(await findJob(name, sessions, options));
    return askVersion(options, async (snapshot) => {
      const session = sessions.open(snapshot);
      const answers: T[] = [];
      for (const loaded of jobs) answers.push(await work(session, loaded));
      return answers;
    });
  });
}

/** What a result rests on. */
export interface Footing {
  basis: string[];
  warnings: string[];
}

/** Computes the results afresh, all on the same state of the lake. */
export const queryResults = (
  names: readonly string[],
  options: QueryOptions,
): Promise<(Result & Footing)[]> =>
  withJobs(names, options, async (session, loaded) => {
    const { name, columns } = loaded.job;
    const { rows, dependencies } = await session.compute(loaded);
    const { snapshot } = session.options;
    const zones = dependencies.datasets.includes('electricity')
      ? zonesInScope(snapshot, session.options)
      : [];
    return {
      name,
      columns,
      rows,
      basis: provenanceLines(snapshot.manifest, zones),
      warnings: provenanceWarnings(zones),
    };
  });

export const explainResults = (names: readonly string[], options: QueryOptions): Promise<string[]> =>
  withJobs(names, options, async (session, loaded) =>
    (await import('../engine/session/explain.js')).explainJob(session, loaded),
  );
