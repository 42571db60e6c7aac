// One task, in a process of its own: its work cannot delay its parent's clock, and its crash ends only itself.
import { Worker } from 'node:worker_threads';
import { userFacing } from '../../../base/errors.js';
import { exit, exitWhenWritten } from '../../../base/exit.js';
import type { Reporter } from '../../../base/reporter.js';
import type { Task as ThreadTask } from '../../../base/threads.js';
import type { ChildMessage, Task } from './messages.js';

const send = (message: ChildMessage, then = (): void => {}): void =>
  void process.send!(message, undefined, undefined, then);

const reporter: Reporter = {
  notice: (notice) => send({ notice }),
  progress: (...progress) => send({ progress }),
};

function fail(error: unknown, then: () => void): void {
  if (process.env.GRIDLAKE_DEBUG) console.error(error);
  const { reason, details } = userFacing(error);
  send({ reason, details }, then);
}

async function perform(task: Task): Promise<unknown> {
  if ('module' in task) {
    const tasks = (await import(task.module)) as Record<string, ThreadTask<unknown, unknown>>;
    return tasks[task.name]!.run(task.input);
  }
  const { request, lost } = task;
  const options = { ...request, reporter };
  if (lost) return (await import('../history.js')).recordLostRun(options, lost.start, lost.error);
  if (request.orSample) return (await import('../first-run.js')).runOrSample(options);
  return (await import('../pipeline.js')).runPipeline(options);
}

const ignore = (): void => {};

/** Ends as a command does on SIGTERM, which cancels its work on Spark. */
function stop(): void {
  process.off('SIGTERM', ignore).kill(process.pid, 'SIGTERM');
}

// A signal to the whole process group is for the parent, which may give the run time to finish.
process.on('SIGINT', ignore).on('SIGTERM', ignore);
process.on('disconnect', stop);
for (const event of ['unhandledRejection', 'uncaughtException'])
  process.on(event, (error: unknown) => fail(error, () => exit(1)));
new Worker(new URL('./orphan-watch.js', import.meta.url), { workerData: Number(process.argv[2]) }).unref();

process.on('message', (message: Task | 'stop') => {
  if (message === 'stop') return stop();
  // Or a job that awaits what cannot happen would pass for one that is waiting for the parent.
  process.channel!.unref();
  perform(message).then(
    (result) => send({ result }, exitWhenWritten),
    (error: unknown) => fail(error, exitWhenWritten),
  );
});
