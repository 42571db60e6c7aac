import { AsyncLocalStorage } from 'node:async_hooks';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { deserialize } from 'node:v8';
import { GridlakeError, messageOf } from '../../base/errors.js';
import { isUsersModule } from '../job/copy.js';
import type { Job } from '../job/define.js';
import { evaluate } from '../job/evaluate.js';
import { addTotals, Driver, type JobLog, type Outcome } from './driver.js';

export const notRepeatable = (detail: string): GridlakeError =>
  new GridlakeError(`the job took another path on a worker than on the main thread: ${detail}`, {
    fix: 'pass what can differ between runs (the time, random numbers, changing files) through lake.broadcast',
  });

/** The driver on a worker. It answers actions from the log, and leaves the job waiting at the one under way. */
export class ReplayDriver extends Driver {
  private readonly waiting: ((outcome: Outcome) => void)[] = [];
  private answered = 0;
  private sharedSoFar = 0;
  private ended: string | undefined;
  private wake = (): void => {};

  constructor(
    job: Job,
    private log: JobLog,
  ) {
    super(isUsersModule(log.module), log.period);
    void Promise.resolve()
      .then(() => evaluate(job, log.api, this))
      .then(() => 'it ended early', messageOf)
      .then((reason) => {
        this.ended = reason;
        this.wake();
      });
  }

  action<T>(): Promise<T> {
    return new Promise((resolve, reject) => {
      this.waiting.push((outcome) => {
        addTotals(this.totals, outcome.totals);
        if ('error' in outcome) reject(new GridlakeError(outcome.error));
        else resolve(outcome.value as T);
      });
      this.wake();
    });
  }

  share<T>(value: T): T {
    const bytes = this.log.shared[this.sharedSoFar++];
    // Not in the log yet, so no task of the action under way can use it.
    return bytes ? (deserialize(bytes) as T) : value;
  }

  /** Runs the job on to the action that follows those in the log. */
  async advance(log: JobLog): Promise<void> {
    this.log = log;
    for (;;) {
      while (this.waiting.length <= this.answered) {
        if (this.ended !== undefined) throw notRepeatable(this.ended);
        await new Promise<void>((resolve) => (this.wake = resolve));
      }
      if (this.answered >= log.outcomes.length) return;
      this.waiting[this.answered]!(deserialize(log.outcomes[this.answered++]!) as Outcome);
      await nextTurn();
    }
  }
}

const replaying = new AsyncLocalStorage<true>();
let replays = 0;
let realConsole = console;

/** What the job prints on the way was printed once already. The rest of the program may print meanwhile. */
async function quietly<T>(work: () => Promise<T>, isAlone: boolean): Promise<T> {
  if (replays++ === 0) {
    realConsole = globalThis.console;
    globalThis.console = new Proxy(realConsole, {
      get: (target, name): unknown =>
        isAlone || replaying.getStore() ? () => {} : Reflect.get(target, name),
    });
  }
  try {
    return await (isAlone ? work() : replaying.run(true, work));
  } finally {
    if (--replays === 0) {
      globalThis.console = realConsole;
      replaying.disable();
    }
  }
}

async function newCopy(log: JobLog, loadJob: () => Promise<Job>): Promise<ReplayDriver> {
  const driver = new ReplayDriver(await loadJob(), log);
  await driver.advance(log);
  return driver;
}

/** A copy for one task on the main thread, beside the job itself. */
export const replayBeside = (log: JobLog, loadJob: () => Promise<Job>): Promise<ReplayDriver> =>
  quietly(() => newCopy(log, loadJob), false);

let current: { run: string; driver: ReplayDriver } | undefined;

/** This worker's copy of the job, brought up to date. It is used again until a task may have changed it. */
export const replay = (log: JobLog, loadJob: () => Promise<Job>): Promise<ReplayDriver> =>
  quietly(async () => {
    if (current?.run === log.run && !current.driver.isSpent) await current.driver.advance(log);
    else current = { run: log.run, driver: await newCopy(log, loadJob) };
    return current.driver;
  }, true);
