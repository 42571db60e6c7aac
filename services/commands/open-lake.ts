import { type DataFrameSources, dataFrameSources } from '../engine/dataframe/sources.js';
import { type Backend, Driver, type Subject } from '../engine/driver/driver.js';
import type { LoadedJob } from '../engine/job/load.js';
import { type Sessions, withSessions } from '../engine/session/open.js';
import { ENGINE_OPTIONS } from '../engine/session/options.js';
import { PERIOD_OPTIONS } from '../base/period-options.js';
import { defineCommand, type OptionsOf } from './command.js';
import type { Session } from '../engine/session/session.js';
import { zonesToRead } from '../lake/zone-names.js';
import { hasDataset } from '../lake/manifest.js';
import { GENERATED_NOTICE, onVersion, storageOf, VERSION_OPTIONS } from '../lake/open.js';
import { Reading } from '../lake/reading.js';
import { zonesInScope } from '../lake/scope.js';
import type { Snapshot } from '../lake/snapshot.js';
import { GridlakeError } from '../base/errors.js';
import { lend, type Lent } from '../base/lend.js';
import { periodOf } from '../base/period-options.js';
import { reportNotes } from './notes.js';
import { notesOn } from './query/results.js';

const { zones, format, spark, jobs } = ENGINE_OPTIONS;
const OPTIONS = { zones, format, spark, jobs, ...PERIOD_OPTIONS, ...VERSION_OPTIONS };

type OpenLakeOptions = OptionsOf<typeof OPTIONS>;

/** The DataFrame API, on the version that the lake had when it was opened. */
export interface Lake extends DataFrameSources {
  /** Waits for the actions under way, and frees the engine and its temporary files. */
  close(): Promise<void>;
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

/** Runs each action on the version of one reading. */
class LakeDriver extends Driver {
  private open: (Lent<{ session: Session; driver: Driver }> & { snapshot: Snapshot }) | undefined;
  private queue: Promise<unknown> = Promise.resolve();
  private isClosed = false;

  constructor(
    private readonly sessions: Sessions,
    private readonly reading: Reading,
    private readonly options: OpenLakeOptions,
  ) {
    super(true, periodOf(options));
  }

  async action<T>(subject: Subject, work: (backend: Backend) => Promise<T>): Promise<T> {
    if (this.isClosed)
      throw new GridlakeError('the lake was closed', {
        fix: 'await each action before close(), or open it again',
      });
    if (subject && 'label' in subject) throw needsJobFile('an RDD');
    const result = this.queue.then(() =>
      this.reading.read(async (snapshot) => {
        let outcome!: T;
        // Passed around the driver, whose log would keep every outcome until the lake is closed.
        await (
          await this.openOn(snapshot)
        ).driver.action(subject, async (backend) => void (outcome = await work(backend)));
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
    await this.reading.close();
  }

  async openOn(snapshot: Snapshot): Promise<{ session: Session; driver: Driver }> {
    if (this.open?.snapshot === snapshot) return this.open.value;
    await this.open?.release();
    this.open = undefined;
    const { options } = this;
    const lent = await lend<{ session: Session; driver: Driver }>((use) =>
      onVersion(snapshot, { ...options, zones: zonesToRead(options.zones) }, (version) => {
        const session = this.sessions.open(version);
        return session.drive(SCRIPT, [], (driver) => use({ session, driver }));
      }),
    );
    return (this.open = { ...lent, snapshot }).value;
  }
}

async function openLake(options: OpenLakeOptions): Promise<Lake> {
  const reading = await Reading.of(await storageOf(options));
  const { value: sessions, release } = await lend<Sessions>((use) => withSessions(options, use));
  const driver = new LakeDriver(sessions, reading, options);
  const close = (): Promise<void> => driver.close().finally(release);
  try {
    const { session } = await reading.read((snapshot) => driver.openOn(snapshot));
    const { manifest } = session.options.snapshot;
    if (manifest.generated) options.reporter?.notice(GENERATED_NOTICE);
    if (hasDataset(manifest, 'electricity'))
      reportNotes(notesOn(session, zonesInScope(session.options.snapshot, session.options)), options);
    return Object.assign(dataFrameSources(driver), { close });
  } catch (error) {
    await close();
    throw error;
  }
}

export default defineCommand({
  name: 'openLake',
  about: 'The DataFrame API for a script or a notebook. Later commits do not change what it sees.',
  examples: [],
  options: OPTIONS,
  call: openLake,
});
