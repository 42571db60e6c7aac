import { expect, test } from 'vitest';
import { drop, ingest, restore, status } from '../../dist/services/index.js';
import { hour, hourly, workbook } from './inputs.js';
import { fileWith, lakeOf, refusalOf, TestLake } from './lake.js';

const csv = (...lines) => `${lines.join('\n')}\n`;
const PT = { as: 'PT', tz: 'UTC' };
/** Portugal's direct factor for gas. */
const GAS = 382;
const at = (hours) => `2024-06-13 0${hours}:00`;
/** Gas makes a quarter in the first hour, and half in the second. */
const wide = (names = '', first = '', second = first) =>
  csv(`time,Gas,Wind${names}`, `${at(5)},100,300${first}`, `${at(6)},200,200${second}`);
const RIGHT = [GAS / 4, GAS / 2];
const fuelsOf = async (lake) => (await lake.rows('generation')).map(({ fuel, mw }) => `${fuel} ${mw}`);

test('a table of fuels gives figures of production, with its fuels and a basis of its own', async () => {
  const lake = await lakeOf(wide(), PT);
  expect(await lake.rows()).toMatchObject([
    { datetime: new Date('2024-06-13T05:00Z'), zone: 'PT', carbon_intensity: GAS / 4, cfe: 75 },
    { carbon_intensity: GAS / 2, carbon_intensity_lifecycle: (502 + 13) / 2, renewable: 50 },
  ]);
  expect(await fuelsOf(lake)).toEqual(['gas 100', 'wind 300', 'gas 200', 'wind 200']);
  expect(await lake.column('share_pct', 'generation')).toEqual([25, 75, 50, 50]);
  expect((await status({ lake: lake.folder })).zones).toMatchObject([
    { publisher: 'Own table of fuels', basis: expect.stringMatching(/^production/) },
  ]);
});

test.each([
  ['DE-OPEN', 401, "zone's emission factors"],
  ['US-NY-NYIS', 417, "zone's emission factors"],
  ['ZA', 396, 'median'],
])('%s takes its own factors if it has any', async (as, gas, method) => {
  const lake = await lakeOf(wide(), { ...PT, as });
  expect(await lake.column('carbon_intensity')).toEqual([gas / 4, gas / 2]);
  expect((await status({ lake: lake.folder })).zones[0].basis).toContain(method);
});

test.each([
  ['a total', wide(',Sum', ',400'), {}],
  ['load and storage', wide(',Load,Hydro pumped storage,Battery', ',900,50,70'), {}],
  ['a share', wide(',Gas (%)', ',25', ',50'), {}],
  ['pumping, by its sign', wide(',Pompage', ',-80'), {}],
  ['a small column', wide(',Tidal', ',1'), {}],
  ['a column given none', wide(',Zufuhr', ',77'), { fuel: ['Zufuhr=none'] }],
  ["a fuel's subtotal", wide(',Wind onshore,Wind offshore', ',250,50', ',120,80'), {}],
  ['a label beside the fuels', wide(',Marginal', ',gas'), {}],
])('%s is not counted', async (_, content, more) => {
  expect(await (await lakeOf(content, { ...PT, ...more })).column('carbon_intensity')).toEqual(RIGHT);
});

test.each([
  'Thermal',
  'Renewables',
  'Fossil',
  'Wind offshore',
  'Total',
  'Coal and gas',
  'Hydro storage',
  'Coal (€/MWh)',
])('a large column "%s" is asked about, with no command that leaves it out', async (name) => {
  const message = await refusalOf(wide(`,${name}`, ',90'), PT);
  expect(message).toMatch(/line 1: it is not clear whether these are generation[^]*=FUEL/);
  expect(message).not.toContain('gridlake ingest');
});

test.each(['Wind forecast', 'Imports', 'Fossil Gas - Actual Consumption [MW]', 'Solar installed capacity'])(
  'leaving out "%s" is offered',
  async (name) => {
    const { details } = await new TestLake().refusal(fileWith(wide(`,${name}`, ',90')), PT);
    expect(details.choices).toEqual([
      { label: expect.stringMatching(/2 hours .* mean 143.3/), options: { fuel: [`${name}=none`] } },
    ]);
  },
);

test.each([
  [
    wide(',Sum', ',400', ',400').replace('200,200,400', '200,300,500'),
    { fuel: 'Sum=coal' },
    /count them twice/,
  ],
  [wide(), { fuel: ['Gas=gas', 'Kohle=coal'] }, /"Kohle" fits no name/],
  [wide(), { as: undefined, fuel: 'Gas=gas' }, /needs its zone/],
  [wide(',Other', ',300'), {}, /43% .* unknown fuel/],
  [wide().replace('200,200', '2OO,200'), {}, /line 3: column "Gas" has "2OO"/],
  [wide().replaceAll('2024', '2094'), {}, /in the future/],
  [wide().replace('13 06', '14 05'), {}, /daily data/],
  [wide(',Gas', ',7'), { fuel: '2=gas' }, /Gas/],
])('refuses table %#', async (content, more, message) => {
  expect(await refusalOf(content, { ...PT, ...more })).toMatch(message);
});

