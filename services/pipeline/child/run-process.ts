// One task, in a process of its own: its work cannot delay its parent's clock, and its crash ends only itself.
import { Worker } from 'node:worker_threads';
import { userFacing } from '../../runtime/errors.js';
import type { Reporter } from '../../runtime/reporter.js';
import { runOrSample } from '../first-run.js';
import { recordLostRun } from '../run-history.js';
import { runPipeline } from '../run.js';
import type { ChildMessage, ResultOf, Task } from './messages.js';

const send = (message: ChildMessage, then = (): void => {}): void =>
  void process.send!(message, undefined, undefined, then);

const reporter: Reporter = {
  notice: (notice) => send({ notice }),
  progress: (...progress) => send({ progress }),
};

function fail(error: unknown): void {
  if (process.env.GRIDLAKE_DEBUG) console.error(error);
  const { reason, details } = userFacing(error);
  send({ reason, details }, () => process.exit(1));
}

function perform({ request, lost }: Task): Promise<ResultOf<Task> | string[]> {
  const options = { ...request, reporter };
  if (lost) return recordLostRun(options, lost.start, lost.error);
  return request.orSample ? runOrSample(options) : runPipeline(options);
}

const ignore = (): void => {};

/** Ends as a command does on SIGTERM, which cancels its work on Spark. */
function stop(): void {
  process.off('SIGTERM', ignore).kill(process.pid, 'SIGTERM');
}

// A signal to the whole process group is for the parent, which may give the run time to finish.
process.on('SIGINT', ignore).on('SIGTERM', ignore);
process.on('unhandledRejection', fail).on('disconnect', stop);
new Worker(new URL('./orphan-watch.js', import.meta.url), { workerData: Number(process.argv[2]) }).unref();

process.on('message', (message: Task | 'stop') => {
  if (message === 'stop') return stop();
  perform(message).then((result) => send({ result }, () => process.exit(0)), fail);
});
