// For work so short that starting the pool would be much of it: this thread takes a share, and the helpers pick their
// own inputs, so that none waits for another.
import { Worker } from 'node:worker_threads';
import type { Reply } from './thread-entry.js';
import { outputOf, type Task, threadCount } from './threads.js';

export interface Share {
  name: string;
  inputs: readonly unknown[];
  /** The index of the first input that no thread has taken. */
  next: Int32Array;
}

/** More would mostly start when the work is done. */
const MOST_HELPERS = 7;

const waiting = new Map<string, Worker[]>();

/** Starts the threads for the next `shareTasks` of a module's task, so that they load while this one does. */
export function startHelpers(module: string): Worker[] {
  const start = (): Worker => {
    const worker = new Worker(new URL('./helper-entry.js', import.meta.url), {
      workerData: module,
      execArgv: [],
    });
    // One that fails before it has taken an input loses nothing.
    worker.on('error', () => {}).unref();
    return worker;
  };
  if (!waiting.has(module))
    waiting.set(module, Array.from({ length: Math.min(threadCount() - 1, MOST_HELPERS) }, start));
  return waiting.get(module)!;
}

/** Runs the task on each input. What a crashed helper had taken is done here. */
export async function shareTasks<Input, Output>(
  task: Task<Input, Output>,
  inputs: readonly Input[],
): Promise<Output[]> {
  const helpers = inputs.length > 1 ? startHelpers(task.module) : [];
  if (helpers.length > 0) waiting.delete(task.module);
  const next = new Int32Array(new SharedArrayBuffer(4));
  const replies = new Map<number, Reply>();
  const share: Share = { name: task.name, inputs, next };
  let hasLostOne = false;
  let wake = (): void => {};
  for (const helper of helpers) {
    helper.on('message', ([index, reply]: [number, Reply]) => (replies.set(index, reply), wake()));
    helper.once('exit', () => ((hasLostOne = true), wake())).ref();
    helper.postMessage(share);
  }
  try {
    for (let index; (index = Atomics.add(next, 0, 1)) < inputs.length;)
      replies.set(index, { output: await task.run(inputs[index]!) });
    while (replies.size < inputs.length && !hasLostOne)
      await new Promise<void>((resolve) => (wake = resolve));
  } finally {
    for (const helper of helpers) void helper.terminate();
  }
  const outputs: Output[] = [];
  for (const [index, input] of inputs.entries())
    outputs.push(replies.has(index) ? outputOf<Output>(replies.get(index)!) : await task.run(input));
  return outputs;
}
