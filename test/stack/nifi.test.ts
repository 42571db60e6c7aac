// The committed flow on NiFi's own processors, with no NiFi server. stack/RunFlow.java has the stand-ins.
import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { basename, join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { ingest, query } from '../../dist/services/index.js';
import { runFlow } from '../../dist/stack/nifi.js';
import { tempFolder } from '../support/folders.ts';
import { ROOT } from '../support/gridlake.ts';
import { twoHours } from '../support/inputs.ts';
import { realData, realHourlyFiles } from '../support/real-data.ts';
import { expectSameRows, readSimpleCsv } from '../support/rows.ts';

const isReal = Boolean(process.env.GRIDLAKE_TEST_DATA);
const YEARS = [2021, 2022, 2023, 2024];
const filesOf = (zone) =>
  Object.fromEntries(
    realHourlyFiles(zone).map((path, index) => [
      basename(path),
      isReal ? readFileSync(path) : twoHours(zone, YEARS[index] - 1800, `${YEARS[index]}-03-14`),
    ]),
  );
const expected = isReal
  ? readSimpleCsv(realData('expected/query1_yearly.csv')).filter(({ zone }) => ['IT', 'SE'].includes(zone))
  : ['IT', 'SE'].flatMap((zone) => YEARS.map((year) => ({ zone, year, avg_carbon_intensity: year - 1800 })));

async function expectQuery1(lake) {
  const rows = await query('query1_yearly', { lake });
  if (isReal) expectSameRows(rows, expected);
  else expect(rows).toMatchObject(expected);
}

const mirrored = filesOf('SE');
const requests = [];
const mirror = createServer(({ url }, response) => {
  requests.push(url);
  const file = mirrored[/^\/files\/(.*)\?token=secret$/.exec(url)?.[1]];
  response.writeHead(file ? 200 : 404).end(file);
});
afterAll(() => mirror.close().closeAllConnections());
const mirrorUrl = () => `http://127.0.0.1:${mirror.address().port}/files/?token=secret`;

const land = (data, landing, GRIDLAKE_MIRROR, more = {}) =>
  runFlow(
    join(ROOT, 'nifi-flows/gridlake.json'),
    { 'data.folder': data, 'landing.folder': landing, ...more },
    { GRIDLAKE_MIRROR },
  );
const take = (lake, ...inboxes) => ingest({ lake, inboxes, skipBad: true, mirror: mirrorUrl() });

const landing = tempFolder();
let stoodIn;
beforeAll(async () => {
  await once(mirror.listen(0, '127.0.0.1'), 'listening');
  stoodIn = await land(tempFolder({ ...filesOf('IT'), 'notes.txt': 'Not data' }), landing, mirrorUrl());
}, 600_000);

test('only what Maven does not serve is stood in for', () => {
  expect(stoodIn).toBe('DeleteHDFS\nParquetRecordSetWriter\nPutHDFS\nUpdateAttribute\n');
});

test('the mirror is asked only for what the folder lacks', () => {
  expect(requests).toEqual(Object.keys(mirrored).map((name) => `/files/${name}?token=secret`));
});

test.each(['csv', 'avro'])(
  'Italy from the folder and Sweden from the mirror give Query 1 as %s',
  async (format) => {
    const lake = tempFolder();
    expect(await take(lake, join(landing, format))).toMatchObject({ filesRead: 8, refused: [] });
    await expectQuery1(lake);
  },
);

test.each([['data', 'landed'], ['landed', 'data'], ['data landed']])(
  'the same files in both inboxes do not clash: %s first',
  async (...steps) => {
    const inboxes = { data: tempFolder({ ...filesOf('IT'), ...mirrored }), landed: join(landing, 'parquet') };
    const lake = tempFolder();
    const seen = [];
    for (const step of steps) {
      seen.push(...step.split(' ').map((name) => inboxes[name]));
      expect(await take(lake, ...seen)).toMatchObject({ hoursRevised: 0, refused: [] });
    }
    expect(await take(lake, ...seen)).toMatchObject({ filesRead: 0, filesUnchanged: 16, refused: [] });
    await expectQuery1(lake);
  },
);

test('each failure is refused by the ingest with its reason, until the file lands', async () => {
  const good = (zone) => twoHours(zone, 300);
  const data = tempFolder({
    'AT_2024_hourly.csv': good('AT'),
    'BE_2024_hourly.csv': good('BE').slice(0, -20),
    'CH_2024_hourly.csv': good('CH').replace('290', 'many'),
  });
  const [landing, lake] = [tempFolder(), tempFolder()];
  const inbox = join(landing, 'parquet');
  await land(data, landing, mirrorUrl(), { countries: 'DE\nnowhere', years: '2024' });
  const { refused, hoursAdded } = await take(lake, inbox);
  expect(hoursAdded).toBe(2);
  expect(refused.map(({ message }) => message.split('\n')[0])).toEqual(
    [
      /NiFi could not land BE_2024_hourly.csv: .*a row of another length/,
      /NiFi could not land CH_2024_hourly.csv: .*text in place of a number/,
      /NiFi could not land DE_2024_hourly.csv: the mirror gave 404\.?$/,
      /NiFi could not land mirror: a line of the parameter countries/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );

  for (const zone of ['BE', 'CH', 'DE']) writeFileSync(join(data, `${zone}_2024_hourly.csv`), good(zone));
  // With no mirror, the flow has no address to ask.
  await land(data, landing, '');
  expect(readdirSync(inbox)).toEqual(['AT', 'BE', 'CH', 'DE'].map((zone) => `${zone}_2024_hourly.parquet`));
  expect(await take(lake, inbox)).toMatchObject({ hoursAdded: 6, hoursRevised: 0, refused: [] });
});
