import { statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runComparison } from '../../dist/services/commands/bench.js';
import { run } from '../../dist/services/index.js';
import { publishRun, withMongo } from '../../dist/services/publish/mongo/mongo.js';
import { publishCollections } from '../../dist/services/publish/publish.js';
import { TIMINGS_COLUMNS, TIMINGS_NAME } from '../../dist/services/report/timings.js';
import { tempFolder } from '../support/folders.ts';
import { gridlake, ROOT, start, succeeds } from '../support/gridlake.ts';
import { hourlyCsv, twoHours } from '../support/inputs.ts';
import { column, deployed, IT, NONE, SE, TWO_ZONES_AND_PLANTS } from './dashboards.ts';
import { newDeployment } from './deployment.ts';

const { folder, options, mongo, panels, alerts } = deployed(TWO_ZONES_AND_PLANTS);

test('the formats, with a second engine beside the first', async () => {
  expect((await panels('pipeline'))['Size by format']).toMatch(/^Not measured/);
  const { timings } = await runComparison({ ...options, runs: 1 });
  const rows = [
    ...timings.map((timing) => ({ ...timing, engine: 'spark', total_median_ms: 1500 })),
    ...timings,
  ];
  await publishCollections(mongo, [{ name: TIMINGS_NAME, columns: TIMINGS_COLUMNS, rows, sha256: '' }], {
    lake: { place: options.lake },
    force: true,
    turn: { number: 1000 },
  });
  const got = await panels('pipeline');
  const medians = got['Median time by format'];
  expect(medians[0].toSorted()).toEqual(['Case', 'avro', 'csv', 'parquet']);
  // Two engines, two queries and two variants.
  expect(column(medians, 'Case').map((name) => name.split(',')[0])).toEqual([
    ...Array(4).fill('spark'),
    ...Array(4).fill(timings[0].engine),
  ]);
  expect(medians[1].slice(1)).toEqual(['1.50 s', '1.50 s', '1.50 s']);
  expect(got['Load and execution'][0]).toEqual([
    'Case',
    'Format',
    'Load',
    'Execution',
    'Total',
    'Timed runs',
  ]);
  expect(column(got['Load and execution'], 'Timed runs')).toEqual(Array(24).fill('1'));
  const size = (zone) => statSync(join(folder, `lake/electricity/parquet/${zone}.parquet`)).size;
  expect(got['Size by format']).toContainEqual([
    'parquet',
    `${((size('IT') + size('SE')) / 1000).toFixed(2)} kB`,
  ]);
  expect(column((await panels('now'))['Basis and credit'], 'Zone')).toEqual([IT, SE]);
});

test('runs that succeed, leave a file out and fail', async () => {
  const lastRun = async () => [
    (await panels('pipeline'))['Last run'][1][0],
    (await alerts())['The last run failed'],
  ];
  expect(await lastRun()).toEqual(['Succeeded', [{ failed: 0 }]]);
  writeFileSync(join(folder, 'in/bad.csv'), hourlyCsv([['no time', 'FR', 1, 1]]));
  await run({ ...options, skipBad: true });
  expect(await lastRun()).toEqual(['Succeeded, but left something out: see below', [{ failed: 0 }]]);
  const failed = {
    start: new Date().toISOString(),
    seconds: 2.5,
    rows: 0,
    outcome: 'failed',
    error: 'no disk',
  };
  await withMongo(mongo, (database) => publishRun(database, failed));
  expect(await lastRun()).toEqual(['Failed: see the error below', [{ failed: 1 }]]);

  const got = await panels('pipeline');
  const time = failed.start.slice(0, 19).replace('T', ' ');
  expect(got['Last 50 runs'].slice(0, 2)).toEqual([
    ['Start', 'Outcome', 'Duration', 'Rows ingested', 'Error', 'Left out'],
    [time, 'failed', '2.5 s', '0', 'no disk', ''],
  ]);
  expect(column(got['Last 50 runs'], 'Left out')).toEqual(['', expect.stringContaining('bad.csv'), '']);
  expect(got['Duration of runs'][0]).toEqual(['Date', 'ok', 'failed']);
  expect(got['Duration of runs'].at(-1)).toEqual([time, NONE, '2.5 s']);
});

test('the format panels fill again when real data replaces the sample', async () => {
  const { mongo, makeUsers, reader, panels } = newDeployment();
  const cwd = tempFolder({ 'IT.csv': twoHours('IT', 200) });
  const env = { GRIDLAKE_MONGO: mongo, GRIDLAKE_MIRROR: 'http://127.0.0.1:1', GRIDLAKE_BENCH_RUNS: '1' };
  async function rowsMeasuredAfter(...args) {
    await succeeds(gridlake(cwd, ['run', ...args], env));
    await succeeds(
      start(process.execPath, [`${ROOT}dist/docker/first-bench.js`, '--once'], { cwd, env }).ended,
    );
    return reader.collection(TIMINGS_NAME).distinct('rows');
  }
  await makeUsers();
  await succeeds(gridlake(cwd, ['sample', 'sample', '--zones', '1']));

  expect(await rowsMeasuredAfter('sample', '--lake', 'lake-sample', '--out', 'results-sample')).toEqual([
    35_064,
  ]);
  expect(await rowsMeasuredAfter('IT.csv')).toEqual([2]);
  expect(column((await panels('pipeline'))['Load and execution'], 'Timed runs')).toHaveLength(12);
});
