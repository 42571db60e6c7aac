import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { footprint, ingest } from '../../dist/services/index.js';
import { tempFolder } from '../support/folders.ts';
import { MAIN, start, succeeds } from '../support/gridlake.ts';
import { hourlyCsv, hoursFrom } from '../support/inputs.ts';
import { offersFor, read, sum } from './suggestions.ts';

const FIRST = Date.UTC(2024, 5, 3);
const at = (seconds) => new Date(FIRST + seconds * 1000).toISOString().replace('T', ' ').slice(0, 23);
const table = (header, count, row) =>
  `${header}\n${Array.from({ length: count }, (_, index) => row(index))
    .flat()
    .join('\n')}\n`;
const hourly = (header, count, cells) =>
  table(`Time,${header}`, count, (hour) => `${at(hour * 3600)},${cells(hour)}`);
const counter = (count, step) => {
  let total = 1200;
  return hourly('Total energy (kWh)', count, (hour) => (total += step(hour)).toFixed(3));
};
const sessions = (header, cells) =>
  table(`Start,End,${header}`, 4, (row) => `${at(row * 9e4 + 7)},${at(row * 9e4 + 7207)},${cells(row)}`);
/** A year of monthly bills, each with an id, and one for each amount of a month. */
const bills = (amounts) =>
  table('Invoice,From,To,Usage (kWh)', 12, (month) => {
    const [from, to] = [Date.UTC(2023, month), Date.UTC(2023, month + 1, 0)].map((day) =>
      new Date(day).toISOString().slice(0, 10),
    );
    return amounts(month).map((kwh, at) => `R${10 * month + at},${from},${to},${kwh}`);
  });
/** 1, 2 or 3, so 2 on average. */
const load = (row) => 1 + (row % 3);
const sun = (hour) => (hour % 24 >= 9 && hour % 24 < 15 ? 2.5 : 0);