test('reads ranges, "n/e" and the empty row of a skipped hour', async () => {
  const names = ['Fossil Gas', 'Fossil Peat', 'Hydro Run-of-river and poundage', 'Hydro Pumped Storage'];
  const row = (from, cells) =>
    `BZN|PT,31.03.2024 0${from}:00 - 31.03.2024 0${from + 1}:00 (CET/CEST),${cells}`;
  const content = csv(
    `Area,MTU,${names.map((name) => `${name}  - Actual Aggregated [MW]`)},Hydro Pumped Storage  - Actual Consumption [MW]`,
    row(1, '100,n/e,300,40,60'),
    row(2, ',,,,'),
    row(3, '200,n/e,200,0,90'),
  );
  const lake = await lakeOf(content, { as: 'PT', tz: 'Europe/Berlin' });
  expect(await lake.column('carbon_intensity')).toEqual(RIGHT);
  expect((await lake.column('datetime')).map((time) => time.getUTCHours())).toEqual([0, 1]);
});

test('reads German names and numbers, and megawatt-hours of a quarter', async () => {
  const clocks = ['05:00', '05:15', '05:30', '05:45', '06:00'];
  const content = csv(
    'Datum von;Datum bis;Erdgas [MWh] Original;Wasserkraft [MWh] Original;Kernenergie [MWh] Original',
    ...clocks.slice(1).map((end, step) => `13.06.2024 ${clocks[step]};13.06.2024 ${end};1.000,25;3.000,75;-`),
  );
  const lake = await lakeOf(content, { ...PT, fuel: ['Erdgas[MWh]=gas', 'wasserkraft=hydro'] });
  expect(await fuelsOf(lake)).toEqual(['gas 4001', 'hydro 12003']);
  expect(await lake.column('datetime')).toEqual([new Date('2024-06-13T05:00Z')]);
});

test('reads a row for each fuel, through a repeated hour and with a time between the steps', async () => {
  const rows = (clock, zone, gas) =>
    [`Dual Fuel,${gas}`, `Nuclear,${400 - gas}`].map((cells) => `11/03/2024 01:${clock},${zone},${cells}`);
  const hourOf = (zone, gas) =>
    Array.from({ length: 12 }, (_, step) =>
      rows(`${String(5 * step).padStart(2, '0')}:00`, zone, gas),
    ).flat();
  const content = csv(
    'Time Stamp,Time Zone,Fuel Category,Gen MW',
    ...hourOf('EST', 200),
    ...hourOf('EDT', 100),
    ...rows('57:42', 'EDT', 110),
  );
  const options = { as: 'US-NY-NYIS', tz: 'local', dateOrder: 'mdy', fuel: 'Dual Fuel=gas' };
  expect(await (await lakeOf(content, options)).rows()).toMatchObject([
    { datetime: new Date('2024-11-03T05:00Z'), cfe: 75 },
    { datetime: new Date('2024-11-03T06:00Z'), cfe: 50 },
  ]);
  expect(await refusalOf(content, { ...options, tz: 'UTC' })).toContain('marked E');
  expect(await refusalOf(content, { ...options, fuel: [] })).toContain("--fuel 'Dual Fuel=FUEL'");
});

test('ends of five minutes are asked about and read, with an extra row and one in place of a step', async () => {
  const ends = Array.from({ length: 288 }, (_, step) => Date.UTC(2024, 5, 13, 0, 5 * step + 5));
  ends.splice(20, 1, ends[20] - 18_000, ends[21] + 42_000);
  const content = csv('time,Gas,Wind', ...ends.map((end) => `${new Date(end).toISOString()},100,300`));
  expect(await refusalOf(content, PT)).toContain('stamp end: 24 hours from 2024-06-13T00:00');
  expect(await (await lakeOf(content, { ...PT, stamp: 'end' })).column('cfe')).toEqual(Array(24).fill(75));
});

test('reads a row of units, and knows a total although a large part is blank once', async () => {
  const rows = [`${at(5)},1,3,4`, `${at(6)},,2,5`, `${at(7)},3,3,6`];
  const lake = await lakeOf(csv('time,Gas,Wind,Total', ',GW,GW,GW', ...rows), PT);
  expect(await lake.column('cfe')).toEqual([75, null, 50]);
  expect(await fuelsOf(lake)).toEqual(['gas 1000', 'wind 3000', 'gas 3000', 'wind 3000']);
});

const oneHour = (names, cells) => csv(`time,${names}`, `${at(5)},${cells}`);
const long = (...rows) => csv('time,fuel,value,unit', ...rows.map((row) => `${at(5)},${row}`));

