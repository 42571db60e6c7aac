import { mkdtemp, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { FileId } from '../../lake/datasets.js';
import type { ZoneRow } from '../../lake/zone-list.js';
import type { Snapshot } from '../../lake/snapshot.js';
import { GridlakeError } from '../../base/errors.js';
import { MainDriver } from '../driver/main-driver.js';
import type { Engine } from '../engine.js';
import { blamingJob } from '../job/blame.js';
import type { Catalog } from '../job/catalog.js';
import { conform, type Conformed } from '../job/conform.js';
import type { Api, Job } from '../job/define.js';
import { evaluate } from '../job/evaluate.js';
import type { LoadedJob } from '../job/load.js';
import { addDependencies, type Dependencies, fileStamp } from './dependencies.js';
import type { JobInputs } from './job-inputs.js';
import { datasetFiles, type Scope, zonesInScope } from '../../lake/scope.js';

export interface SessionOptions extends Scope {
  snapshot: Snapshot;
  catalog: Catalog;
  engine: Engine;
  api: Api;
  scratch: string;
  /** Where a job gets another's result from, if it is not to be computed here. */
  resultOf?: (loaded: LoadedJob, readers: readonly string[]) => Promise<Computed>;
}

export interface Computed extends Conformed {
  dependencies: Dependencies;
}

/** The variant asked for, or the only one that the job has. */
export const variantOf = (job: Job, api: Api): Api => (job[api] ? api : api === 'rdd' ? 'dataframe' : 'rdd');

export function checkNoCycle(name: string, readers: readonly string[]): void {
  if (readers.includes(name))
    throw new GridlakeError(`these jobs read each other's results: ${[...readers, name].join(' -> ')}`);
}

/** Runs jobs on one state of the lake, each at most once. */
export class Session {
  private readonly computed = new Map<string, Promise<Computed>>();

  constructor(readonly options: SessionOptions) {}

  /** `readers` are the jobs that wait for this one. */
  compute(loaded: LoadedJob, readers: readonly string[] = []): Promise<Computed> {
    const { job, module } = loaded;
    checkNoCycle(job.name, readers);
    let computed = this.computed.get(module);
    if (!computed) {
      computed = this.drive(loaded, readers, async (driver, api, dependencies) => {
        const result = await evaluate(job, api, driver, readers.length > 0);
        addDependencies(dependencies, { untracked: driver.untracked });
        // Spreading it would make the rows, which may never be asked for.
        return Object.assign(result, { dependencies });
      });
      this.computed.set(module, computed);
    }
    return computed;
  }

  /** Lends `work` a driver for the job. */
  async drive<T>(
    loaded: LoadedJob,
    readers: readonly string[],
    work: (driver: MainDriver, api: Api, dependencies: Dependencies, inputs: JobInputs) => Promise<T>,
  ): Promise<T> {
    const { engine, snapshot, period } = this.options;
    const api = variantOf(loaded.job, this.options.api);
    const dependencies: Dependencies = {
      jobs: { [loaded.job.name]: loaded.codeHash },
      datasets: [],
      files: {},
    };
    const filesRead: FileId[] = [];
    const inputs = this.inputs([...readers, loaded.job.name], dependencies, filesRead);
    const scratch = await mkdtemp(join(this.options.scratch, 'job-'));
    const driver = new MainDriver({ module: loaded.module, api, period }, (driver) => ({
      ...engine.backend({ loaded, driver, inputs, scratch }),
      zones: () => this.zones(dependencies),
    }));
    try {
      const run = (): Promise<T> => work(driver, api, dependencies, inputs);
      if (!driver.isUsersJob) return await blamingJob(run);
      const { watchJob } = await import('../job/watch.js');
      return await blamingJob(() => watchJob(`the job ${loaded.job.name}`, run));
    } catch (error) {
      return await snapshot.blameDamage(filesRead, error);
    } finally {
      await driver.close();
      await rm(scratch, { recursive: true, force: true });
    }
  }

  private async zones(dependencies: Dependencies): Promise<ZoneRow[]> {
    const { zoneRow } = await import('../../lake/zone-list.js');
    addDependencies(dependencies, { datasets: ['electricity'] });
    return zonesInScope(this.options.snapshot, { ...this.options, period: undefined }).map(zoneRow);
  }

  private inputs(readers: readonly string[], dependencies: Dependencies, filesRead: FileId[]): JobInputs {
    const { snapshot, format, catalog } = this.options;
    return {
      snapshot,
      format,
      dataset: async (dataset) => {
        const found = await datasetFiles(snapshot, dataset, this.options);
        addDependencies(dependencies, { datasets: [dataset] });
        filesRead.push(...found.files);
        return found;
      },
      result: async (name, schema) => {
        const loaded = await catalog.get(name);
        const computed = await (this.options.resultOf?.(loaded, readers) ?? this.compute(loaded, readers));
        addDependencies(dependencies, computed.dependencies);
        const isAsDeclared = JSON.stringify(schema) === JSON.stringify(loaded.job.columns);
        return isAsDeclared ? computed : { rows: conform(computed.rows, schema, name) };
      },
      file: async (path) => {
        const stamp = await fileStamp(path);
        if (stamp === undefined)
          throw new GridlakeError('there is no such file', { file: path, fix: 'check the path in the job' });
        addDependencies(dependencies, { files: { [path]: stamp } });
      },
    };
  }
}
