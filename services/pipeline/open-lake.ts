import type { Plan } from '../engine/dataframe/plan.js';
import { type DataFrameSources, dataFrameSources } from '../engine/dataframe/sources.js';
import { type Backend, Driver } from '../engine/driver/driver.js';
import type { LoadedJob } from '../engine/job/load.js';
import type { Lineage } from '../engine/rdd/lineage.js';
import { type QueryOptions, type Sessions, withSessions } from '../engine/session/open.js';
import { zonesToRead } from '../engine/session/zone-names.js';
import { hasDataset } from '../lake/manifest.js';
import { askVersion, storageOf } from '../lake/open.js';
import { readLake } from '../lake/reader.js';
import type { Snapshot } from '../lake/snapshot.js';
import type { Storage } from '../lake/storage/storage.js';
import { GridlakeError } from '../runtime/errors.js';
import { withScratch } from '../runtime/scratch.js';
import { footingOf, reportFooting } from './query.js';

export type OpenLakeOptions = Omit<QueryOptions, 'api'>;

/** The DataFrame API, on the version that the lake had when it was opened. */
export interface Lake extends DataFrameSources {
  /** Waits for the actions under way, and frees the engine and its temporary files. */
  close(): Promise<void>;
}

interface Held<T> {
  value: T;
  release: () => Promise<void>;
}

/** Keeps what a `with…` function lends until it is released. */
function hold<T>(lend: (use: (value: T) => Promise<void>) => Promise<void>): Promise<Held<T>> {
  return new Promise((resolve, reject) => {
    const ended = lend((value) => new Promise((end) => resolve({ value, release: () => (end(), ended) })));
    ended.catch(reject);
  });
}

const needsJobFile = (what: string): GridlakeError =>
  new GridlakeError(`${what} needs a job file, from which its tasks load their functions`, {
    fix: "put this code in a job, and call query('./my-job.ts')",
  });

const SCRIPT: LoadedJob = {
  job: { name: 'openLake', columns: {}, dataframe: () => [] },
  module: import.meta.url,
  codeHash: '',
  // Asked for only to send the job's code to Spark.
  get file(): string {
    throw needsJobFile('a function of your own on Spark');
  },
};

/** Runs each action on one version, which is worked out again from the lake's files if a commit has changed them. */
class LakeDriver extends Driver {
  private open: (Held<Driver> & { state: string }) | undefined;
  private queue: Promise<unknown> = Promise.resolve();
  private isClosed = false;

  constructor(
    private readonly sessions: Sessions,
    private readonly storage: Storage,
    private readonly opened: Snapshot,
    private readonly options: OpenLakeOptions,
  ) {
    super(true);
  }

  async action<T>(subject: Plan | Lineage, work: (backend: Backend) => Promise<T>): Promise<T> {
    if (this.isClosed)
      throw new GridlakeError('the lake was closed', {
        fix: 'await each action before close(), or open it again',
      });
    if ('label' in subject) throw needsJobFile('an RDD');
    const result = this.queue.then(() =>
      readLake(this.storage, async (current) => {
        let outcome!: T;
        // Passed around the driver, whose log would keep every outcome until the lake is closed.
        await (
          await this.driverOn(current)
        ).action(subject, async (backend) => void (outcome = await work(backend)));
        return outcome;
      }),
    );
    this.queue = result.catch(() => {});
    return result;
  }

  share<T>(value: T): T {
    return value;
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.queue;
    await this.open?.release();
  }

  private async driverOn(current: Snapshot): Promise<Driver> {
    const state = JSON.stringify([current.manifest.version, current.manifest.parts, [...current.waiting]]);
    if (this.open?.state === state) return this.open.value;
    await this.open?.release();
    this.open = undefined;
    const held = await hold<Driver>((use) =>
      withScratch(async (folder) =>
        this.sessions.open(await this.versionIn(current, folder)).drive(SCRIPT, [], (driver) => use(driver)),
      ),
    );
    return (this.open = { ...held, state }).value;
  }

  private async versionIn(current: Snapshot, folder: string): Promise<Snapshot> {
    const { version } = this.opened.manifest;
    if (version === current.manifest.version) return current;
    if (version === 0) return this.opened;
    const { format = 'parquet', zones } = this.options;
    const { snapshotAsOf } = await import('../lake/versions/as-of.js');
    return snapshotAsOf(current, version, { folder, format, zones: zonesToRead(zones) });
  }
}

export async function openLake(options: OpenLakeOptions): Promise<Lake> {
  const { value: sessions, release } = await hold<Sessions>((use) => withSessions(options, use));
  try {
    const session = await askVersion({ ...options, zones: zonesToRead(options.zones) }, (snapshot) =>
      Promise.resolve(sessions.open(snapshot)),
    );
    const { snapshot } = session.options;
    if (hasDataset(snapshot.manifest, 'electricity')) reportFooting(footingOf(session, true), options);
    const driver = new LakeDriver(sessions, await storageOf(options), snapshot, options);
    return Object.assign(dataFrameSources(driver), { close: () => driver.close().finally(release) });
  } catch (error) {
    await release();
    throw error;
  }
}
