import type { ErrorDetails } from '../../runtime/errors.js';
import type { RunOptions } from '../options.js';
import type { RunSummary } from '../run.js';

/** How long a child that is told to stop has for cancelling its work on Spark, before it is killed. */
export const CANCELLING_MS = 2_000;

export type RunRequest = Omit<RunOptions, 'reporter'> & { orSample?: boolean };

/** What a child process is asked to do: a run, or the recording of one that was lost. */
export interface Task {
  request: RunRequest;
  lost?: { start: Date; error: string };
}

/** What each kind of task gives: a summary, or what went wrong in recording. */
export type ResultOf<T extends Task> = T extends { lost: object } ? string[] : RunSummary;

export type TaskOutcome = { result: RunSummary | string[] } | { reason: string; details: ErrorDetails };

export type ChildMessage =
  | { notice: string }
  | { progress: [step: string, done: number, total: number, detail?: string] }
  | TaskOutcome;
