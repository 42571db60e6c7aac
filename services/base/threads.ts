import { setFlagsFromString } from 'node:v8';
import { mapConcurrently } from './concurrency.js';
import { codeOf, GridlakeError, messageOf } from './errors.js';
import type { Call } from './thread-entry.js';
import { type CallOptions, callWorker, startWorkers, threadCount } from './thread-pool.js';

export { threadCount };

/** A function that any thread can run, because it is found again by its module and exported name. */
export interface Task<Input, Output> {
  module: string;
  name: string;
  run: (input: Input) => Promise<Output>;
}

export interface TaskOptions extends CallOptions {
  /** Stay on this thread: starting workers costs more than small inputs take. */
  inline: boolean;
  /** Each has a heap of its own, and compiles the code again. */
  mostThreads?: number;
  /** Told how many inputs are finished, from 0 up. */
  onProgress?: (done: number) => void;
}

const ATTEMPTS = 3;

export class WorkerCrash extends GridlakeError {}

export const outOfMemory = (): GridlakeError =>
  new GridlakeError('the work ran out of memory', {
    fix:
      'hold fewer rows at once (reduceByKey for groupByKey, take for collect, persist("disk") for cache), ' +
      'or allow more with NODE_OPTIONS=--max-old-space-size=8192',
  });

/** Throws what the task threw. A crashed worker's call is made again. */
async function outputsOf<Output>(
  call: Call,
  options: CallOptions = {},
  attempt = 1,
): Promise<Map<number, Output>> {
  const reply = await callWorker(call, options).catch(async (error: unknown) => {
    options.stop?.throwIfAborted();
    if (codeOf(error) === 'ERR_WORKER_OUT_OF_MEMORY') throw outOfMemory();
    if (attempt < ATTEMPTS) return { outputs: await outputsOf(call, options, attempt + 1) };
    throw new WorkerCrash(`a worker thread crashed ${ATTEMPTS} times on one task: ${messageOf(error)}`);
  });
  if ('outputs' in reply) return reply.outputs as Map<number, Output>;
  if ('reason' in reply) throw new GridlakeError(reply.reason, reply.details);
  throw Object.assign(new Error(reply.message), { stack: reply.stack, code: reply.code });
}

/** Runs the task on each input, on every core. */
export function runTasks<Input, Output>(
  { module, name, run }: Task<Input, Output>,
  inputs: readonly Input[],
  { inline, mostThreads = Infinity, onProgress, ...options }: TaskOptions,
): Promise<Output[]> {
  // A new thread's young generation starts at 1 MB, which row objects would fill thousands of times a second. Once a
  // flag is set, Node compiles its own modules afresh in each thread, so the short work of `shareTasks` goes without.
  if (!inline && inputs.length > 0) setFlagsFromString('--min-semi-space-size=16');
  let done = 0;
  if (inputs.length > 0) onProgress?.(0);
  return mapConcurrently(inputs, inline ? 1 : Math.min(threadCount(), mostThreads), async (input) => {
    const output = inline
      ? await run(input)
      : (await outputsOf<Output>({ module, name, inputs: [input] }, options)).get(0)!;
    onProgress?.(++done);
    return output;
  });
}

/** More would mostly start when the work is done. */
const helperCount = (): number => Math.min(threadCount() - 1, 7);

/** Lets the workers of the next `shareTasks` load its module meanwhile. */
export const prepareToShare = (module: string): void => startWorkers(helperCount(), module);

/** For work so short that starting a worker is much of it: this thread takes a share, and each picks its own inputs. */
export async function shareTasks<Input, Output>(
  { module, name, run }: Task<Input, Output>,
  inputs: readonly Input[],
): Promise<Output[]> {
  const next = new Int32Array(new SharedArrayBuffer(4));
  const outputs = new Map<number, Output>();
  const help = async (): Promise<void> =>
    (await outputsOf<Output>({ module, name, inputs, next })).forEach((output, index) =>
      outputs.set(index, output),
    );
  async function work(): Promise<void> {
    for (let index; (index = Atomics.add(next, 0, 1)) < inputs.length;)
      outputs.set(index, await run(inputs[index]!));
  }
  const threads = [...Array.from({ length: Math.min(helperCount(), inputs.length - 1) }, () => help), work];
  await mapConcurrently(threads, threads.length, (thread) => thread());
  // What a crashed worker had taken is missing.
  return mapConcurrently(inputs, 1, async (input, index) =>
    outputs.has(index) ? outputs.get(index)! : run(input),
  );
}
