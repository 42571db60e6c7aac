import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test, vi } from 'vitest';
import { runTasks, shareTasks } from '../../dist/services/base/threads.js';
import { tempFolder } from '../support/folders.ts';

vi.stubEnv('GRIDLAKE_THREADS', '2');

/** The main thread waits in its first task until the helper has taken one, which does `onHelper`. */
function share(onHelper) {
  const folder = tempFolder({
    'task.mjs': `export const task = { async run({ n, taken }) {
      Atomics.store(taken, 0, 1); Atomics.notify(taken, 0); ${onHelper} } };`,
  });
  const taken = new Int32Array(new SharedArrayBuffer(4));
  const run = async ({ n }) => (Atomics.wait(taken, 0, 0, 60_000), n);
  const task = { module: pathToFileURL(join(folder, 'task.mjs')).href, name: 'task', run };
  return shareTasks(
    task,
    [1, 2, 3, 4].map((n) => ({ n, taken })),
  );
}

test('outputs keep the order of the inputs, wherever they were made', async () => {
  const outputs = await share('return -n;');
  expect([outputs.map(Math.abs), Math.min(...outputs) < 0]).toEqual([[1, 2, 3, 4], true]);
});

test("a helper's failure is the caller's", () =>
  expect(share('throw new Error("no");')).rejects.toThrow('no'));

test('what a crashed helper had taken is done again', async () =>
  expect(await share('process.exit(1);')).toEqual([1, 2, 3, 4]));

test('a task that is stopped fails with the reason, and frees its thread', async () => {
  const folder = tempFolder({
    'task.mjs': `export const task = { async run(began) {
      if (began) { Atomics.store(began, 0, 1); Atomics.wait(began, 0, 1); } return 'done'; } };`,
  });
  const task = { module: pathToFileURL(join(folder, 'task.mjs')).href, name: 'task' };
  const [stop, flags] = [new AbortController(), [0, 1].map(() => new Int32Array(new SharedArrayBuffer(4)))];
  const running = runTasks(task, flags, { inline: false, stop: stop.signal });
  await vi.waitUntil(() => flags.every((began) => Atomics.load(began, 0) === 1), 60_000);
  stop.abort(new Error('too late'));
  await expect(running).rejects.toThrow('too late');
  expect(await runTasks(task, [null], { inline: false })).toEqual(['done']);
});
