// The one kind of thread that does work. A call is posted at once, even to a worker that is still starting, so the main
// thread can take a share of short work without first waiting for its event loop.
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { wrongCall } from './errors.js';
import type { Call, Reply } from './thread-entry.js';

const IDLE_MS = 1000;
const ENTRY = JSON.stringify(new URL('./thread-entry.js', import.meta.url).href);

export function threadCount(): number {
  const given = process.env.GRIDLAKE_THREADS;
  if (!given) return availableParallelism();
  if (/^[1-9]\d*$/.test(given)) return Number(given);
  throw wrongCall(`GRIDLAKE_THREADS is "${given}"`, 'set it to a whole number of 1 or more');
}

const idle = new Map<Worker, NodeJS.Timeout>();
const waiting: (() => void)[] = [];
let busy = 0;

function wake(worker: Worker): Worker {
  clearTimeout(idle.get(worker));
  idle.delete(worker);
  return worker;
}

function rest(worker: Worker, idleMs = IDLE_MS): void {
  worker.unref();
  idle.set(worker, setTimeout(() => void wake(worker).terminate(), idleMs).unref());
}

function start(module: string): Worker {
  // Node refuses a file as the entry under --input-type, and skips the modules of --import for `eval`.
  const entry = new URL(`data:text/javascript,import ${encodeURIComponent(ENTRY)}`);
  const worker = new Worker(entry, { workerData: module });
  // One that dies between calls has lost nothing.
  return worker.on('error', () => wake(worker)).on('exit', () => wake(worker));
}

/** Starts workers that load a module while this thread does something else. */
export function startWorkers(count: number, module: string): void {
  while (busy + idle.size < count) rest(start(module));
}

/** Ends the idle workers now, which gives back all that their work has left in memory. */
export const endIdleWorkers = (): Promise<unknown> =>
  Promise.all([...idle.keys()].map((worker) => wake(worker).terminate()));

export interface CallOptions {
  /** Ends the workers that are still busy, and fails with its reason. */
  stop?: AbortSignal;
  /** How long a worker then waits for more work before it ends. */
  idleMs?: number;
}

function replyOf(worker: Worker, call: Call, { stop, idleMs }: CallOptions): Promise<Reply> {
  return new Promise((resolve, reject) => {
    // One that is inside a system call ends only after that, so it is not waited for.
    const end = (): void => (void worker.terminate(), reject(new Error('it was stopped')));
    stop?.addEventListener('abort', end);
    const exited = (code: number): void => reject(new Error(`it exited with code ${code}`));
    worker.postMessage(call);
    worker.once('error', reject).once('exit', exited);
    worker.once('message', (reply: Reply) => {
      stop?.removeEventListener('abort', end);
      if (!stop?.aborted) rest(worker.off('error', reject).off('exit', exited), idleMs);
      resolve(reply);
    });
    worker.ref();
  });
}

/** Waits for a free thread. It rejects only if the worker crashes, or is stopped. */
export async function callWorker(call: Call, options: CallOptions): Promise<Reply> {
  while (busy >= threadCount()) await new Promise<void>((resolve) => waiting.push(resolve));
  busy++;
  try {
    options.stop?.throwIfAborted();
    // The last to finish, so that one too many comes to its end.
    const rested = [...idle.keys()].at(-1);
    return await replyOf(rested ? wake(rested) : start(call.module), call, options);
  } finally {
    busy--;
    waiting.shift()?.();
  }
}
