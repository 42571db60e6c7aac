import { join } from 'node:path';
import { expect, onTestFinished, vi } from 'vitest';
import { status } from '../../dist/services/index.js';
import { gridlake, MAIN, start } from './gridlake.ts';

export const NEW_YEAR_ONLY = '0 0 1 1 *';

/** Starts `gridlake schedule` in a folder, for as long as the test lasts. */
export function startScheduler(folder, args, env = {}) {
  const { child, output, ended } = start(process.execPath, [MAIN, 'schedule', ...args], { cwd: folder, env });
  onTestFinished(() => child.kill('SIGKILL'));
  const log = () =>
    output.stdout
      .split('\n')
      .slice(0, -1)
      .map((line) => JSON.parse(line));
  const events = (name) => log().filter(({ event }) => event === name);
  return {
    folder,
    child,
    ended,
    log,
    events,
    until: (name, count = 1) =>
      vi.waitFor(() => expect(events(name).length).toBeGreaterThanOrEqual(count), 90_000),
    health: async () => (await gridlake(folder, ['schedule', '--health'])).code,
    runs: async () => (await status({ lake: join(folder, 'lake') })).runs,
    stop: () => (child.kill('SIGTERM'), ended),
  };
}
