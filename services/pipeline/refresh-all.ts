import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Result } from '../columns/schema.js';
import { REPORT_JOBS } from '../engine/job/catalog.js';
import { MissingDataset } from '../engine/session/scope.js';
import type { Session } from '../engine/session/session.js';
import { hasDataset } from '../lake/manifest.js';
import type { LakeWriter } from '../lake/writer.js';
import { DEFAULT_OUT } from '../publish/out-folder.js';
import { silentReporter } from '../runtime/reporter.js';
import type { RunOptions } from './options.js';
import { type Freshness, Refresher } from './refresh.js';

/** The result of every job that the lake has the data for, and what the report needs besides. */
export async function refreshAll(
  session: Session,
  writer: LakeWriter,
  options: RunOptions,
): Promise<{ results: (Result & { freshness: Freshness })[]; unpublished: Result[] }> {
  const { catalog, snapshot } = session.options;
  const { reporter = silentReporter, out = DEFAULT_OUT } = options;
  if (!hasDataset(snapshot.manifest, 'electricity') && !hasDataset(snapshot.manifest, 'plants')) {
    throw new MissingDataset('electricity', snapshot);
  }
  const refresher = new Refresher(session, writer, options.force ?? false);
  const results = [];
  for (const [index, name] of catalog.names.entries()) {
    reporter.progress('Running jobs', index, catalog.names.length);
    try {
      results.push(await refresher.refresh(await catalog.get(name)));
    } catch (error) {
      if (!(error instanceof MissingDataset)) throw error;
      const leftOver = existsSync(join(out, `${name}.csv`))
        ? ` The ${name}.csv in ${out} is from another lake.`
        : '';
      reporter.notice(`Skipped ${name}: the lake has no ${error.dataset} data.${leftOver}`);
    }
  }
  const unpublished = [];
  for (const name of hasDataset(snapshot.manifest, 'electricity') ? REPORT_JOBS : [])
    unpublished.push(await refresher.refresh(await catalog.get(name)));
  reporter.progress('Running jobs', catalog.names.length, catalog.names.length);
  return { results, unpublished };
}
