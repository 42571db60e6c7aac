import { setImmediate as nextTurn } from 'node:timers/promises';
import { deserialize } from 'node:v8';
import { GridlakeError, messageOf } from '../../runtime/errors.js';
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
    super();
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

let current: { run: string; driver: ReplayDriver } | undefined;

/** This thread's copy of the job, brought up to date. What the job prints on the way was printed once already. */
export async function replay(log: JobLog, loadJob: () => Promise<Job>): Promise<ReplayDriver> {
  const { console } = globalThis;
  globalThis.console = new Proxy(console, { get: () => () => {} });
  try {
    if (current?.run !== log.run) current = { run: log.run, driver: new ReplayDriver(await loadJob(), log) };
    await current.driver.advance(log);
    return current.driver;
  } finally {
    globalThis.console = console;
  }
}