test.each([
  oneHour('Gas (GWh),Wind (TWh)', '0.1,0.0003'),
  oneHour('Gas (W),Wind (megawatt-hours)', '100000000,300'),
  oneHour('Gas (GW),Wind', '0.1,0.3'),
  oneHour('Gas (MW),Wind (MW),Total (GW),Tidal (kW)', '100,300,0.4,500'),
  oneHour('Gas,Wind,unit', '0.1,0.3,GW'),
  long('Gas,0.1,GW', 'Wind,300,MW'),
  csv('time,fuel,value', `${at(5)},Gas (GW),0.1`, `${at(5)},Wind (MW),300`),
])('units are converted before anything is compared: %j', async (content) => {
  const rows = await (await lakeOf(content, PT)).rows('generation');
  expect(rows.map(({ mw }) => mw)).toEqual([expect.closeTo(100, 6), expect.closeTo(300, 6)]);
});

test('a fuel may change its unit from row to row', async () => {
  const content = `${long('Gas,0.1,GW', 'Wind,300,MW')}${at(6)},Gas,200,MWh\n${at(6)},Wind,200000,kW\n`;
  expect(await fuelsOf(await lakeOf(content, PT))).toEqual(['gas 100', 'wind 300', 'gas 200', 'wind 200']);
});

test.each([
  [
    oneHour('Thermal (GW),Hydro (MW),Wind (MW),Gas (MW)', '8,1500,300,200'),
    [],
    /"Thermal \(GW\)" \(mean 8,000 MW/,
  ],
  [oneHour('Thermal (PJ),Wind (MW),Gas (MW)', '0.03,300,200'), [], /are generation.*"Thermal/],
  [oneHour('Wind (GW),Wind offshore (MW),Gas (MW)', '1,300,200'), [], /are generation.*"Wind \(GW/],
  [oneHour('Solar,Coal (GWh),Gas (MWh)', '1,2,300'), [], /line 1: .*what unit these have: "Solar"/],
  [oneHour('Gas (GJ),Wind (MW)', '360,300'), ['Gas=gas'], /what unit these have: "Gas \(GJ/],
  [long('Gas,360,GJ', 'Wind,300,MW'), [], /what unit these have: "Gas"/],
])('no size is guessed in %j', async (content, fuel, message) => {
  expect(await refusalOf(content, { ...PT, fuel })).toMatch(message);
});

test('several grids need --where, whatever --keep says', async () => {
  const content = csv('id;quando;gas;vento', `N;${at(5)};100;300`, `S;${at(5)};300;100`);
  const options = { ...PT, fuel: 'vento=wind', keep: 'last' };
  const { details } = await new TestLake().refusal(fileWith(content), options);
  expect(details.choices.map((choice) => choice.options)).toEqual([{ where: ['id=N'] }, { where: ['id=S'] }]);
  expect(await (await lakeOf(content, { ...options, where: 'id=N' })).column('cfe')).toEqual([75]);
});

test('reads shares from a workbook, and revised rows with --keep last', async () => {
  const sheet = [
    ['time', 'Gas', 'Wind'],
    [at(5), 60, 40],
    [at(5), 25, 75],
  ];
  const content = workbook({ Notes: [['Mine']], Mix: sheet });
  expect(await refusalOf(content, PT)).toMatch(/"Gas" is 25 and 60[^]*--keep last/);
  const lake = await lakeOf(content, { ...PT, keep: 'last' });
  expect([await lake.column('cfe'), await fuelsOf(lake)]).toEqual([[75], ['gas null', 'wind null']]);
});

test('a later table revises hours and their fuels, and restore and drop take both', async () => {
  const [lake, file] = [new TestLake(), fileWith(wide())];
  await lake.ingest(file, PT);
  const first = await fuelsOf(lake);
  expect(await lake.ingest(file, PT)).toMatchObject({ filesUnchanged: 1 });
  const later = fileWith(csv('time,Gas,Solar', `${at(6)},40,360`, `${at(7)},80,320`));
  expect(await ingest({ ...PT, lake: lake.folder, sources: [later] })).toMatchObject({
    hoursAdded: 1,
    hoursRevised: 1,
  });
  expect(await fuelsOf(lake)).toEqual(['gas 100', 'wind 300', 'gas 40', 'solar 360', 'gas 80', 'solar 320']);
  await restore(1, { lake: lake.folder });
  expect([await lake.column('carbon_intensity'), await fuelsOf(lake)]).toEqual([RIGHT, first]);
  await lake.ingest(fileWith(wide()), { ...PT, as: 'ES' });
  await drop('PT', { lake: lake.folder });
  expect(new Set(await lake.column('zone', 'generation'))).toEqual(new Set(['ES']));
});

test('it shares no zone with a publisher, and a takeover in either direction takes the fuels', async () => {
  const [lake, theirs, ours] = [new TestLake(), fileWith(hourly(hour(5, 1))), fileWith(wide())];
  await lake.ingest(theirs);
  expect((await lake.refusal(ours, PT)).message).toContain('--as PT-OWN');
  await lake.ingest(ours, { ...PT, replace: true });
  expect([await lake.column('carbon_intensity'), (await fuelsOf(lake)).length]).toEqual([RIGHT, 4]);
  await lake.ingest(theirs, { replace: true });
  expect([await lake.column('carbon_intensity'), await fuelsOf(lake)]).toEqual([[1], []]);
});