// prettier-ignore
test.each([
  ['a row number beside the power', table('index,time,OUT1_Power', 60, (row) => `${row},${at(row * 60)},3000`), '--unit W', 3],
  ['a wallbox that mostly idles', counter(241, (hour) => (hour % 80 === 40 ? 11 : 0.005)), '', 33 + 237 * 0.005],
  ['one charge in ten days', hourly('kWh', 240, (hour) => (hour === 40 ? 11 : 0.005)), '', 11 + 239 * 0.005],
  ['a furnace that runs once', hourly('kWh', 240, (hour) => ({ 40: 700, 41: 900 })[hour] ?? 2), '', 1600 + 238 * 2],
  ...[999999, 9999, -9999, 65535, 6553.5, 52_000_000].map((value) =>
    [`the placeholder ${value}`, hourly('kWh', 240, (hour) => (hour === 99 ? value : load(hour))), '', 479]),
  ['a placeholder in watts', hourly('Power (W)', 49, (hour) => (hour === 48 ? 9999 : 1000 * load(hour))), '', 96],
  ['zeros before the first count', hourly('Meter reading (kWh)', 51, (hour) => (hour < 2 ? 0 : 60 + 2 * hour)), '', 96],
  ['a last row that sums up its sessions', `${table('Start,End,kWh', 4, (row) => `${at(row * 9e4 + 7)},${at(row * 9e4 + 5000)},24`)}${at(7)},${at(275_000)},96\n`, '', 96],
  ['a plug that sometimes sends twice', table('Time,Power (kW)', 60, (row) => [`${at(row * 60 + 0.1)},3`, ...(row % 9 === 4 ? [`${at(row * 60 + 0.11)},3`] : [])]), '', 3],
  ['a run of placeholders', hourly('Use (Wh)', 60, (hour) => (hour < 12 ? 65535 : 1000 * load(hour))), '', 96],
  ['a placeholder in a running total', counter(49, load).replace(/(03 09:00:00.000),.*/, '$1,999999'), '', 96],
  ['a new meter with a higher count', counter(49, (hour) => (hour === 9 ? 50_000 : load(hour))), '', 95],
  ['a running total that falls back and counts on', counter(49, (hour) => (hour === 9 ? -12 : load(hour))), '', 95],
  ['samples that share a minute', table('Time,Power (kW)', 720, (row) => `${at(Math.floor(row / 12) * 60).slice(0, 16)},${2 + row / 719}`), '', 2.5],
  ['samples that share a second', table('Time,Power (kW)', 2400, (row) => `${at(row >> 2).slice(0, 19)},${12 + row / 2399 * 12}`), '', 3],
  ['a sampler that pauses', table('Time,Power (kW)', 1201, (row) => `${at(row * 0.2 + Math.floor(row / 10))},30`), '', 3 + 0.2 / 120],
  ['power that agrees with its counter', hourly('Power (kW),Meter reading (kWh)', 49, (hour) => `2,${500 + 2 * hour}`), '', 96],
  ['a net that agrees with its parts', hourly('Import (kWh),Export (kWh),Net (kWh)', 48, (hour) => `${load(hour)},1,${load(hour) - 1}`), '', 96],
  ['import that stops while the site generates', hourly('Consumption (kWh),Generation (kWh)', 48, (hour) => `${sun(hour) ? 0 : 2},${sun(hour)}`), '', 72],
  ['equal sessions with different ids', table('Session ID,Start,End,kWh', 3, (id) => `${id},${at(id >> 1 ? 90_000 : 3600)},${at(id >> 1 ? 97_200 : 10_800)},22`), '', 66],
  ['a column for each hour, in any language', table(`날짜,${Array.from({ length: 24 }, (_, hour) => `${hour + 1}시`)}`, 2, (day) => `2024-06-0${day + 3},${Array.from({ length: 24 }, (_, hour) => load(hour))}`), '--unit kWh', 96],
  ...[0, 999999].map((value) =>
    [`a counter that shows ${value} for hours`, counter(49, load).replace(/(03 1\d:00:00.000),.*/g, `$1,${value}`), '', 96]),
  ['a placeholder that recurs a little above the load', hourly('Power (kW)', 60, (hour) => (hour < 12 ? 9999 : 2000 * load(hour))), '', 192_000],
  ['a total that its parts add up to', hourly('Total consumption (kWh),Kitchen (kWh),Office (kWh)', 48, (hour) => `${load(hour)},0.5,${load(hour) - 0.5}`), '', 96],
  ['an export whose name has other words', hourly('Office (kWh),Export to the utility (kWh)', 48, (hour) => `${sun(hour) ? 0 : 2},${sun(hour)}`), '', 72],
  ['the mean power of runs', sessions('Mean power (kW),GPUs', (row) => `12,${1 + 2 * row}`), '', 96],
  ['a time zone that --tz agrees with', hourly('UTC offset,kWh', 48, (hour) => `+00:00,${load(hour)}`), '', 96],
  ['months with a dot', 'Monat;Verbrauch (kWh)\n01.2024;40\n02.2024;26\n03.2024;30\n', '', 96],
  ...[1, -1].map((sign) =>
    [`a roof's standby, and ${sign} for what it makes`, hourly('Consumption (kWh),PV (kWh)', 48, (hour) => `2,${sign * (sun(hour) || -0.05)}`), "--generation-column 'PV (kWh)'", 72]),
  ['district heating on a meter of its own', table('Time,Meter,Medium,Consumption (kWh)', 48, (hour) => ['A,Electricity,1', 'B,District heating,9', 'C,Electricity,1'].map((cells) => `${at(hour * 3600)},${cells}`)), '--meter all', 96],
  ...['Energy (kW-hr)', 'Main meter kW-hrs', 'meter_kW_hr', 'Usage (kW hour)'].map((name) =>
    [name, table(`Time,${name}`, 48, (row) => `${at(row * 900)},${load(row)}`), '', 96]),
  ['subtotals among its sessions', `${sessions('User,kWh', (row) => `U${row},${21 + 2 * row}`)}${at(7)},${at(97_207)},Subtotal,44\n${at(180_007)},${at(277_207)},Subtotal,52\n`, '', 96],
  ["a battery's levels beside the sessions", sessions('used,start_battery_level,end_battery_level', (row) => `${21 + 2 * row},20,${70 + row}`), '--energy-column used --unit kWh', 96],
  ['a subtotal over a blank session', `${sessions('User,kWh', (row) => `U${row},${row ? 30 + row : ''}`)}${at(7)},${at(187_207)},Subtotal,93\n`, '', 96],
  ['a bill that was reversed', bills((month) => [...(month === 5 ? [70, -70] : []), 4 * load(month)]), '', 96],
])('a file with %s is read', async (_, content, flags, kwh) => {
  expect(sum((await read(content, flags)).readings.kwh)).toBeCloseTo(kwh, 4);
});

