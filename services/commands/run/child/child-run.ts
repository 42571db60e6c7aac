import { fork } from 'node:child_process';
import { createInterface } from 'node:readline';
import { GridlakeError } from '../../../base/errors.js';
import type { Reporter } from '../../../base/reporter.js';
import { CANCELLING_MS, type ChildMessage, type ResultOf, type Task, type TaskOutcome } from './messages.js';

/** The run's process ended without an outcome, so the run could not record itself. */
export class RunCutOff extends GridlakeError {}

export interface Supervision {
  seconds: number;
  reporter: Reporter;
  /** Takes each line that a job prints. */
  print: (line: string) => void;
  /** Ends the task before its time is up. Its reason is given as the cause. */
  stop?: AbortSignal;
}

// Others, such as --eval or --inspect, are about the caller's own script.
const INHERITED_FLAGS = /^--(max[-_]|stack[-_]|use-|enable-source-maps|import=|require=)/;

/** Does a task in a child process, since only that can be stopped whatever it is busy with. It settles once that is gone. */
export function runInChild<T extends Task>(
  task: T,
  { seconds, reporter, print, stop }: Supervision,
): Promise<ResultOf<T>> {
  const child = fork(new URL('./run-process.js', import.meta.url), [String(process.pid)], {
    stdio: ['inherit', 'pipe', 'pipe', 'ipc'],
    execArgv: process.execArgv.filter((flag) => INHERITED_FLAGS.test(flag)),
    serialization: 'advanced',
  });
  const outputs = [child.stdout!, child.stderr!];
  for (const input of outputs) createInterface({ input }).on('line', print);

  let outcome: TaskOutcome | undefined;
  child.on('message', (message: ChildMessage) => {
    if ('notice' in message) reporter.notice(message.notice);
    else if ('progress' in message) reporter.progress(...message.progress);
    else outcome = message;
  });
  child.send(
    'request' in task ? { ...task, request: { ...task.request, reporter: undefined } } : task,
    () => {},
  );

  let cutOff: RunCutOff | undefined;
  const timers: NodeJS.Timeout[] = [];
  function end(why: RunCutOff): void {
    cutOff ??= why;
    child.send('stop', () => {});
    timers.push(setTimeout(() => child.kill('SIGKILL'), CANCELLING_MS));
  }
  const onStop = (): void => end(new RunCutOff(`the run was cut off: ${String(stop?.reason)}`));
  stop?.addEventListener('abort', onStop);
  const fix = 'see whether a job or a server hangs, or allow more time with --timeout SECONDS';
  timers.push(
    setTimeout(
      () => end(new RunCutOff(`the run timed out after ${seconds} s, and was stopped`, { fix })),
      seconds * 1000,
    ),
  );
  // A program that a job started may keep the pipes open.
  child.on('exit', () =>
    timers.push(setTimeout(() => outputs.forEach((output) => output.destroy()), CANCELLING_MS)),
  );

  return new Promise<ResultOf<T>>((resolve, reject) => {
    child.on('error', ({ message }) => reject(new RunCutOff(`the run could not be started: ${message}`)));
    child.on('close', (code, signal) => {
      if (outcome && 'result' in outcome) return resolve(outcome.result as ResultOf<T>);
      if (cutOff) return reject(cutOff);
      if (outcome) return reject(new GridlakeError(outcome.reason, outcome.details));
      reject(new RunCutOff(`the run was cut off: its process ended with ${signal ?? `exit code ${code}`}`));
    });
  }).finally(() => {
    timers.forEach(clearTimeout);
    stop?.removeEventListener('abort', onStop);
  });
}
