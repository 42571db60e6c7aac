import type { ErrorDetails } from '../../../base/errors.js';
import type { Task as ThreadTask } from '../../../base/threads.js';
import type { RunOptions } from '../options.js';
import type { RunSummary } from '../pipeline.js';

/** How long a child that is told to stop has for cancelling its work on Spark, before it is killed. */
export const CANCELLING_MS = 2_000;

export type RunRequest = Omit<RunOptions, 'reporter'> & { orSample?: boolean; timeout?: number };

/** What a child process is asked to do: a run, the recording of one that was lost, or what a thread could do too. */
export type Task =
  | { request: RunRequest; lost?: { start: Date; error: string } }
  | (Pick<ThreadTask<unknown, unknown>, 'module' | 'name'> & { input: unknown });

/** What each kind of task gives. A recording gives what went wrong in it. */
export type ResultOf<T extends Task> = T extends { lost: object }
  ? string[]
  : T extends { request: object }
    ? RunSummary
    : unknown;

export type TaskOutcome = { result: unknown } | { reason: string; details: ErrorDetails };

export type ChildMessage =
  | { notice: string }
  | { progress: [step: string, done: number, total: number, detail?: string] }
  | TaskOutcome;
