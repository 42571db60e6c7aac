const GRACE_MS = 1000;
const MOST_GRACES = 10;

/** The real one. Once a user's job has run, `process.exit` may refuse. */
export const exit = process.exit.bind(process);

const drained = (stream: NodeJS.WriteStream): Promise<unknown> =>
  new Promise((resolve) => stream.write('', resolve));

const isUsingFiles = (): boolean => process.getActiveResourcesInfo().some((kind) => kind.startsWith('FSReq'));

/** Ends the process once its output is written, even if a job has left a timer or a connection open. */
export function exitWhenWritten(): void {
  // Once nothing is left to do, Node would spend 20 ms on taking apart memory that the system takes back anyway.
  if (process.listenerCount('beforeExit') === 0) process.once('beforeExit', () => exit());
  let graces = 0;
  setInterval(() => {
    // A job may not have awaited a file that it writes.
    if (isUsingFiles() && ++graces < MOST_GRACES) return;
    void Promise.all([process.stdout, process.stderr].map(drained)).then(() => exit());
  }, GRACE_MS).unref();
}
