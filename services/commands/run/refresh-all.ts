import { BUILT_IN } from '../../engine/job/built-in.js';
import type { Job } from '../../engine/job/define.js';
import type { LoadedJob } from '../../engine/job/load.js';
import { MissingDataset } from '../../lake/scope.js';
import type { Sessions } from '../../engine/session/open.js';
import type { Session } from '../../engine/session/session.js';
import { isOfFeeds } from '../../lake/datasets.js';
import { hasDataset, type Manifest } from '../../lake/manifest.js';
import { blankPriceWarnings, withPublicView } from '../../lake/public-view.js';
import type { Snapshot } from '../../lake/snapshot.js';
import { readReportInputs } from '../../publish/report-inputs.js';
import type { StoredResult } from '../../publish/stored-result.js';
import type { ReportInputs } from '../../report/payload.js';
import { mapConcurrently } from '../../base/concurrency.js';
import { lazily } from '../../base/lazily.js';
import { silentReporter } from '../../base/reporter.js';
import type { RunOptions } from './options.js';
import { type Refreshed, Refresher } from './refresh.js';

export interface Computation {
  manifest: Manifest;
  /** The ids of the zones that it is limited to. */
  zones?: readonly string[];
  jobs: LoadedJob[];
  results: Refreshed[];
  /** The results that the lake lacks the data for. */
  skipped: Job[];
  /** What the report needs besides. */
  unpublished: Refreshed[];
  inputs: ReportInputs;
  toStore: ReadonlyMap<string, StoredResult>;
}

/**
 * The result of every job that the lake has the data for. It only reads. All that is published or cached comes from
 * here, so none of it has seen a private price.
 */
export const refreshAll = (
  sessions: Sessions,
  snapshot: Snapshot,
  options: RunOptions,
): Promise<Computation> => withPublicView(snapshot, (view) => refreshIn(sessions.open(view), options));

async function refreshIn(session: Session, options: RunOptions): Promise<Computation> {
  const { catalog, snapshot, engine, api, zones } = session.options;
  const { reporter = silentReporter, force = false } = options;
  // A lake that has been emptied still has results to take away.
  if (snapshot.manifest.version === 0) throw new MissingDataset('electricity', snapshot);
  const skipped: Job[] = [];
  const refresher = new Refresher(session.options, force);
  async function refreshOrSkip(name: string, index: number): Promise<Refreshed[]> {
    reporter.progress('Running jobs', index, catalog.names.length);
    try {
      return [await refresher.refresh(await catalog.get(name))];
    } catch (error) {
      if (!(error instanceof MissingDataset)) throw error;
      const { job, codeHash } = await catalog.get(name);
      skipped.push(job);
      // A lake of files lacks nothing by that.
      if (isOfFeeds(error.dataset) && codeHash === '') return [];
      reporter.notice(`Skipped ${name}: the lake has no ${error.dataset} data.`);
      return [];
    }
  }
  // This thread can work on one job's rows, or the report's hours, while DuckDB runs another's query. Users' jobs may
  // rely on their order.
  const lanes = engine.name === 'embedded' && api === 'dataframe' && !options.jobs?.length ? 2 : 1;
  const { toStore } = refresher;
  async function readInputs(): Promise<ReportInputs> {
    // If it fails, that is told among the results.
    const fleets = await refresher.refresh(await catalog.get('plants_by_country')).catch(() => undefined);
    const choice = { named: options.zones, fleets: fleets?.rows, at: Date.now() };
    return readReportInputs({ session, force, toStore }, choice);
  }
  const inputs = lazily(readInputs);
  if (lanes > 1) inputs.get().catch(() => {});
  const forReport = Object.entries(BUILT_IN).flatMap(([name, { onlyFor, needs = 'electricity' }]) =>
    onlyFor === 'report' && hasDataset(snapshot.manifest, needs) ? name : [],
  );
  const count = catalog.names.length;
  const all = await mapConcurrently([...catalog.names, ...forReport], lanes, async (name, index) =>
    index < count ? refreshOrSkip(name, index) : [await refresher.refresh(await catalog.get(name))],
  ).finally(() => inputs.ifStarted(() => {}));
  const [results, unpublished] = [all.slice(0, count).flat(), all.slice(count).flat()];
  reporter.progress('Running jobs', count, count);
  for (const { name, dependencies } of results)
    for (const warning of await blankPriceWarnings(snapshot, { name, ...dependencies }, zones))
      reporter.notice(warning);
  const jobs = await Promise.all(catalog.names.map((name) => catalog.get(name)));
  return {
    manifest: snapshot.manifest,
    zones,
    jobs,
    results,
    skipped,
    unpublished,
    inputs: await inputs.get(),
    toStore,
  };
}
