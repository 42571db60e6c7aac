import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { parseHdfsAddress } from '../../dist/services/hdfs/address.js';
import { WebHdfs } from '../../dist/services/hdfs/webhdfs.js';
import { silentReporter } from '../../dist/services/runtime/reporter.js';
import { ROOT, succeeds } from '../support/gridlake.ts';
import { twoHours } from '../support/inputs.ts';
import { newDeployment } from './deployment.ts';
import { stack } from './stack.ts';

const { services, data, hdfs, startService, panels } = newDeployment();

/** Starts the scheduler, checks its health after its first run, and stops it. Returns that run's log line. */
async function scheduleOnce() {
  const { child, output, ended } = startService('scheduler');
  onTestFinished(() => child.kill('SIGKILL'));
  const line = await vi.waitUntil(
    () => /.*"run_(finished|failed)".*\n/.exec(output.stdout)?.[0] ?? child.exitCode !== null,
    { timeout: 240_000, interval: 200 },
  );
  expect(line, output.stderr).toContain('run_finished');
  await succeeds(startService('scheduler', services.scheduler.healthcheck.test.slice(1)).ended);
  child.kill('SIGTERM');
  await succeeds(ended);
  return JSON.parse(line);
}

async function sparkJobs() {
  const list = async (path) => (await fetch(`${stack.STACK_SPARK_UI}/api/v1/applications${path}`)).json();
  return Math.max(-1, ...(await list(`/${(await list(''))[0].id}/jobs`)).map(({ jobId }) => jobId));
}

test('with no data, the services fill every panel from the marked sample, on Spark', async () => {
  const before = await sparkJobs();
  await succeeds(startService('mongo-users').ended);
  expect(await scheduleOnce()).toMatchObject({ generated: true });
  expect(await sparkJobs()).toBeGreaterThan(before);
  await succeeds(startService('first-bench').ended);

  for (const file of readdirSync(`${ROOT}grafana/dashboards`)) {
    const answers = await panels(file.replace('.json', ''));
    expect(answers.Data).toEqual([{ origin: 'sample' }]);
    for (const [title, rows] of Object.entries(answers)) expect(rows, title).not.toEqual([]);
  }
});

test('files in ./data and the landing folder then replace the sample whole', async () => {
  writeFileSync(join(data, 'it.csv'), twoHours('IT', 200));
  const landing = parseHdfsAddress(`${hdfs}/landing/parquet`);
  await new WebHdfs(landing, silentReporter).create(`${landing.path}/SE`, () =>
    Buffer.from(twoHours('SE', 20)),
  );

  expect(await scheduleOnce()).toMatchObject({ generated: false });
  expect(await panels('yearly')).toMatchObject({
    Data: [{ origin: 'real' }],
    'Mean carbon intensity': [
      { zone: 'IT', avg_carbon_intensity: 200 },
      { zone: 'SE', avg_carbon_intensity: 20 },
    ],
  });
  expect((await panels('plants')).Countries).toEqual([]);
  expect((await panels('pipeline'))['Size by format']).toEqual([]);
});
