import { silentReporter } from '../../base/reporter.js';
import { RunCutOff, runInChild } from './child/child-run.js';
import type { RunRequest } from './child/messages.js';
import type { RunOptions } from './options.js';
import type { RunSummary } from './pipeline.js';

/** Recording needs the lake, which may be the very thing that hangs. */
const RECORDING_SECONDS = 10;

/** The pipeline, stopped and recorded as failed if it takes longer than `seconds`. */
export async function runWithin(seconds: number, request: RunOptions & RunRequest): Promise<RunSummary> {
  const { reporter = silentReporter } = request;
  const print = (line: string): void => console.error(line);
  const start = new Date();
  try {
    return await runInChild({ request }, { seconds, reporter, print });
  } catch (error) {
    if (!(error instanceof RunCutOff)) throw error;
    const problems = await runInChild(
      { request, lost: { start, error: error.message } },
      { seconds: RECORDING_SECONDS, reporter: silentReporter, print },
    ).catch(() => ['there was no time to record the run']);
    for (const problem of problems) reporter.notice(problem);
    throw error;
  }
}
