import type { Dataset } from '../../lake/datasets.js';
import { GridlakeError } from '../../runtime/errors.js';
import { loadBuiltInJob, type LoadedJob, loadJobFile } from './load.js';

/** Results that a lake has only with this dataset. */
export const OF_FEEDS: Record<string, Dataset | undefined> = {
  generation_by_fuel: 'generation',
  imports_by_origin: 'supply',
};

/** A user's job may have had one of these names before gridlake did, so it takes the built-in one's place. */
const YIELDING = [...Object.keys(OF_FEEDS), 'zones'];

/** Each but `zones` is the file of that name in jobs/. */
export const BUILT_IN_JOBS = [
  'query1_yearly',
  'query2_monthly',
  'query2_rankings',
  'plants_by_country',
  'plants_by_fuel',
  'country_profile',
  'daily_profile',
  'daily_percentiles',
  'coverage',
  ...YIELDING,
];

/** Jobs whose rows only the report reads. They are not published. */
export const REPORT_JOBS = {
  electricity: ['report_estimates'],
  plants: ['report_overestimates'],
};

/** Jobs whose rows only other built-in jobs read. */
const INNER_JOBS = ['query2_means', 'daily_profile_totals'];

/** Names that gridlake publishes or queries by itself. */
const RESERVED = ['query1', 'query2', 'bench_timings', 'runs', 'published', 'electricity', 'plants'];

/** The jobs that can be run by name. Built-in ones are imported only when asked for. */
export class Catalog {
  private readonly own = new Map<string, LoadedJob>();

  static async load(jobFiles: readonly string[], scratch: string): Promise<Catalog> {
    const catalog = new Catalog();
    for (const path of jobFiles) {
      const loaded = await loadJobFile(path, scratch);
      const { name } = loaded.job;
      const isFree = YIELDING.includes(name) ? !catalog.own.has(name) : !catalog.has(name);
      if (!isFree || RESERVED.includes(name)) {
        throw new GridlakeError(`the name ${name} is taken`, {
          file: path,
          fix: 'give the job another name',
        });
      }
      catalog.own.set(name, loaded);
    }
    return catalog;
  }

  get names(): string[] {
    return [...new Set([...BUILT_IN_JOBS, ...this.own.keys()])];
  }

  has(name: string): boolean {
    return [...this.names, ...Object.values(REPORT_JOBS).flat(), ...INNER_JOBS].includes(name);
  }

  async get(name: string): Promise<LoadedJob> {
    const loaded = this.own.get(name) ?? (this.has(name) ? await loadBuiltInJob(name) : undefined);
    if (loaded) return loaded;
    throw new GridlakeError(`there is no result named "${name}"`, {
      fix: `use one of ${this.names.join(', ')}, or list its job file under "jobs" in the config`,
    });
  }
}
