import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { tempFolder } from '../../support/folders.ts';
import { BLOCK, gridlake } from '../../support/gridlake.ts';
import { twoHours } from '../../support/inputs.ts';
import { NEW_YEAR_ONLY, startScheduler } from '../../support/scheduler.ts';
import { testWithSignals } from '../../support/systems.ts';

const scheduler = (files, args) =>
  startScheduler(tempFolder({ 'in/it.csv': twoHours('IT', 200), ...files }), ['in', ...args]);

/** A job that keeps its process's main thread busy for as long as the file `busy` is there. */
const BUSY_JOB = {
  busy: '',
  'gridlake.config.json': '{ "jobs": ["job.ts"] }',
  'job.ts': `import fs from 'node:fs';
    export default { name: 'busy', columns: { n: 'int' }, rdd() { console.log('spinning'); while (fs.existsSync('busy')) ${BLOCK}; return []; } };`,
};

testWithSignals('it runs at the start, is healthy, and stops cleanly', async () => {
  const { until, health, stop, log } = scheduler({}, ['--cron', NEW_YEAR_ONLY, '--tz', 'Europe/Rome']);
  await until('run_finished');
  expect(await health()).toBe(0);
  expect(await stop()).toMatchObject({ code: 0, stderr: '' });
  expect(log().filter(({ event }) => event !== 'notice')).toMatchObject([
    { event: 'started', tz: 'Europe/Rome' },
    { event: 'run_started', trigger: 'start' },
    { event: 'run_finished', ingest: { hoursAdded: 2 }, next: expect.stringMatching(/-12-31T23:00:00/) },
    { event: 'stopping' },
    { event: 'stopped' },
  ]);
  expect(await health()).toBe(1);
});

test('a busy run misses no tick, and is followed by the next run, never overlapped', async () => {
  const { folder, until, events, log, stop } = scheduler(BUSY_JOB, ['--cron', '* * * * * *']);
  await vi.waitFor(
    () => expect(events('notice').map(({ message }) => message)).toContain('spinning'),
    90_000,
  );
  await until('tick', events('tick').length + 3);
  expect(events('run_started')).toHaveLength(1);
  rmSync(join(folder, 'busy'));
  await until('run_finished', 2);
  await stop();
  const runs = log().filter(({ event }) => event.startsWith('run_'));
  expect(runs.map(({ event }) => event).join(' ')).toMatch(/^(run_started run_finished ?)+$/);
});

test('a failed run is recorded and retried with growing pauses, until the input is mended', async () => {
  const { folder, until, events, health, runs, stop } = scheduler(
    { 'in/it.csv': twoHours('IT', 200).replace('210', 'x') },
    ['--cron', NEW_YEAR_ONLY],
  );
  await until('run_failed', 3);
  await vi.waitFor(async () => expect(await health()).toBe(1), 30_000);
  writeFileSync(join(folder, 'in/it.csv'), twoHours('IT', 200));
  await until('run_finished');
  await vi.waitFor(async () => expect(await health()).toBe(0), 30_000);
  await stop();
  expect(
    events('run_failed')
      .slice(0, 3)
      .map((failure) => failure.retryInSeconds),
  ).toEqual([2, 4, 8]);
  expect((await runs()).slice(0, 2)).toMatchObject([
    { outcome: 'ok', rows: 2 },
    { outcome: 'failed', error: expect.stringContaining('line 3') },
  ]);
});

testWithSignals('a run that will not end is cut off by SIGTERM, and recorded', async () => {
  const { events, stop, runs } = scheduler(BUSY_JOB, ['--cron', NEW_YEAR_ONLY]);
  await vi.waitFor(
    () => expect(events('notice').map(({ message }) => message)).toContain('spinning'),
    90_000,
  );
  expect((await stop()).code).toBe(0);
  expect(await runs()).toMatchObject([
    { outcome: 'failed', error: 'the run was cut off: the scheduler was stopped' },
  ]);
});

test('a hung run is stopped at its limit, and health fails until a run succeeds', async () => {
  const { folder, until, events, health, runs, stop } = scheduler(BUSY_JOB, [
    '--cron',
    NEW_YEAR_ONLY,
    '--timeout',
    '8',
  ]);
  await until('run_failed');
  expect(events('run_failed')[0].error).toContain('timed out after 8 s');
  expect((await gridlake(folder, ['schedule', '--health'])).stderr).toContain('no run has succeeded');
  rmSync(join(folder, 'busy'));
  await until('run_finished');
  expect(await health()).toBe(0);
  const { successDueBy } = JSON.parse(readFileSync(join(folder, 'results/.scheduler.json'), 'utf8'));
  expect(successDueBy).toBe(Date.parse(events('run_finished')[0].next) + 8000);
  await stop();
  expect((await runs()).at(-1)).toMatchObject({
    outcome: 'failed',
    error: expect.stringContaining('timed out'),
  });
});

test('it fails when its log pipe closes', async () => {
  const { child, until, ended, health } = scheduler({}, ['--cron', '* * * * * *']);
  await until('started');
  child.stdout.destroy();
  expect(await ended).toMatchObject({ code: 1, stderr: expect.stringContaining('log cannot be written') });
  expect(await health()).toBe(1);
});

testWithSignals('SIGTERM stops it while another writer holds the lake', async () => {
  const { folder, events, stop } = scheduler({ 'lake/_lock-elsewher-1-0': '' }, ['--cron', NEW_YEAR_ONLY]);
  const heartbeat = setInterval(() => writeFileSync(join(folder, 'lake/_lock-elsewher-1-0'), ''), 1000);
  onTestFinished(() => clearInterval(heartbeat));
  await vi.waitFor(() => expect(events('notice')[0].message).toContain('Waiting'), 90_000);
  expect((await stop()).code).toBe(0);
  expect(events('notice').at(-1).message).toBe('there was no time to record the run');
});

test.each([
  [[], 'give --cron'],
  [['--cron', 'hourly'], 'not a cron expression'],
  [['--cron', '* * * * *', '--tz', 'Rome'], 'not a time zone'],
])('schedule %j is a wrong call', async (args, message) => {
  expect(await gridlake(tempFolder(), ['schedule', ...args])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(message),
  });
});
