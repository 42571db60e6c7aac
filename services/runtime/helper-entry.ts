import { parentPort, workerData } from 'node:worker_threads';
import type { Share } from './shared-tasks.js';
import answer from './thread-entry.js';

const module = workerData as string;

async function help({ name, inputs, next }: Share): Promise<void> {
  for (let index; (index = Atomics.add(next, 0, 1)) < inputs.length;)
    parentPort!.postMessage([index, await answer({ module, name, input: inputs[index] })]);
}

await import(module);
parentPort!.on('message', (share: Share) => void help(share));
