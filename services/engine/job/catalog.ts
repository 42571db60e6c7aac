import { GridlakeError } from '../../base/errors.js';
import { DATASETS } from '../../lake/datasets.js';
import { ALIASES, BUILT_IN, BUILT_IN_RESULTS } from './built-in.js';
import { loadBuiltInJob, type LoadedJob, loadJobFile } from './load.js';

/** Names that gridlake publishes or queries by itself. */
const RESERVED = [...ALIASES.keys(), ...Object.keys(DATASETS), 'bench_timings', 'runs', 'published'];

/** The jobs that can be run by name. Built-in ones are imported only when asked for. */
export class Catalog {
  private readonly own = new Map<string, LoadedJob>();

  static async load(jobFiles: readonly string[], scratch: string): Promise<Catalog> {
    const catalog = new Catalog();
    for (const path of jobFiles) {
      const loaded = await loadJobFile(path, scratch);
      const { name } = loaded.job;
      if (catalog.has(name) || RESERVED.includes(name))
        throw new GridlakeError(`the name ${name} is taken`, { file: path, fix: 'rename the job' });
      catalog.own.set(name, loaded);
    }
    return catalog;
  }

  get names(): string[] {
    return [...BUILT_IN_RESULTS, ...this.own.keys()];
  }

  has(name: string): boolean {
    return this.own.has(name) || Object.hasOwn(BUILT_IN, name);
  }

  async get(name: string): Promise<LoadedJob> {
    const loaded = this.own.get(name) ?? (this.has(name) ? await loadBuiltInJob(name) : undefined);
    if (loaded) return loaded;
    throw new GridlakeError(`there is no result named "${name}"`, {
      fix: `use one of ${this.names.join(', ')}, or list its job file under "jobs" in the config`,
    });
  }
}
