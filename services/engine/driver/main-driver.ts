import { randomUUID } from 'node:crypto';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { deserialize } from 'node:v8';
import { GridlakeError, messageOf } from '../../base/errors.js';
import { isUsersModule } from '../job/copy.js';
import { encodeValue, inSharedMemory } from '../rdd/blocks.js';
import {
  addTotals,
  type Backend,
  Driver,
  type JobLog,
  type Outcome,
  type Subject,
  type Totals,
} from './driver.js';

/** The driver on the main thread. It runs actions one at a time, in the order asked, and logs their outcomes. */
export class MainDriver extends Driver {
  /** Told of each action before it runs. */
  onAction: ((subject: NonNullable<Subject>) => Promise<void>) | undefined;
  /** It broadcast a value, which may be the time, or went on after an action failed, as on a missing file. */
  untracked = false;
  private readonly backend: Backend;
  private readonly log: JobLog;
  private readonly unlogged: Outcome[] = [];
  private actionTotals = new Map<number, number>();
  private queue: Promise<unknown> = Promise.resolve();

  constructor(job: Pick<JobLog, 'module' | 'api' | 'period'>, backendFor: (driver: MainDriver) => Backend) {
    super(isUsersModule(job.module), job.period);
    this.log = { ...job, run: randomUUID(), outcomes: [], shared: [] };
    this.backend = backendFor(this);
  }

  action<T>(subject: Subject, work: (backend: Backend) => Promise<T>): Promise<T> {
    const result = this.queue.then(async () => {
      if (subject) await this.onAction?.(subject);
      const [settled] = await Promise.allSettled([work(this.backend)]);
      const totals: Totals = [...this.actionTotals];
      this.actionTotals = new Map();
      addTotals(this.totals, totals);
      this.unlogged.push(
        settled.status === 'fulfilled'
          ? { totals, value: settled.value }
          : { totals, error: messageOf(settled.reason) },
      );
      if (settled.status === 'fulfilled') return settled.value;
      this.untracked = true;
      throw settled.reason;
    });
    // The job's own code gets a whole turn between two actions, here as on a worker.
    this.queue = result.catch(() => {}).then(() => nextTurn());
    // A promise of its own, so that a failure which the job never looks at still counts as unhandled.
    return result.then();
  }

  share<T>(value: T): T {
    if (this.taskTotals)
      throw new GridlakeError('a task cannot broadcast', { fix: 'call broadcast in the job itself' });
    const bytes = inSharedMemory(encodeValue(value));
    this.log.shared.push(bytes);
    this.untracked = true;
    return deserialize(bytes) as T;
  }

  /** Counts what a task that succeeded added to accumulators. */
  addTaskTotals(totals: Totals): void {
    addTotals(this.actionTotals, totals);
  }

  /** Outcomes are serialised only now, since most jobs have one action and no worker asks for its outcome. */
  currentLog(): JobLog {
    for (const outcome of this.unlogged.splice(0))
      this.log.outcomes.push(inSharedMemory(encodeValue(outcome)));
    return this.log;
  }

  /** Waits first for any action that the job did not wait for. */
  async close(): Promise<void> {
    await this.queue;
    await this.backend.close();
  }
}
