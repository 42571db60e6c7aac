import { Console } from 'node:console';
import { parentPort, workerData } from 'node:worker_threads';
import { codeOf, type ErrorDetails, GridlakeError, messageOf } from './errors.js';

// What a user's function prints must not mix with the results.
globalThis.console = new Console(process.stderr);

export interface Call {
  module: string;
  name: string;
  inputs: readonly unknown[];
  /** Where threads share the inputs: the index of the first that none has taken. */
  next?: Int32Array;
}

/** Errors travel as values: cloning drops their class, and a rejection then always means a crash. */
export type Reply =
  | { outputs: Map<number, unknown> }
  | { reason: string; details: ErrorDetails }
  | { message: string; stack?: string; code?: string };

async function answer({ module, name, inputs, next = new Int32Array(1) }: Call): Promise<Reply> {
  try {
    const tasks = (await import(module)) as Record<string, { run(input: unknown): Promise<unknown> }>;
    const outputs = new Map<number, unknown>();
    for (let index; (index = Atomics.add(next, 0, 1)) < inputs.length;)
      outputs.set(index, await tasks[name]!.run(inputs[index]));
    return { outputs };
  } catch (error) {
    if (error instanceof GridlakeError) return { reason: error.reason, details: error.details };
    return { message: messageOf(error), stack: (error as Error | null)?.stack, code: codeOf(error) };
  }
}

async function reply(call: Call): Promise<void> {
  const made = await answer(call);
  // The process may end on the reply, and what was printed must be out by then.
  for (const stream of [process.stdout, process.stderr])
    if (stream.writableLength > 0) await new Promise((resolve) => stream.write('', resolve));
  parentPort!.postMessage(made);
}

parentPort!.on('message', (call: Call) => void reply(call));
// The first call reports a module that cannot be loaded.
import(workerData as string).catch(() => {});
