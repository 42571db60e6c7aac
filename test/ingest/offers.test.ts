import { expect, test } from 'vitest';
import { run, status } from '../../dist/services/index.js';
import { tempFolder } from '../support/folders.js';
import { hour, hourly } from './inputs.js';
import { fileWith, lakeOf, refusalOf, TestLake } from './lake.js';

const SETTLED = { as: 'DE', factor: 'direct', unit: 'g/kWh', tz: 'UTC' };
const log = (...rows) => `time,intensity,state\n${rows.map((row) => `2024-06-13 0${row}\n`).join('')}`;
const hoursOf = (values) => log(...values.map((value, at) => `${at}:00,${value},ok`));

test.each([
  ['no label', log('5:00,10,', '6:00,20,', '5:00,30,', '6:00,,')],
  ['a label', log('5:00,10,first', '6:00,20,first', '7:00,,first', '5:00,30,revised')],
])('--keep last is offered for revised rows with %s, and a blank revises nothing', async (_, content) => {
  expect(await refusalOf(content, SETTLED)).toMatch(/mean 25.0 g\/kWh\n +gridlake ingest .* --keep last/);
  const lake = await lakeOf(content, { ...SETTLED, keep: 'last' });
  expect((await lake.column('carbon_intensity')).slice(0, 2)).toEqual([30, 20]);
});

test('--keep last does not choose among series', async () => {
  const content = log('5:00,10,North', '5:00,20,South');
  expect(await refusalOf(content, SETTLED)).not.toContain('--keep');
  expect(await refusalOf(content, { ...SETTLED, keep: 'last' })).toContain('--where state=South');
});

test.each([SETTLED, { ...SETTLED, factor: 'lifecycle' }, { as: 'IE' }])(
  'a mean that no grid has is refused with %o, and no command is offered',
  async (options) => {
    const message = await refusalOf(hoursOf([1800, 2200, 1900, 2100, 2000, 2000]), options);
    expect(message).toContain('line 2: its intensities would average 2,000 g/kWh');
    expect(message).not.toContain('gridlake ingest');
  },
);

test('a dirty grid may have single hours that are higher', async () => {
  const values = [1100, 1000, 2400, 1100, 1200, 900];
  expect(await (await lakeOf(hoursOf(values), SETTLED)).column('carbon_intensity')).toEqual(values);
});

test('an answer that fails is not offered, and run offers itself', async () => {
  // Germany's clocks skipped that hour.
  const file = fileWith('time,intensity\n2024-03-31 02:00,10\n2024-03-31 03:00,30\n');
  const options = { ...SETTLED, tz: undefined, lake: new TestLake().folder, out: tempFolder(), api: 'rdd' };
  const { message, details } = await run({ ...options, sources: [file] }).catch((error) => error);
  expect(details.choices).toEqual([
    { label: 'tz UTC: 2 hours from 2024-03-31T02:00:00Z, mean 20.0 g/kWh', options: { tz: 'UTC' } },
  ]);
  expect(message).toMatch(/gridlake run \S+ --as DE .* --tz UTC --api rdd --lake /);
});

test('no command is offered that the lake would refuse', async () => {
  const lake = await lakeOf(hourly(hour(5, 1, { zone: 'DE' })));
  const { message } = await lake.refusal(fileWith(hoursOf([10, 20])), { as: 'DE' });
  expect(message).toContain('a zone has one basis');
  expect(message).not.toContain('gridlake ingest');
});

test("a plain table is the user's own, unless it continues a zone of Electricity Maps", async () => {
  const lake = await lakeOf(hourly(hour(5, 1)));
  await lake.ingest(
    fileWith('datetime,zone,carbon_intensity\n2023-05-20 06:00,PT,2\n2023-05-20 06:00,ES,3\n'),
  );
  expect((await status({ lake: lake.folder })).zones).toMatchObject([
    { zone: 'ES', publisher: 'Own table' },
    { zone: 'PT', publisher: 'Electricity Maps' },
  ]);
});
