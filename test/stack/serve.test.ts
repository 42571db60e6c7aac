import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run, sql } from '../../dist/services/index.js';
import { installClients } from '../../dist/stack/clients.js';
import { expectOneVersionAnAnswer } from '../server/commits.ts';
import { fillLake, forecastFrom, NOW, startServer, timeOf } from '../server/served.ts';
import { tempFolder } from '../support/folders.ts';
import { start, succeeds } from '../support/gridlake.ts';
import { newHdfsLake } from './stack.ts';

test("Electricity Maps' SDK and Prometheus' parser read the commands' figures from a lake on HDFS", async () => {
  const [lake, folder] = [newHdfsLake(), tempFolder()];
  await fillLake(lake);
  await run({ lake, out: folder, ingest: false });
  const server = await startServer(folder, ['--lake', lake], { GRIDLAKE_TOKEN: 'secret' });
  const args = [
    join(import.meta.dirname, 'clients.py'),
    server.url,
    'secret',
    timeOf(NOW - 40),
    timeOf(NOW - 13),
  ];
  const { stdout } = await succeeds(
    start('python3', args, { env: { PYTHONPATH: await installClients() } }).ended,
  );
  const read = JSON.parse(stdout);

  const forecast = await forecastFrom(lake, NOW, { hours: 48 });
  const rows = await sql('SELECT datetime, carbon_intensity_lifecycle AS value FROM electricity ORDER BY 1', {
    lake,
    zone: 'DE',
  });
  const stored = rows.map(({ datetime, value }) => ({
    datetime: datetime.toJSON(),
    carbonIntensity: Math.round(value),
  }));
  expect(read).toMatchObject({
    latest: forecast.slice(0, 1),
    forecast,
    range: stored.slice(NOW - 40, NOW - 13),
    refusals: [401, 404, 503],
  });
  expect(read.history).toHaveLength(24);
  expect(read.history).toEqual(expect.arrayContaining([...stored.slice(NOW - 23), forecast[0]]));
  expect(read.metrics).toEqual(
    expect.arrayContaining([
      [
        'grid_intensity_carbon_average',
        expect.objectContaining({ location: 'DE' }),
        forecast[0].carbonIntensity,
        'gauge',
      ],
      ['gridlake_newest_hour_age_seconds', { location: 'FR' }, expect.closeTo(74.4 * 3600, -3), 'gauge'],
      ['gridlake_last_run_success', {}, 1, 'gauge'],
    ]),
  );
});

test('on HDFS too, no request fails or mixes two versions', () => expectOneVersionAnAnswer(newHdfsLake()));
