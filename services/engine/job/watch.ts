// A user's job shares the process with gridlake. It must neither end that, nor let it run dry, without a word.
import { AsyncLocalStorage } from 'node:async_hooks';
import { syncBuiltinESMExports } from 'node:module';
import { GridlakeError } from '../../base/errors.js';
import { exit } from '../../base/exit.js';
import { WorkerCrash } from '../../base/threads.js';

interface Watched {
  /** As in "the job clean_hours". */
  job: string;
  fail(error: GridlakeError): void;
}

/** Tells a job's call, from its timers and packages too, from one by the program that uses the library. */
const caller = new AsyncLocalStorage<Watched>();
const underWay: Watched[] = [];

function exitUnlessInJob(code?: Parameters<typeof exit>[0]): never {
  const watched = caller.getStore();
  if (!watched) return exit(code);
  const error = new GridlakeError(`${watched.job} called process.exit(${code ?? ''})`, {
    fix: 'return its rows, or throw an error',
  });
  // The job may catch it.
  watched.fail(error);
  throw error;
}

/** The newest, since earlier ones may be waiting for its result. */
function failNewest(): void {
  const watched = underWay.at(-1)!;
  const error = new GridlakeError(`${watched.job} awaits something that can never happen`, {
    fix: 'look for a promise that is never resolved',
  });
  // Node tells of an empty event loop again only if it was given more to do.
  setImmediate(() => watched.fail(error));
}

/** Fails if the job's code calls `process.exit`, or still waits when the process has nothing left to do. */
export function watchJob<T>(job: string, work: () => Promise<T>): Promise<T> {
  process.exit = exitUnlessInJob;
  syncBuiltinESMExports();
  let watched: Watched;
  return new Promise<T>((resolve, fail) => {
    if (underWay.push((watched = { job, fail })) === 1) process.on('beforeExit', failNewest);
    caller.run(watched, work).then(resolve, fail);
  })
    .catch((error: unknown) => {
      if (!(error instanceof WorkerCrash)) throw error;
      throw new GridlakeError(`in ${job}, ${error.reason}`, { fix: 'see whether it calls process.exit' });
    })
    .finally(() => {
      underWay.splice(underWay.indexOf(watched), 1);
      if (underWay.length === 0) process.off('beforeExit', failNewest);
    });
}
