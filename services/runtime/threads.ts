import { availableParallelism } from 'node:os';
import { setFlagsFromString } from 'node:v8';
import type { Piscina } from 'piscina';
import { mapConcurrently } from './concurrency.js';
import { codeOf, GridlakeError, messageOf } from './errors.js';
import type { Call, Reply } from './thread-entry.js';

/** A function that any thread can run, because it is found again by its module and exported name. */
export interface Task<Input, Output> {
  module: string;
  name: string;
  run: (input: Input) => Promise<Output>;
}

export interface TaskOptions {
  /** Stay on this thread: starting workers costs more than small inputs take. */
  inline: boolean;
  /** Told how many inputs are finished, from 0 up. */
  onProgress?: (done: number) => void;
}

const ATTEMPTS = 3;

export function threadCount(): number {
  const given = process.env.GRIDLAKE_THREADS;
  if (!given) return availableParallelism();
  if (/^[1-9]\d*$/.test(given)) return Number(given);
  throw new GridlakeError(`GRIDLAKE_THREADS is "${given}"`, {
    fix: 'set it to a whole number of 1 or more',
    exitCode: 2,
  });
}

let pool: Promise<Piscina<Call, Reply>> | undefined;

async function startPool(): Promise<Piscina<Call, Reply>> {
  const { Piscina } = await import('piscina');
  // A new thread's young generation starts at 1 MB, and row objects would fill that thousands of times a second.
  setFlagsFromString('--min-semi-space-size=16');
  const started = new Piscina<Call, Reply>({
    filename: new URL('./thread-entry.js', import.meta.url).href,
    minThreads: 0,
    maxThreads: threadCount(),
    idleTimeout: 1000,
    atomics: 'disabled',
    recordTiming: false,
  });
  // A worker that dies between tasks has lost nothing, and the pool replaces it.
  return started.on('error', () => {});
}

export const outOfMemory = (): GridlakeError =>
  new GridlakeError('the work ran out of memory', {
    fix:
      'hold fewer rows at once (reduceByKey for groupByKey, take for collect, persist("disk") for cache), ' +
      'or allow more with NODE_OPTIONS=--max-old-space-size=8192',
  });

async function callWorker(call: Call): Promise<Reply> {
  const workers = await (pool ??= startPool());
  for (let attempt = 1; ; attempt++) {
    try {
      return await workers.run(call);
    } catch (error) {
      if (codeOf(error) === 'ERR_WORKER_OUT_OF_MEMORY') throw outOfMemory();
      if (attempt < ATTEMPTS) continue;
      throw new GridlakeError(`a worker thread crashed ${ATTEMPTS} times on one task: ${messageOf(error)}`);
    }
  }
}

/** Throws what the task threw. */
export function outputOf<Output>(reply: Reply): Output {
  if ('output' in reply) return reply.output as Output;
  if ('reason' in reply) throw new GridlakeError(reply.reason, reply.details);
  throw Object.assign(new Error(reply.message), { stack: reply.stack, code: reply.code });
}

/** Runs the task on each input, on every core. A crashed worker's task is run again. */
export function runTasks<Input, Output>(
  task: Task<Input, Output>,
  inputs: readonly Input[],
  { inline, onProgress }: TaskOptions,
): Promise<Output[]> {
  let done = 0;
  if (inputs.length > 0) onProgress?.(0);
  // One more than the threads, so that none waits for the main thread to hand over the next input.
  return mapConcurrently(inputs, inline ? 1 : threadCount() + 1, async (input) => {
    const output = inline
      ? await task.run(input)
      : outputOf<Output>(await callWorker({ module: task.module, name: task.name, input }));
    onProgress?.(++done);
    return output;
  });
}
