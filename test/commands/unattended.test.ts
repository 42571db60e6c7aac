import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { query, status } from '../../dist/services/index.js';
import { DAY } from '../feeds/following/following.ts';
import { folderState } from '../support/folders.ts';
import { MAIN, start, succeeds } from '../support/gridlake.ts';
import { twoHours } from '../support/inputs.ts';
import { NEW_YEAR_ONLY, startScheduler } from '../support/scheduler.ts';
import { testWithSignals } from '../support/systems.ts';
import { project } from './feed-project.ts';

test('a publisher that never answers keeps no other waiting', async () => {
  const intercept = (request) => request.url.startsWith('/public_power');
  const { folder, env, zones } = await project(Date.now(), { intercept });
  startScheduler(
    folder,
    ['production:DE', 'production:FR', 'neso:GB:2024-03-14', '--cron', NEW_YEAR_ONLY],
    env,
  );
  await vi.waitFor(async () => expect(await zones()).toEqual(['GB']), 50_000);
});

test('a job finishes on its version while every try is cut across by a commit to its own zone', async () => {
  const { add, file, lake, folder } = await project();
  await add('it.csv', twoHours('IT', 200));
  const job = file(
    'job.mjs',
    `import { execFileSync } from 'node:child_process';
    import { writeFileSync } from 'node:fs';
    const next = ${JSON.stringify(join(folder, 'next.csv'))};
    export default { name: 'slow', columns: { total: 'double' }, async dataframe(lake) {
      const total = async () => (await lake.electricity().collect()).reduce((sum, row) => sum + row.carbon_intensity, 0);
      const before = await total();
      writeFileSync(next, 'datetime,zone,carbon_intensity\\n2024-03-14 00:00,IT,' + Math.random());
      execFileSync(process.execPath, [${JSON.stringify(MAIN)}, 'ingest', next, '--lake', ${JSON.stringify(lake)}]);
      return [{ total: before + (await total()) }];
    } };`,
  );
  expect(await query(job, { lake })).toEqual([{ total: 800 }]);
  expect((await status({ lake })).version).toBe(3);
});

test('a feed with no new hour for ten days is named in status, at the end of a run and in the log', async () => {
  const { fetch, call, folder, env, server, lake } = await project(Date.now());
  const since = new Date(Date.now() - 12 * DAY).toISOString().slice(0, 10);
  await fetch([`production:IT:${since}..`, 'production:FR:2024-03-14']);
  expect((await status({ lake })).warnings).toEqual([]);
  server.now = Date.now() - 10 * DAY;
  await fetch([`production:DE:${since}..`]);

  const late = /Warning: DE has had no new figure from production:DE for 10 days/;
  const { stdout } = await succeeds(call('status'));
  expect(stdout).toMatch(late);
  expect(stdout).toMatch(/^DE .* 10 days\nFR .*\d\s+\S?\s*\nIT .* [23] h$/m);
  expect((await succeeds(call('run --no-ingest'))).stdout).toMatch(late);
  const { events, until, health } = startScheduler(folder, ['production:DE', '--cron', NEW_YEAR_ONLY], env);
  await until('run_finished');
  expect([events('feed_late'), await health()]).toMatchObject([[{ level: 'warn', zone: 'DE' }], 0]);
});

testWithSignals(
  'a run that is paused at any step of publishing never writes over a newer one',
  { tags: ['faults'] },
  async () => {
    const { add, call, out, lake, folder } = await project();
    await add('it.csv', twoHours('IT', 100));
    const pause = new URL('./pause.js', import.meta.url).href;
    for (const [index, at] of ['_lock-', '.query1_yearly.csv.', '.report.html.'].entries()) {
      await add('it.csv', twoHours('IT', 10 + index));
      const old = start(process.execPath, ['--import', pause, MAIN, 'run', '--no-ingest'], {
        cwd: folder,
        env: { PAUSE_AT: at },
      });
      onTestFinished(() => old.child.kill('SIGKILL'));
      await vi.waitFor(() => expect(old.output.stderr).toContain('paused'), 60_000);
      // As after 60 silent seconds.
      for (const name of readdirSync(lake))
        if (name.startsWith('_lock-')) rmSync(join(lake, name), { recursive: true });
      await add('it.csv', twoHours('IT', 20 + index));
      // The same command, since the provenance records it, and the old run may start again on the new version.
      await succeeds(call('run --no-ingest'));
      const newer = [folderState(out), folderState(join(lake, 'results'))];
      old.child.kill('SIGCONT');
      await old.ended;
      expect([folderState(out), folderState(join(lake, 'results'))]).toEqual(newer);
    }
  },
);
