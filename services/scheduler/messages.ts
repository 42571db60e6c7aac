import type { RunOptions } from '../pipeline/options.js';
import type { RunSummary } from '../pipeline/run.js';

/** What the scheduler sends the process that does a run. */
export type RunRequest = Omit<RunOptions, 'reporter'> & { orSample?: boolean };

export type RunOutcome = { summary: RunSummary } | { error: string };

export type RunMessage = { notice: string } | RunOutcome;
