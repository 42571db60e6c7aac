import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { ingest } from '../../dist/services/index.js';
import { describeWithRealData, realData } from '../support/real-data.js';
import { hour, hourly, workbook } from './inputs.js';
import { fileWith, lakeOf, refusalOf, TestLake } from './lake.js';

const csv = (...lines) => `${lines.join('\n')}\n`;
const SETTLED = { as: 'FR', factor: 'direct', unit: 'g/kWh', tz: 'UTC' };

/** Each hour as its day of the month and hour in UTC, and its intensity. */
const figures = async (lake) =>
  Object.fromEntries(
    (await lake.rows()).map((row) => [
      new Date(row.datetime).toISOString().slice(8, 13),
      Number((row.carbon_intensity ?? row.carbon_intensity_lifecycle).toFixed(3)),
    ]),
  );

function optionsOf(command) {
  const options = {};
  for (const [, flag, word] of command.matchAll(/ --([\w-]+) ('[^']*'|\S+)/g)) {
    const name = flag.replace(/-(.)/g, (_, letter) => letter.toUpperCase());
    const value = word.replace(/^'|'$/g, '');
    if (name === 'where') options.where = [...(options.where ?? []), value];
    else options[name] = name === 'headerRow' ? Number(value) : value;
  }
  return options;
}

/** Runs the first command of each refusal, as a new user would. */
async function follow(content, options) {
  const [lake, file, commands] = [new TestLake(), fileWith(content), []];
  for (let tries = 0; tries < 4; tries++) {
    const result = await lake.ingest(file, options).catch((error) => error);
    if (!(result instanceof Error)) return { lake, commands };
    const offered = result.message.match(/(?<=\n {4})gridlake ingest .*/g);
    if (!offered) throw result;
    commands.push(...offered);
    options = optionsOf(offered[0]);
  }
  throw new Error(`no end after ${commands.join('\n')}`);
}

test.each([
  [
    'a column for each gas',
    csv(
      'datetime_utc,ch4_rate_lb_per_mwh,co2_rate_lb_per_mwh,nox_rate_lb_per_mwh,co2e_rate_lb_per_mwh',
      '2024-06-01 05:00:00+00:00,0.03,900,0.5,1000',
    ),
    { as: 'US-CAL-CISO' },
    { '01T05': 453.592 },
  ],
  [
    'a row for each gas',
    csv('time_utc,gas,emission rate (kg/MWh)', '2024-06-01 05:00,CH4,0.1', '2024-06-01 05:00,CO2e,80'),
    { as: 'FR' },
    { '01T05': 80 },
  ],
  [
    'gases named in the row of units',
    csv('time_utc,Emission rate,Emission rate', ',CH4 kg/MWh,CO2e kg/MWh', '2024-06-01 05:00,0.1,80'),
    { as: 'FR' },
    { '01T05': 80 },
  ],
  [
    "fuels' factors beside the grid's, in pounds that are not named",
    csv('UTC time,CO2 Factor: COL,CO2 Emissions Intensity', '2024-06-01 05:00,2.2,0.5'),
    { as: 'US-TEX-ERCO' },
    { '01T05': 226.796 },
  ],
  [
    'a row for each fuel and their total',
    csv('fuel,time_utc,co2 rate g/kWh', 'coal,2024-06-01 05:00,900', 'total,2024-06-01 05:00,300'),
    { as: 'FR' },
    { '01T05': 300 },
  ],
  [
    'a forecast above each actual',
    csv('time_utc,kind,intensity g/kWh', '2024-06-01 05:00,forecast,90', '2024-06-01 05:00,actual,30'),
    { as: 'FR' },
    { '01T05': 30 },
  ],
  [
    'a local date and time apart, and a disclaimer with no line end',
    'Date\tHeures\tTaux de Co2\n2024-06-01\t00:00\t20\t\n2024-06-01\t00:15\t\t\n2024-06-01\t00:30\t30\t\nSans garantie',
    { as: 'FR' },
    { '31T22': 25 },
  ],
  [
    'one date beside two clocks',
    csv('Date,Time (UTC),Time (local),CO2 rate g/kWh', '2024-06-02,23:00,01:00,10'),
    { as: 'FR' },
    { '01T23': 10 },
  ],
  [
    'hours numbered from 1',
    csv('Date,Hour,CO2 intensity (kg/kWh)', '2024-06-01,1,0.1', '2024-06-01,2,0.2'),
    { as: 'IT' },
    { '31T22': 100, '31T23': 200 },
  ],
  [
    'a day that ends at 00:00 of the same date',
    csv('time,intensity', '2024-06-01 22:00,10', '2024-06-01 23:00,20', '2024-06-01 00:00,30'),
    SETTLED,
    { '01T21': 10, '01T22': 20, '01T23': 30 },
  ],
  [
    'names that say little, and two areas',
    csv('Minutes5UTC;Area;CO2Emission', '2024-06-01 05:00;DK1;10,5', '2024-06-01 05:00;DK2;50,5'),
    { as: 'DK-DK1' },
    { '01T05': 10.5 },
  ],
  [
    'no header',
    csv('2024-06-01 05:00,10', '2024-06-01 06:00,20'),
    { as: 'FR' },
    { '01T05': 10, '01T06': 20 },
  ],
  ['no header, and decimal commas', csv('13.06.2024;05:00;10,5'), { as: 'DE' }, { '13T03': 10.5 }],
  ['no header, and Unix time', csv('1717218000,10'), { ...SETTLED, headerRow: 0 }, { '01T05': 10 }],
  [
    'a title that passes for the header',
    csv('Report,mine', 'Year,2024', 'when,v', '2024-06-01 05:00,10'),
    { ...SETTLED, timeColumn: 1, intensityColumn: 2 },
    { '01T05': 10 },
  ],
  [
    'a --header-row that is one too far',
    csv('when,v', '2024-06-01 05:00,10', '2024-06-01 06:00,20'),
    { ...SETTLED, headerRow: 2, timeColumn: 1, intensityColumn: 2 },
    { '01T05': 10, '01T06': 20 },
  ],
])('the suggested commands read %s', async (_, content, options, expected) => {
  const { lake, commands } = await follow(content, options);
  expect(await figures(lake)).toEqual(expected);
  expect(commands.length).toBeGreaterThan(0);
  expect(commands.join()).not.toMatch(/ch4|nox|COL|=coal|=forecast/);
});

const AREAS = csv(
  'day,at,area,kind,v',
  '2024-06-01,05:00,North,a,10',
  '2024-06-01,05:00,South,a,20',
  '2024-06-01,06:00,North,b,30',
  '2024-06-01,07:00,North,c,40',
);
const BY_NUMBER = { ...SETTLED, dateColumn: 1, timeColumn: '2', intensityColumn: 5 };

test('--where counts what it leaves out, and other values read the file again', async () => {
  const [lake, file] = [new TestLake(), fileWith(AREAS)];
  const options = { ...BY_NUMBER, where: ['area=north', 'kind=a', '4=b'] };
  await lake.ingest(file, options);
  expect(await figures(lake)).toEqual({ '01T05': 10, '01T06': 30 });
  expect(lake.notices.join()).toContain('--where 4=b left out 2 rows');
  expect(await lake.ingest(file, options)).toMatchObject({ filesUnchanged: 1 });
  await ingest({ ...BY_NUMBER, lake: lake.folder, sources: [file], where: 'area=South' });
  expect(await figures(lake)).toEqual({ '01T05': 20, '01T06': 30 });
});

test.each([{ headerRow: 1 }, { dateColumn: 'day' }, { durationColumn: 'span' }, { intensityColumn: 3 }])(
  'a file is read again with %o',
  async (flag) => {
    const [lake, file] = [
      new TestLake(),
      fileWith(csv('date,time,intensity,day,span', '2024-06-01,05:00,10,2024-06-02,1h')),
    ];
    await lake.ingest(file, SETTLED);
    expect(await lake.ingest(file, { ...SETTLED, ...flag })).toMatchObject({ filesRead: 1 });
  },
);

test("--where chooses among a publisher's rows too", async () => {
  const lake = await lakeOf(hourly(hour(5, 10, { zone: 'NL' }), hour(5, 20, { zone: 'BE' })), {
    where: 'Zone id=BE',
  });
  expect(await lake.column('carbon_intensity')).toEqual([20]);
});

test.each([
  ['span', '45 min', '00:15', { durationColumn: 2 }],
  ['span (s)', '2700', '900', { durationColumn: 'span (s)' }],
  ['duration', '45', '15', {}],
])('rows count by their lengths in "%s"', async (name, first, second, flags) => {
  const content = csv(
    `time,${name},intensity`,
    `2024-06-01 05:00,${first},100`,
    `2024-06-01 05:45,${second},200`,
  );
  expect(await figures(await lakeOf(content, { ...SETTLED, ...flags }))).toEqual({ '01T05': 125 });
});

test.each([
  [csv('datetime,zone,hour,carbon_intensity', '2024-06-01 00:00,FR,0,5'), {}],
  [csv('datetime,zone,carbon_intensity,price,unit', '2024-06-01 00:00,FR,5,40,EUR/MWh'), {}],
  [csv('time,intensity,nox,nox unit', '2024-06-01 00:00,5,40,kg/kWh'), SETTLED],
  [csv('time,CO2e intensity (incl. CH4 and N2O)', '2024-06-01 00:00,5'), SETTLED],
  [csv('time,NO2 intensity', '2024-06-01 00:00,5'), { ...SETTLED, as: 'NO-NO2' }],
])('other columns do not change the reading of %j', async (content, options) => {
  expect(await figures(await lakeOf(content, options))).toEqual({ '01T00': 5 });
});

test.each([{}, { headerRow: 2, dateColumn: 1, timeColumn: 2 }])(
  "a workbook's date and time cells are joined with %o",
  async (flags) => {
    const row = (hours) => [new Date('2024-06-01'), new Date(Date.UTC(1899, 11, 30, hours)), 10 + hours];
    const content = workbook({
      Notes: [['Mine']],
      Grid: [['Report'], ['Date', 'Time', 'Intensity'], row(0), row(1)],
    });
    expect(await figures(await lakeOf(content, { ...SETTLED, ...flags }))).toEqual({
      '01T00': 10,
      '01T01': 11,
    });
  },
);

const UNSAID = { ...SETTLED, unit: undefined };
const withUnit = (unit) => csv(`time,intensity ${unit}`, '2024-06-01 05:00,2');

test.each([
  [withUnit('KG/MWH'), 2],
  [withUnit('(kilograms of CO2 per kilowatt-hour)'), 2000],
  [withUnit('gCO2e/MJ'), 7.2],
  [withUnit('GWP 100 t/GWh'), 2],
  [csv('time,intensityKgCo2PerKwh', '2024-06-01 05:00,2'), 2000],
  [csv('time,intensity', ',t/MWh', '2024-06-01 05:00,2'), 2000],
  [csv('time,intensity', '2024-06-01 05:00,2 lb/kWh'), 907.185],
  [csv('time,intensity,unit', '2024-06-01 05:00,2,kg/kWh'), 2000],
])('reads the unit of %j', async (content, expected) => {
  expect(await figures(await lakeOf(content, UNSAID))).toEqual({ '01T05': expected });
});

test.each([
  'mg/kWh',
  'Mg/MWh',
  'µg/kWh',
  'g/mWh',
  '万t/MWh',
  'tons/MWh',
  'kgC/MWh',
  'x1000 lb/MWh',
  'kg/100kWh',
])('no part of %s is taken for the unit', async (unit) => {
  expect(await refusalOf(withUnit(unit), UNSAID)).toMatch(/unit of .* is not known[^]*with --unit/);
});

test.each([
  [AREAS, { ...BY_NUMBER, where: 'area=East' }, /no row has "east"[^]*"North", "South"/],
  [AREAS, { ...BY_NUMBER, intensityColumn: 9 }, /no column "9"/],
  [csv('time,CH4 g/kWh', '2024-06-01 05:00,1'), { ...SETTLED, intensityColumn: 2 }, /another gas/],
  [
    csv('date,period,intensity', '2024-06-01,1,9'),
    { ...SETTLED, dateColumn: 1, timeColumn: 2 },
    /numbers periods/,
  ],
  [csv('time,span,intensity', '2024-06-01 05:00,2h,9'), { ...SETTLED, durationColumn: 2 }, /hourly or finer/],
  [
    csv('time,intensity,unit', '2024-06-01 05:00,2,kg/kWh', '2024-06-01 06:00,2,g/kWh'),
    UNSAID,
    /--where unit=kg/,
  ],
  ['area,time,intensity\nFar North,2024-06-01 05:00,9\nFar No', SETTLED, /cut short/],
])('refuses table %#', async (content, options, message) => {
  expect(await refusalOf(content, options)).toMatch(message);
});

describeWithRealData("grid operators' tables", () => {
  test.each([
    ['eco2mix-lookalike.xls', 'FR', '2024-05-12T22:00Z', 28.192708, 'windows-1252'],
    ['oge-lookalike.csv', 'US-CAL-CISO', '2024-05-13T07:00Z', 213.378923, undefined],
  ])('the suggested command reads %s', async (name, as, first, mean, encoding) => {
    const rows = await (
      await follow(readFileSync(realData('cases', 'grid-tables', name)), { as, encoding })
    ).lake.rows();
    expect([rows.length, Number(new Date(rows[0].datetime))]).toEqual([48, Date.parse(first)]);
    expect(rows.reduce((sum, row) => sum + row.carbon_intensity, 0) / 48).toBeCloseTo(mean, 5);
  });
});
