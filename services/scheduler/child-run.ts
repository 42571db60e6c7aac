import { fork } from 'node:child_process';
import { createInterface } from 'node:readline';
import type { RunMessage, RunOutcome, RunRequest } from './messages.js';

/** Does one run in a child process, which `kill` ends at once. It always resolves. */
export function runInChild(
  request: RunRequest,
  notice: (text: string) => void,
  kill: AbortSignal,
): Promise<RunOutcome> {
  const child = fork(new URL('./run-process.js', import.meta.url), {
    stdio: ['ignore', 'pipe', 'pipe', 'ipc'],
  });
  // What a user's job prints would otherwise break the log's one JSON object a line.
  for (const input of [child.stdout!, child.stderr!]) createInterface({ input }).on('line', notice);
  const stop = (): boolean => child.kill('SIGKILL');
  kill.addEventListener('abort', stop);

  let outcome: RunOutcome | undefined;
  child.on('message', (message: RunMessage) =>
    'notice' in message ? notice(message.notice) : (outcome = message),
  );
  child.send(request, () => {});
  return new Promise<RunOutcome>((resolve) => {
    child.on('error', ({ message }) => resolve({ error: `the run could not be started: ${message}` }));
    child.on('close', (code, signal) => {
      const cause = kill.aborted
        ? 'the scheduler was stopped'
        : `its process ended with ${signal ?? `exit code ${code}`}`;
      resolve(outcome ?? { error: `the run was cut off: ${cause}` });
    });
  }).finally(() => kill.removeEventListener('abort', stop));
}
