import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ingest, run } from '../../dist/services/index.js';
import { readGrid } from '../../dist/services/lake/grid.js';
import { tempFolder } from '../support/folders.js';
import { hour, hourly, plant, plants } from './inputs.js';
import { fileWith, lakeOf, refusalOf, TestLake } from './lake.js';

const csv = (...lines) => `${lines.join('\n')}\n`;
const figures = async (lake) =>
  (await lake.rows()).map((row) => [
    new Date(row.datetime).toISOString().slice(11, 16),
    row.carbon_intensity,
    row.carbon_intensity_lifecycle,
  ]);
const basisOf = async (lake) => JSON.stringify(await lake.manifest()).match(/"basis":"([\w-]+)"/)[1];

const TRACE = csv('timestamp,carbon_intensity', '2024-06-01 05:00,100', '2024-06-01 06:00,200');
const SETTLED = { as: 'NL', factor: 'direct', unit: 'g/kWh', tz: 'UTC' };
const point = (more = {}) => ({ datetime: '2024-06-01T05:00:00.000Z', carbonIntensity: 300, ...more });
const half = (from, to, actual) => `2023-01-31T${from}Z,2023-01-31T${to}Z,89,${actual},low`;

test.each([
  [
    "NESO's API with a false 0",
    csv('from,to,forecast,actual,index', half('01:00', '01:30', 0), half('01:30', '02:00', 80)),
    { as: 'GB' },
    'neso',
    [['01:00', 80, null]],
  ],
  [
    "NESO's download",
    csv(
      'Datetime (UTC), Actual Carbon Intensity (gCO2/kWh), Forecast Carbon Intensity (gCO2/kWh), Index',
      '2024-06-01T05:00Z,100,1,low',
      '2024-06-01T05:30Z,110,1,low',
    ),
    { as: 'GB' },
    'neso',
    [['05:00', 105, null]],
  ],
  [
    'a mix with shares in megawatts',
    csv(
      'DATETIME,CARBON_INTENSITY,LOW_CARBON,RENEWABLE,LOW_CARBON_perc',
      '2024-06-01T05:00:00,90,9000,7000,61',
    ),
    SETTLED,
    'own',
    [['05:00', 90, null]],
  ],
  [
    'history',
    JSON.stringify({ zone: 'DE', history: [point()] }),
    {},
    'electricity-maps',
    [['05:00', null, 300]],
  ],
  [
    'a direct past-range',
    JSON.stringify({ zone: 'DE', data: [point({ emissionFactorType: 'direct' })] }),
    {},
    'electricity-maps',
    [['05:00', 300, null]],
  ],
  [
    'latest, not traced',
    JSON.stringify(point({ zone: 'DE', flowTraced: false })),
    {},
    'own',
    [['05:00', null, 300]],
  ],
  [
    'life-cycle alone, with a zone',
    csv('datetime,zone,carbon_intensity_lifecycle', '2024-06-01 05:00,PT,7'),
    {},
    'own',
    [['05:00', null, 7]],
  ],
  [
    'bare names',
    csv('datetime,zone,carbon_intensity', '2024-06-01 05:00,PT,7'),
    {},
    'own',
    [['05:00', 7, null]],
  ],
  [
    'a bare name that the user calls life-cycle',
    csv('datetime,zone,carbon_intensity', '2024-06-01T05:00Z,PT,7'),
    { factor: 'lifecycle', unit: 'g/kWh' },
    'own',
    [['05:00', null, 7]],
  ],
  [
    'a unit and ends in the names',
    csv('period_end_utc,direct intensity (kgCO2e/kWh)', '2024-06-01 05:00,0.25'),
    { as: 'NL' },
    'own',
    [['04:00', 250, null]],
  ],
  [
    'named columns in pounds',
    csv('when,DE,FR', '2024-06-01 05:00,1000,5'),
    { ...SETTLED, timeColumn: 'when', intensityColumn: 'de', unit: 'lb/MWh' },
    'own',
    [['05:00', 453.59237, null]],
  ],
  [
    'a repeated hour, newest first',
    csv('time,intensity', '2024-10-27 03:00,3', '2024-10-27 02:00,2', '2024-10-27 02:00,1'),
    { ...SETTLED, tz: 'Europe/Rome' },
    'own',
    [
      ['00:00', 1, null],
      ['01:00', 2, null],
      ['02:00', 3, null],
    ],
  ],
])('reads %s', async (_, content, options, basis, expected) => {
  const lake = await lakeOf(content, options);
  expect(await figures(lake)).toEqual(expected);
  expect(await basisOf(lake)).toBe(basis);
});

