// One run, in a process of its own: its work cannot delay the scheduler's clock, and its crash ends only itself.
import { runOrSample } from '../pipeline/first-run.js';
import { runPipeline } from '../pipeline/run.js';
import { userFacing } from '../runtime/errors.js';
import type { RunMessage, RunOutcome, RunRequest } from './messages.js';

const send = (message: RunMessage, then?: () => void): void =>
  void process.send!(message, undefined, undefined, then);

// A signal to the whole process group is for the scheduler, which gives the run time to finish.
process.on('SIGINT', () => {}).on('SIGTERM', () => {});
process.on('unhandledRejection', (error) =>
  send({ error: userFacing(error).message }, () => process.exit(1)),
);
process.on('disconnect', () => process.exit(1));

process.once('message', (request: RunRequest) => {
  const options = {
    ...request,
    scheduled: true,
    reporter: { notice: (notice: string) => send({ notice }), progress() {} },
  };
  void (request.orSample ? runOrSample(options) : runPipeline(options))
    .then(
      (summary): RunOutcome => ({ summary }),
      (error: unknown) => ({ error: userFacing(error).message }),
    )
    .then((outcome) => send(outcome, () => process.exit(0)));
});
