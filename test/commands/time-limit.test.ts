import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { ingest, run, status } from '../../dist/services/index.js';
import { tempFolder } from '../support/folders.ts';
import { BLOCK, gridlake, MAIN, start } from '../support/gridlake.ts';
import { twoHours } from '../support/inputs.ts';
import { tcpServer } from '../support/tcp-proxy.ts';

const ENDLESS_JOB = `export default { name: 'endless', columns: { n: 'int' }, rdd() { console.log('pid', process.pid); for (;;) ${BLOCK}; } };`;

async function project(config = {}) {
  const folder = tempFolder({
    'it.csv': twoHours('IT', 200),
    'job.ts': ENDLESS_JOB,
    'gridlake.config.json': JSON.stringify(config),
  });
  const options = {
    mirror: 'http://127.0.0.1:1',
    sources: [join(folder, 'it.csv')],
    lake: join(folder, 'lake'),
    out: join(folder, 'results'),
  };
  await ingest(options);
  return { folder, options };
}

async function expectStopped({ lake }) {
  expect(readdirSync(lake).filter((name) => name.startsWith('_lock'))).toEqual([]);
  expect((await status({ lake })).runs).toMatchObject([
    { outcome: 'failed', error: expect.stringContaining('timed out') },
  ]);
}

test("the config's timeout stops a job that never yields", async () => {
  const { folder, options } = await project({ jobs: ['job.ts'], timeout: 4 });
  expect(await gridlake(folder, ['run', 'it.csv'])).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/Error: the run timed out after 4 s, and was stopped\nFix: .*--timeout/),
  });
  await expectStopped(options);
});

test("the library's timeout stops a run on a Spark that never answers", async () => {
  const { options } = await project();
  const spark = `sc://127.0.0.1:${await tcpServer(() => {})}`;
  await expect(run({ ...options, spark, timeout: 3 })).rejects.toThrow('timed out after 3 s');
  await expectStopped(options);
});

test('a run within its limit gives its summary, its notices and its own errors', async () => {
  const { folder, options } = await project();
  const reporter = { notice: vi.fn(), progress() {} };
  expect((await run({ ...options, reporter, timeout: 600 })).results[0]).toMatchObject({
    name: 'query1_yearly',
    rows: 1,
  });
  expect(reporter.notice).toHaveBeenCalledWith(expect.stringContaining('Skipped plants_by_fuel'));
  expect(await gridlake(folder, ['run', 'it.csv', '--timeout', '600', '--spark', 'nonsense'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('not a Spark Connect address'),
  });
});

test('a busy run does not outlive a command that is killed', async () => {
  const { folder } = await project({ jobs: ['job.ts'] });
  const { child, output } = start(process.execPath, [MAIN, 'run', 'it.csv', '--timeout', '600'], {
    cwd: folder,
  });
  onTestFinished(() => child.kill('SIGKILL'));
  const [, pid] = await vi.waitUntil(() => /pid (\d+)/.exec(output.stderr), 90_000);
  child.kill('SIGKILL');
  await vi.waitFor(() => expect(() => process.kill(Number(pid), 0)).toThrow('ESRCH'), 30_000);
});

test.each(['0', 'soon', '9999999999'])('--timeout %s is a wrong call', async (seconds) => {
  expect(await gridlake(tempFolder(), ['run', '--timeout', seconds])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('number of seconds'),
  });
});