// prettier-ignore
test.each([
  ['temperatures', hourly('Kitchen,T1,T2', 48, (hour) => `${1000 * load(hour)},21.${hour},18.${hour}`), '--unit Wh', { energyColumn: ['Kitchen'] }, 96],
  ['one column that names no energy', hourly('T1', 48, (hour) => `${load(hour)}.0`), '--unit kWh', { energyColumn: ['T1'] }, 96],
  ['a value beside other numbers', hourly('value,other', 48, (hour) => `${load(hour)},${hour % 5}`), '--unit kWh', { energyColumn: ['value'] }, 96],
  ["a battery's net", hourly('Load_kWh,Charged_kWh,Discharged_kWh,Net_kWh', 48, (hour) => `${load(hour)},3,2,1`), '', { energyColumn: ['Load_kWh'] }, 96],
  ['a counter that its power contradicts', hourly('Power (kW),Meter reading (kWh)', 48, (hour) => `2,${500 + 20 * hour}`), '', { energyColumn: ['Power (kW)'] }, 96],
  ['a net that its parts contradict', hourly('Import (kWh),Export (kWh),Net (kWh)', 48, (hour) => `${load(hour)},1,5`), '', { energyColumn: ['Import (kWh)'] }, 96],
  ["a session with the meter's whole count", table('Start,End,Meter start (kWh),Meter stop (kWh),Energy (kWh)', 4, (row) => `${at(row * 9e4 + 7)},${at(row * 9e4 + 5000)},${6400 + 24 * row},${6424 + 24 * row},${row === 2 ? 6472 : 24}`), '', { energyColumn: ['Meter stop (kWh)'] }, 96],
  ['negative consumption', hourly('Consumption (kWh)', 48, (hour) => -load(hour)), '', { energyColumn: ['Consumption (kWh)'] }, 96],
  ['only export', hourly('Export (kWh)', 48, load), '', { exportColumn: ['Export (kWh)'] }, 0],
  ['a department that exports goods', hourly('Department,Consumption (kWh)', 48, (hour) => `Export warehouse,${load(hour)}`), '', { energyColumn: ['Consumption (kWh)'] }, 96],
  ['such a department beside another', table('Time,Department,kWh', 48, (hour) => ['Office', 'Export warehouse'].map((name) => `${at(hour * 3600)},${name},1`)), '', { energyColumn: ['kWh', 'Export warehouse'] }, 96],
  ['a roof', hourly('Consumption (kWh),PV generation (kWh)', 48, (hour) => `2,${sun(hour)}`), '', { energyColumn: ['Consumption (kWh)'], generationColumn: ['PV generation (kWh)'] }, 72],
  ['generation under a name that is not known', hourly('Consumption (kWh),Yield (kWh)', 48, (hour) => `2,${sun(hour)}`), '', { energyColumn: ['Consumption (kWh)'], generationColumn: ['Yield (kWh)'] }, 72],
  ['generation with no unit', hourly('Consumption (kWh),Solar', 48, (hour) => `2,${1000 * sun(hour)}`), '', { energyColumn: ['Consumption (kWh)'], generationColumn: ['Solar'], unit: 'Wh' }, 72],
  ['a grid column that counts export as positive', hourly('Solar (kW),Grid (kW)', 48, (hour) => `${sun(hour)},${sun(hour) - 2}`), '', { exportColumn: ['Grid (kW)'] }, 72],
  ["a heat pump's hot water", hourly('Heating consumption (kWh),Hot water consumption (kWh)', 48, (hour) => `${load(hour) - 0.5},0.5`), '', { energyColumn: ['Heating consumption (kWh)', 'Hot water consumption (kWh)'] }, 96],
  ['electric heat', hourly('Heat consumption (kWh),Lighting consumption (kWh)', 48, (hour) => `${load(hour) - 0.5},0.5`), '', { energyColumn: ['Heat consumption (kWh)', 'Lighting consumption (kWh)'] }, 96],
  ['the heat that a pump delivered', hourly('Energy consumed (kWh),Energy delivered (kWh)', 48, (hour) => `${load(hour)},${3 * load(hour)}`), '', { energyColumn: ['Energy consumed (kWh)'] }, 96],
  ["a counter of each day's energy", hourly('Today (kWh)', 72, (hour) => (hour % 24 < 10 ? 0 : 31 + Math.floor(hour / 24))), '', { values: 'total' }, 96],
  ['a main meter among its parts', table('Time,Meter,kWh', 48, (hour) => [['M1', 2], ['M2', 1.5], ['M3', 0.5]].map((cells) => `${at(hour * 3600)},${cells}`)), '--meter all', { meter: 'M1' }, 96],
  ['a reading that may be real', hourly('kWh', 49, (hour) => (hour === 48 ? 400 : load(hour))), '', { maxKw: 6 }, 96],
  ['a revised row', `${hourly('kWh', 48, load)}${at(0)},5\n`, '', { keep: 'last' }, 100],
  ['a row revised under another label', `${hourly('kWh,Version', 48, (hour) => `${load(hour)},1`)}${at(0)},5,2\n`, '', { keep: 'last' }, 100],
  ["a charger's rating beside what it charged", sessions('Power (kW),Charged (kWh)', (row) => `22,${21 + 2 * row}`), '', { energyColumn: ['Charged (kWh)'] }, 96],
  ['such a rating beside a column with no unit', sessions('Power (kW),Volume', (row) => `22,${21 + 2 * row}`), '', { energyColumn: ['Volume'], unit: 'kWh' }, 96],
  ['such a rating beside the counts', sessions('Power (kW),Meter start,Meter stop', (row) => `22,${900 + 24 * row},${924 + 24 * row}`), '', { energyColumn: ['Meter stop'], unit: 'kWh' }, 96],
  ['the peaks of bills', 'Month,Units,Demand (kW)\n2024-01,40300,134\n2024-02,46600,155\n2024-03,44100,150\n', '', { energyColumn: ['Units'], unit: 'kWh' }, 131_000],
  ...['Export warehouse (kWh)', 'Export (kWh)', 'Import warehouse (kWh)'].map((name) =>
    [`an office beside ${name}`, hourly(`Office (kWh),${name}`, 48, (hour) => `0.5,${load(hour) - 0.5}`), '', { energyColumn: expect.arrayContaining(['Office (kWh)', name]) }, 96]),
  ['firms named for their trade', table('Time,Site,kWh', 48, (hour) => ['Import', 'Export'].map((trade) => `${at(hour * 3600)},Acme ${trade} Ltd,${load(hour) / 2}`)), '', { energyColumn: ['Acme Import Ltd', 'Acme Export Ltd'] }, 96],
  ['a total with steam in it', hourly('Electricity (kWh),Steam (kWh),Total (kWh)', 48, (hour) => `${load(hour)},5,${load(hour) + 5}`), '', { energyColumn: ['Electricity (kWh)'] }, 96],
  ...['Total consumption (kWh)', 'Total load (kWh)'].map((name) =>
    [`${name} beside an unknown source`, hourly(`${name},CHP (kWh)`, 48, (hour) => `${load(hour) + 1},1`), '', { energyColumn: [name], generationColumn: ['CHP (kWh)'] }, 96]),
  ['a hall named Production', hourly('Office (kWh),Production (kWh)', 48, (hour) => `0.5,${load(hour) - 0.5}`), '', { energyColumn: ['Office (kWh)', 'Production (kWh)'] }, 96],
  ["a register's multiplier", hourly('Meter reading (kWh),Multiplier', 49, (hour) => `${500 + hour / 20},40`), '', { unit: '40 kWh' }, 96],
  ['a register said to be in kW', hourly('Meter reading (kW)', 49, (hour) => 500 + 2 * hour), '', { unit: 'kWh' }, 96],
  ['a register that mostly stands still', table('Time,Import kWh', 96, (row) => `${at(row * 900)},${30 + 12 * Math.min(8, Math.max(0, row - 40))}`), '', { values: 'total' }, 96],
  ['a daily average for each month', 'Month,Daily average (kWh)\n2024-06,24\n2024-07,12\n2024-08,24\n', '', { unit: '0.0416666667 kW' }, 1836 * 24 * 0.0416666667],
  ['interim rows of its sessions', table('Transaction ID,Start,End,kWh', 4, (id) => [1, 2].map((part) => `${id},${at(id * 9e4 + 7)},${at(id * 9e4 + part * 4000)},${12 * part}`)), '', { keep: 'last' }, 96],
  ['each bill twice', bills((month) => [4 * load(month), 4 * load(month)]), '', { keep: 'last' }, 96],
  ['the equal bills of two supplies', bills((month) => [2 * load(month), 2 * load(month)]), '', { meter: 'all' }, 96],
  ['a register that stands still', table('Time,Import kWh,Export kWh', 7, (row) => `${at(row * 900)},32.125,${row >> 1}`), '', { values: 'total', exportColumn: ['Export kWh'] }, 0],
])('a file with %s is asked about', async (_, content, flags, options, kwh) => {
  const offers = await offersFor(content, flags);
  expect(offers.map((offer) => [offer.options, sum(offer.readings.kwh)])).toContainEqual([options, expect.closeTo(kwh, 6)]);
});

