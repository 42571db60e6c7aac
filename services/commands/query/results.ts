import type { Result } from '../../base/columns/schema.js';
import { ALIASES } from '../../engine/job/built-in.js';
import { type LoadedJob, loadJobFile } from '../../engine/job/load.js';
import { INLINE_ROWS } from '../../engine/local/settings.js';
import { type Sessions, withSessions } from '../../engine/session/open.js';
import type { QueryOptions } from '../../engine/session/options.js';
import { describePeriod } from '../../base/period-options.js';
import { zonesIn, zonesInScope } from '../../lake/scope.js';
import type { Session } from '../../engine/session/session.js';
import { zonesToRead } from '../../lake/zone-names.js';
import { askVersion } from '../../lake/open.js';
import { blankPriceWarnings } from '../../lake/public-view.js';
import type { Dataset } from '../../lake/datasets.js';
import type { ZoneSummary } from '../../lake/manifest.js';
import { basisLines, dayAheadCredit, provenanceWarnings, usedDatasets } from '../../lake/provenance.js';
import type { RowMarks } from '../../base/text-table.js';
import { wrongCall } from '../../base/errors.js';
import { prepareToShare } from '../../base/threads.js';
import { listed } from '../../base/words.js';
import type { Answer } from '../answer.js';
import type { Notes } from '../notes.js';
import { markRows } from './marks.js';

export const isJobFile = (name: string): boolean => /[\\/]|\.[cm]?[jt]s$/.test(name);

/** Gives what loads the job. A user's file is compiled at once, so that its faults come before the lake's. */
async function findJob(
  name: string,
  { catalog, scratch }: Sessions,
  { api }: QueryOptions,
): Promise<() => Promise<LoadedJob>> {
  const isFile = isJobFile(name);
  const resultName = ALIASES.get(name) ?? name;
  if (!isFile && !catalog.names.includes(resultName)) {
    const fix = `use ${[...ALIASES.keys(), ...catalog.names].join(', ')}, or the path of a job file`;
    throw wrongCall(`there is no result named "${name}"`, fix);
  }
  if (api === undefined && !isFile) return () => catalog.get(resultName);
  const loaded = await (isFile ? loadJobFile(name, scratch) : catalog.get(resultName));
  if (api === undefined || loaded.job[api]) return () => Promise.resolve(loaded);
  throw wrongCall(`the job ${loaded.job.name} has no ${api} variant`, 'leave out --api');
}

/** The threads that add up a large lake's hours take as long to start as the jobs and DuckDB take to load. */
function prepareToScan({ options: { snapshot, engine, api, format, zones } }: Session): void {
  const rows = Object.values(snapshot.manifest.parts.electricity).reduce((sum, part) => sum + part.rows, 0);
  if (
    engine.name === 'embedded' &&
    api === 'dataframe' &&
    format !== 'csv' &&
    !zones &&
    rows > 10 * INLINE_ROWS
  )
    prepareToShare(new URL('../../engine/local/stretch-totals.js', import.meta.url).href);
}

function withJobs<T>(
  names: readonly string[],
  options: QueryOptions,
  work: (session: Session, loaded: LoadedJob) => Promise<T>,
): Promise<T[]> {
  return withSessions(options, async (sessions) => {
    const jobs: (() => Promise<LoadedJob>)[] = [];
    for (const name of names) jobs.push(await findJob(name, sessions, options));
    return askVersion({ ...options, zones: zonesToRead(options.zones) }, async (snapshot) => {
      const session = sessions.open(snapshot);
      const answers: T[] = [];
      prepareToScan(session);
      for (const load of jobs) answers.push(await work(session, await load()));
      return answers;
    });
  });
}

/** The basis and warnings of what used these zones, within the session's period. */
export function notesOn({ options }: Session, zones: readonly ZoneSummary[]): Notes {
  const { snapshot, period } = options;
  const hours = period && `hours ${describePeriod(period)}`;
  const warnings = provenanceWarnings(snapshot, zones);
  if (hours && zones.length === 0)
    warnings.push(`The lake has no ${hours}${options.zones ? ` in ${listed(options.zones)}` : ''}.`);
  return { basis: basisLines(snapshot.manifest, zones, hours && `Period: only the ${hours}`), warnings };
}

async function withNotes(
  session: Session,
  result: Result,
  datasets: readonly Dataset[],
  inputs: readonly string[],
  { asOf }: QueryOptions,
) {
  const { snapshot, period } = session.options;
  const usedWith = (zones: readonly ZoneSummary[]) => ({
    ...usedDatasets(snapshot.manifest, datasets, zones),
    inputs,
  });
  if (datasets.every((dataset) => dataset === 'plants')) {
    const warnings = period ? ['This result reads no hours, so --from and --to do not limit it.'] : [];
    return {
      ...result,
      basis: datasets.length > 0 ? basisLines(snapshot.manifest, []) : [],
      warnings,
      used: usedWith([]),
    };
  }
  const credit = dayAheadCredit(datasets);
  const blanks = await blankPriceWarnings(snapshot, { ...result, datasets }, session.options.zones);
  if (datasets.every((dataset) => dataset === 'plants' || dataset === 'day_ahead'))
    return {
      ...result,
      basis: [...credit, ...basisLines(snapshot.manifest, [])],
      warnings: blanks,
      used: usedWith([]),
    };
  // Not only those that the rows name, since a row may compare its zone with others.
  const zones = zonesIn(snapshot.manifest, datasets, zonesInScope(snapshot, session.options));
  const { basis, warnings } = notesOn(session, zones);
  const doubts = await markRows(session, result, zones, asOf !== undefined);
  return {
    ...result,
    basis: [...credit, ...basis],
    used: usedWith(zones),
    marks: doubts.marks,
    warnings: [...blanks, ...doubts.warnings, ...warnings],
  };
}

/** Computes the results afresh, all on the same state of the lake. */
export const queryResults = (
  names: readonly string[],
  options: QueryOptions,
): Promise<(Result & Answer & { marks?: RowMarks })[]> =>
  withJobs(names, options, async (session, loaded) => {
    const { name, columns } = loaded.job;
    const { rows, dependencies } = await session.compute(loaded);
    const { datasets, files } = dependencies;
    const inputs = [...(loaded.imports ?? []), ...Object.keys(files)];
    return withNotes(session, { name, columns, rows }, datasets, inputs, options);
  });

export const explainResults = (names: readonly string[], options: QueryOptions): Promise<string[]> =>
  withJobs(names, options, async (session, loaded) =>
    (await import('../../engine/session/explain.js')).explainJob(session, loaded),
  );