test.each([
  [TRACE, {}, /with --as, --factor, --unit, --tz. .*"timestamp", "carbon_intensity"$/],
  [TRACE, { ...SETTLED, tz: undefined }, /no offset[^]*--tz UTC/],
  [TRACE.replace('06-01 06', '03-31 02'), { ...SETTLED, tz: 'Europe/Rome' }, /never showed/],
  [`${TRACE.replace('05:00', '01:00')}2024-06-01 24:00,300\n`, SETTLED, /--stamp end/],
  [TRACE.replace('carbon', 'forecast'), SETTLED, /forecasts/],
  [TRACE.replace('carbon_intensity', 'value'), SETTLED, /--intensity-column.*"timestamp", "value"/],
  [JSON.stringify({ zone: 'DE', forecast: [point()] }), {}, /forecasts/],
  [JSON.stringify(point({ zone: 'DE', temporalGranularity: 'daily' })), {}, /"daily" data/],
  [JSON.stringify({ zone: 'DE', history: [point()] }).slice(0, -2), {}, /cut short/],
])('refuses doubtful table %#', async (content, options, message) => {
  expect(await refusalOf(content, options)).toMatch(message);
});

test('refuses a unit that is not known', async () => {
  const call = { ...SETTLED, unit: 'oz', lake: new TestLake().folder, sources: [fileWith(TRACE)] };
  await expect(ingest(call)).rejects.toThrow(/unit.* cannot be 'oz'/);
});

test("a table is passed over without --as, and never continues a publisher's series", async () => {
  const folder = tempFolder({ 'trace.csv': TRACE, 'hours.csv': hourly(hour(5, 1, { zone: 'NL' })) });
  const lake = new TestLake();
  await lake.ingest(folder);
  expect(lake.notices.join()).toMatch(/Passed over.*trace.csv.*--as/);
  expect((await lake.refusal(join(folder, 'trace.csv'), SETTLED)).message).toContain('--as NL-OWN');
});

test('other flags read a source again, and a copy of the lake keeps the basis', async () => {
  const [lake, copy, file] = [new TestLake(), new TestLake(), fileWith(TRACE)];
  await lake.ingest(file, SETTLED);
  expect(await lake.ingest(file, SETTLED)).toMatchObject({ filesUnchanged: 1 });
  expect(await lake.ingest(file, { ...SETTLED, unit: 'lb/MWh' })).toMatchObject({ filesRead: 1 });
  await copy.ingest(join(lake.folder, 'electricity', 'csv'));
  expect(await basisOf(copy)).toBe('own');
});

test('the report and the questions speak of life-cycle intensity alone, and of overestimates', async () => {
  const { folder: lake } = await lakeOf(TRACE, { ...SETTLED, factor: 'lifecycle' });
  const out = tempFolder();
  await run({ lake, out, sources: [fileWith(plants(plant('A'), plant('B', { estimate: 5000 })))] });
  const page = readFileSync(join(out, 'report.html'), 'utf8');
  expect(page).toMatch(/no direct intensity for NL.*--factor lifecycle/);
  expect(page).toMatch(/1 plant \(in PT\) exceeds.*5,000 GWh/);
  expect(page).not.toContain('electricitymaps.com');
  await expect(readGrid({ lake, zones: ['NL'] })).rejects.toThrow('--factor lifecycle');
});