// prettier-ignore
test.each([
  ['only a row number', hourly('index', 48, (row) => row), '--unit W'],
  ['devices that no column tells apart', table('Time,Power (W)', 600, (row) => `${at(row >> 1).slice(0, 19)},${row % 2 ? 300 : 40}`), ''],
  ['meters in several countries', table('Time,Meter,Country,kWh', 9, (hour) => ['Germany', 'PL'].map((land, id) => `${at(hour * 3600)},M${id},${land},1`)), '--meter all'],
])('a file with %s gets no offer', async (_, content, flags) => {
  expect(await offersFor(content, flags)).toEqual([]);
});

test.each([
  ['a column', hourly('Timezone,kWh', 3, () => 'Asia/Kolkata,1'), '2024-06-02T18:30Z'],
  ['a column of offsets', hourly('UTC offset,kWh', 3, () => '+01:00,1'), '2024-06-02T23:00Z'],
  ['a title', `Time zone: UTC\n\n${hourly('kWh', 3, load)}`, '2024-06-03T00:00Z'],
])('a time zone in %s is offered where --tz contradicts it', async (_, content, first) => {
  const attempt = (tz) => read(content, '', tz);
  const { details } = await attempt('Europe/Rome').catch((error) => error);
  expect((await attempt(details.choices[0].options.tz)).readings.start[0]).toBe(Date.parse(first));
});

test('columns of several countries are offered, and not their sum', async () => {
  const offers = await offersFor(hourly('AT_load (MW),BE_load (MW)', 48, (hour) => `${load(hour)},2`));
  expect(offers.map(({ options }) => options.energyColumn)).toEqual([['AT_load (MW)'], ['BE_load (MW)']]);
});

describe('the answer', () => {
  const folder = tempFolder({
    'grid.csv': hourlyCsv(hoursFrom('2024-06-03', 48, 'IT', 200)),
    'roof.csv': hourly("Consumption (kWh),Tom's PV (kWh)", 48, (hour) => `2,${sun(hour)}`),
    'on-change.csv': table(
      'Time,Power (W)',
      50,
      (row) => `${at(Math.floor(row / 10) * 3600 + (row % 10) * 6)},${1000 + (row % 10) * 100}`,
    ),
    'park.csv': hourly('Energy (kWh)', 48, (hour) => -sun(hour) || 0.05),
    'flat.csv': hourly('kWh', 48, () => 1),
    'long.csv': hourly('kWh', 60, () => 1),
    'dead.csv': table('Time,Meter,kWh', 48, (hour) =>
      ['A', ...(hour < 18 ? ['B'] : [])].map((id) => `${at(hour * 3600)},${id},1`),
    ),
    'tariffs.csv': hourly('Import T1 (kWh),Import T2 (kWh)', 48, (hour) => (hour % 24 < 7 ? '1,' : ',1')),
  });
  const lake = join(folder, 'lake');
  const ask = (file, more) => footprint(join(folder, file), { lake, zone: 'IT', tz: 'UTC', ...more });
  beforeAll(() => ingest({ lake, sources: join(folder, 'grid.csv') }));

  test('nets generation in each interval', async () => {
    expect(await ask('roof.csv', { generationColumn: 3 })).toMatchObject([
      { energy_kwh: 72, self_consumed_kwh: 24, exported_kwh: 6, emissions_kg: 14.4 },
    ]);
  });

  test("asks about a contract whose output is negative, and leaves out the plant's own draw", async () => {
    const contract = join(folder, 'park.csv');
    const { details } = await ask('flat.csv', { contract }).catch((error) => error);
    const notices = [];
    const reporter = { notice: (text) => notices.push(text), progress() {} };
    expect(await ask('flat.csv', { contract, ...details.choices[0].options, reporter })).toMatchObject([
      { contract_kwh: 30, contract_matched_kwh: 12 },
    ]);
    expect(notices.join('\n')).toContain('(36 rows, 1.8 kWh): it ran the other way');
  });

  test('is refused where over 5% has no grid figure, unless it may be partial', async () => {
    await expect(ask('long.csv')).rejects.toThrow(/12 kWh \(20%\).*2024-06-03 00:00 to 2024-06-05 00:00/);
    expect(await ask('long.csv', { partial: true })).toMatchObject([
      { unmatched_kwh: 12, emissions_kg: 9.6 },
    ]);
  });

  test('asks whether a log that is mostly gaps was written on change', async () => {
    await expect(ask('on-change.csv')).rejects.toThrow(/--gaps hold[^]*--gaps missing/);
    // Each hour has 6 s of 1,000, 1,100, … 1,800 W, and then 1,900 W. The last has 6 s of that too.
    expect(await ask('on-change.csv', { gaps: 'hold' })).toMatchObject([
      { energy_kwh: expect.closeTo((5 * 6 * 12.6 + 4 * 3546 * 1.9 + 6 * 1.9) / 3600, 9), missing_hours: 0 },
    ]);
  });

  test('counts the hours that a meter lacks', async () => {
    const days = await ask('dead.csv', { meter: 'all', by: 'day' });
    expect(days.map((day) => day.missing_hours)).toEqual([6, 24]);
    expect(await ask('tariffs.csv')).toMatchObject([{ energy_kwh: 48, missing_hours: 0 }]);
  });

  test('offers commands that a shell can run, with their totals and peaks', async () => {
    const shell = (command) =>
      start('sh', ['-c', `gridlake() { "${process.execPath}" "${MAIN}" "$@"; }; ${command}`], { cwd: folder })
        .ended;
    const { code, stderr } = await shell('gridlake footprint roof.csv --zone IT --tz UTC --output json');
    expect([code, stderr.match(/[\d.]+ kWh, peak [\d.]+ kW/g)]).toEqual([
      1,
      ['72 kWh, peak 2 kW', '96 kWh, peak 2 kW'],
    ]);
    const answers = await Promise.all(
      stderr.match(/gridlake footprint .*/g).map((command) => succeeds(shell(command))),
    );
    expect(answers.map(({ stdout }) => JSON.parse(stdout)[0].energy_kwh)).toEqual([72, 96]);
  });
});
