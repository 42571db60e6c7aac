import { zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { accountLines } from '../../dist/services/meters/account.js';
import { offersFor, optionsOf, read, sum } from './suggestions.ts';

const [SECOND, HOUR] = [1000, 3_600_000];
const NOON = Date.UTC(2024, 2, 14, 12);
const at = (seconds) => new Date(NOON + seconds * SECOND).toISOString().replace('T', ' ').slice(0, 23);
const lines = (...rows) => `${rows.flat().join('\n')}\n`;
const times = (count, row) => Array.from({ length: count }, (_, index) => row(index)).flat();
const hourly = (header, ...rows) =>
  lines(
    header,
    rows.map((row, hour) => `${at(hour * 3600).slice(0, 16)},${row}`),
  );
const span = ({ start, end }) =>
  [start[0], end.at(-1)].map((time) => new Date(time).toISOString().slice(0, 19)).join(' ');
const GPUS = (header, row) =>
  lines(
    header,
    times(360, (step) => [0, 1].map((gpu) => row(at(step * 10 + gpu * 0.004), gpu, step))),
  );

// prettier-ignore
describe('a unit', () => {
  test.each([
    ['Load (万kW)', 3e4], ['使用量(千kWh)', 3e3], ['電力量kWh', 3], ['Power (mW)', 3e-6], ['Power (MW)', 3e3], ['Energy (mWh)', 3e-6],
    ['Power (µW)', 3e-9], ['Load (GW)', 3e6], ['ENERGY_MWH', 3e3], ['energy_mwh', 3e3], ['Use (kWhs)', 3], ['Use (kWhr)', 3],
    ['Load (kWatts)', 3], ['Power (Watts)', 3e-3], ['Power in milliwatts', 3e-6], ['Megawatt hours', 3e3], ['Use (watt-hours)', 3e-3],
    ['Verbrauch in Kilowattstunden', 3], ['Use (1000 kWh)', 3e3], ['Energy (0.1 kWh)', 0.3], ['Energy (J)', 3 / 3.6e6],
    ['energy_joules', 3 / 3.6e6], ['Energy (kJ)', 3 / 3600], ['kwhTotal', 3], ['Import T1 kWh', 3], ['Import (1.8.0) kWh', 3], ['Room 100 kWh', 3], ['Usage (kWh/15min)', 3],
  ])('is read whole in %s', async (name, kwh) => {
    expect(sum((await read(hourly(`Time,${name}`, 2, 1))).readings.kwh) / kwh).toBeCloseTo(1, 9);
  });

  test.each([
    'Use (kWh x 1000)', 'Use (x1000 kWh)', 'Use (thousand kWh)', "Use ('000 kWh)", 'Load (10^4 kW)', 'Load (10⁴ kW)', 'Verbrauch (Mio. kWh)',
    'Use (lakh kWh)', 'Load (–њkW)', 'Use (kWh/10)', 'Power (W/m²)', 'Use (TWh)', 'Power (microwatts)', 'power_uw', 'Use (kWh) in thousands',
    'Use (kWh in 1000s)', 'Use (daWh)', 'Energy (W·s)', 'Energy (watt-seconds)', 'Energy (MW-days)', 'Use (kWh/day)',
  ])('is not read in %s, and --unit says it', async (name) => {
    await expect(read(hourly(`Time,${name}`, 2, 1))).rejects.toThrow(/Fix: pass --unit/);
    expect(sum((await read(hourly(`Time,${name}`, 2, 1), "--unit '1000 kWh'")).readings.kwh)).toBe(3000);
  });
});

// prettier-ignore
test.each([
  ['units in the cells', hourly('Time,Draw', '2 kW', '1000 W'), '', 3],
  ['milli and mega in the cells', hourly('Time,Power', '2000000 mW', '0.001 MW'), '', 3],
  ['units in a column', hourly('Time,Value,Unit', '2000000,mWh', '1000000,mWh'), '', 3],
  ['a row of units', hourly('Time,Import,Voltage\n,Wh,V', '2000,230', '1000,231'), '', 3],
  ['a row of units under unknown names', hourly('TIMESTAMP,RECORD,P_Avg\nTS,RN,kW\n,,Avg', '1,2', '2,1'), '', 3],
  ['a row of spelled units', hourly('Time,Import\nhh:mm,kilowatt-hours', 2, 1), '', 3],
  ['a header of numbers', hourly('x\nid,2023,2024', '9,2', '9,1'), '--header-row 2 --time-column 1 --energy-column 2024 --unit kWh', 3],
  ['columns by number', hourly('a,a,a', '9,2', '9,1'), '--time-column 1 --energy-column 3 --unit kWh', 3],
  ['no header, under a title', 'Export\n\n14.03.2024;12:00;2,0\n14.03.2024;13:00;1,0\n', '--header-row 0 --date-column 1 --time-column 2 --energy-column 3 --unit kWh', 3],
  ['two values for one column', hourly('Time,Site,kWh', 'a,2', 'b,1', 'c,x'), '--where Site=a --where site=B', 3],
  ...['Maximum_Load', 'Peak price', 'EV charging', 'Battery', 'Hot water', 'Solar hours', 'Grid', 'Max', 'Low carbon', 'Water heating', 'Net', 'Production', 'Gas compressor'].map((label) =>
    [`rows labelled ${label}`, hourly('Time,Usage (kWh),Band', `2,${label}`, '1,Light', `4,${label}`, '1,Light'), '', 8]),
  ['one label throughout', hourly('Time,Usage (kWh),Band', '2,Maximum', '1,Maximum'), '', 3],
  ['a total among its hours', lines('Time,Type,kWh', times(24, (hour) => `${at(hour * 3600)},Hourly,0.125`), `${at(0)},Daily total,3`), '', 3],
  ['a change of unit', hourly('Time,Value,Unit', '1,kWh', '0.5,kWh', '1000,Wh', '500,Wh'), '', 3],
  ['units that take turns', hourly('Time,Value,Unit', '1,kWh', '500,Wh', '1.25,kWh', '250,Wh'), '', 3],
  ['units of power that take turns', hourly('Time,Value,Unit', '1,kW', '500,W', '1.25,kW', '250,W'), '', 3],
  ['a register that changes its unit', hourly('Time,Meter reading,Unit', '997000,Wh', '999000,Wh', '1000,kWh'), '', 3],
  ["a day's energy for each day", lines('Date,Use (kWh/day)', '2024-03-14,2', '2024-03-15,1'), '', 3],
  ['an efficiency beside the energy', lines('start,end,Consumption (kWh/100km),Energy (kWh)', `${at(7)},${at(5000)},18,2`, `${at(9000)},${at(9999)},21,1`), '', 3],
  ['arrows', hourly('Time,Grid > Load (kWh),Battery charge from grid (kWh)', '1,1', '1,0'), '', 3],
  ['one device throughout', hourly('Time,Usage (kWh),Type', '2,EV', '1,EV'), '', 3],
  ['a multiple in a column of units', hourly('Time,Value,Unit', '20,0.1 kWh', '10,0.1 kWh'), '', 3],
  ['a currency', hourly('Time,Usage (kWh),Paid in', '2,EUR', '1,EUR'), '', 3],
  ['two ways from the grid', hourly('Time,Grid to home (kWh),Grid to EV (kWh),Solar to home (kWh)', '1,1,5', '1,0,5'), '', 3],
  ['ways from the grid, named backwards', hourly('Time,Home from grid (kWh),Battery from grid (kWh)', '1,1', '1,0'), '', 3],
  ['a way from the grid beside the whole', hourly('Time,Import (kWh),Grid to battery (kWh)', '2,1', '1,0'), '', 3],
  ['a total beside its parts', hourly('Time,CPU (kW),GPU (kW),Total (kW)', '1,1,2', '0.5,0.5,1'), '', 3],
  ['samples 90 s apart', lines('time,watts', times(40, (step) => `${at(step * 90)},3000`)), '', 3],
  ['uneven samples', lines('time,Power (kW)', [0, 60, 180, 240, 420, 480].map((second, row) => `${at(second)},${row % 2 ? 30 : 0}`)), '', 3],
  ['uneven samples on a grid of five minutes', lines('time,Power (kW)', [0, 300, 900, 1800, 2100, 3000].map((second) => `${at(second)},3`)), '', 3],
  ['samples a minute late', lines('time,Power (kW)', [0, 10, 21, 30, 40, 50].map((minute) => `${at(minute * 60)},3`)), '', 3],
  ['a minute missing from its means', lines('time,Power (kW)', times(61, (step) => (step === 9 ? [] : `${at(step * 60)},3`))), '', 3],
  ['twin devices', lines('time,watts', times(720, (row) => `${at((row >> 1) * 10)},1500`)), '--meter all', 3],
  ['sessions on the hour', lines('Start,End,kWh', `${at(0)},${at(3600)},2`, `${at(0)},${at(3600)},1`), '--meter all', 3],
  ['twin devices five minutes apart', lines('time,Power (kW)', times(24, (row) => `${at((row >> 1) * 300)},1.5`)), '--meter all', 3],
  ['a shift called return', hourly('Time,Shift,kWh', 'Day shift,2', 'Return shift,1'), '', 3],
  ['a session called return', lines('Session ID,start,end,kWh', `Morning,${at(7)},${at(5000)},2`, `Return shift,${at(9000)},${at(9999)},1`), '', 3],
  ['a count at each start and end', lines('Start,End,Meter start (Wh),Meter stop (Wh)', `${at(7)},${at(5000)},7000,9000`, `${at(9000)},${at(9999)},9500,10500`), '', 3],
  ['counts beside the use', lines('Start,End,Start (kWh),End (kWh),Energy (kWh)', `${at(7)},${at(5000)},7,9,2`, `${at(9000)},${at(9999)},9,10,1`), '', 3],
  ['megawatts by the minute', lines('time,load_mw', times(60, (step) => `${at(step * 60)},0.003`)), '', 3],
  ['mWh for MWh', hourly('Time,Load (mWh)', 0.002, 0.001), '--unit MWh', 3],
  ...['Consumption (kWh)', 'House (kWh)'].map((name) => [`more in ${name} than was imported`, hourly(`Time,Import (kWh),${name}`, '2,5', '1,1'), '', 3]),
  ...['Forecast (kWh)', 'Last year (kWh)', 'kWhRequested'].map((name) => [`${name} beside the use`, hourly(`Time,Usage (kWh),${name}`, '2,5', '1,4'), '', 3]),
  ['a logger that slows down', lines('time,Power (kW)', times(600, (step) => `${at(step)},3`), times(50, (step) => `${at(600 + step * 60)},3`)), '', 3],
  ['Unix times with fractions', lines('ts,power_w', times(7200, (step) => `${NOON / 1000 + step / 2 + 0.25},3000`)), '', 3],
  ['a date apart from fractions', lines('Date,Time,Power (W)', times(7200, (step) => `${at(step / 2).replace(' ', ',')},3000`)), '', 3],
  ['a limit, memory and load', lines('timestamp, power.limit [W], memory.used [MiB], gpu, load, power.draw [W]', times(360, (step) => `${at(step * 10)}, 400, ${step}, ${(step * 37) % 100}, 1.${step}, 3000`)), '', 3],
  ['time since the start', lines('timestamp,elapsed_s,Power (W)', times(360, (step) => `${at(step * 10)},${step * 10},3000`)), '', 3],
  ['phases that take turns', lines('timestamp,phase,Power (W)', times(360, (step) => `${at(step * 10)},P${step % 3},3000`)), '', 3],
  ['a duration that counts up', lines('timestamp,duration,Power (W)', times(360, (step) => `${at(step * 10)},${(step % 100) * 10},3000`)), '', 3],
  ['joules in the cells', hourly('Time,Energy', '7200 kJ', '3600000 J'), '', 3],
  ['J for yes', hourly('Time,kWh,Geschat', '2,J', '1,N'), '', 3],
  ['a count of rows', lines('index,timestamp,Power (W)', times(60, (step) => `${step},${at(step * 60)},3000`)), '', 3],
  ['a counter of joules', lines('timestamp,energy (J)', times(361, (step) => `${at(step * 10)},${5e9 + step * 30_000}`)), '', 3],
  ['power over runs', lines('start,Duration (min),Power (kW)', `${at(7)},45,2`, `${at(99)},30,2`, `${at(300)},10,3`), '', 3],
  ['a job called export', lines('job,start,end,kWh', `export,${at(7)},${at(5000)},2`, `gas-model,${at(99)},${at(4000)},1`), '', 3],
  ['twin jobs, and a repeated row', lines('job,start,end,kWh', [1, 2, 2].map((job) => `${job},${at(7)},${at(5000)},1.5`)), '', 3],
  ['sessions in two files', [[[7, 5000, 1], [99, 6000, 1]], [[99, 6000, 1], [700, 900, 1]]].map((rows) => lines('start,end,kWh', rows.map(([from, to, kwh]) => `${at(from)},${at(to)},${kwh}`))), '', 3],
  ['devices in two files', [hourly('Time,kWh', 1, 0.5), hourly('Time,kWh', 1, 0.5)], '--meter all', 3],
  ["Slurm's jobs and steps", lines('JobID|JobName|Start|End|Elapsed|ConsumedEnergy', `45001|import|${at(7)}|${at(7207)}|02:00:00|7.20M`, `45001.batch|batch|${at(7)}|${at(7207)}|02:00:00|7.19M`,
    `45001.0|a|${at(9)}|${at(7200)}|01:59:51|7.10M`, `45002|b|${at(99)}|${at(99)}|00:00:00|3600K`, `45003|c|${at(200)}|Unknown|00:10:00|0`, '45004|d|None|Unknown|00:00:00|'), '', 3],
  ["CodeCarbon's flushes", lines('timestamp,run_id,duration,emissions,energy_consumed', `${at(100)},a,90.5,1,1`, `${at(200)},a,190.5,1,2`, `${at(300)},b,20,1,1`), '', 3],
])('a file with %s is read', async (_, content, flags, kwh) => {
  const { readings } = await read(content, flags);
  expect([sum(readings.kwh), sum(readings.exportedKwh)]).toEqual([expect.closeTo(kwh, 6), 0]);
});

// prettier-ignore
test.each([
  ['no header', hourly([], '2 kWh', '1 kWh'), '--header-row 0 --time-column 1 --energy-column 2'],
  ['unknown names under a title', 'Site 7\nA;B;C;D\n14.03.2024;12:00;7;2,0\n14.03.2024;13:00;7;1,0\n', '--header-row 2 --date-column A --time-column B --energy-column D --unit kWh'],
  ['unknown names of a start and an end', lines('created,ended,kWh', `${at(7)},${at(5000)},2`, `${at(99)},${at(4000)},1`), '--time-column created --end-column ended --energy-column kWh'],
  ['an index', GPUS('timestamp, index, power.draw [W]', (time, gpu) => `${time}, ${gpu}, ${1000 + gpu * 1000} W`), '--meter all'],
  ['hosts with telling names', GPUS('time,host,watts', (time, gpu) => `${time},${['grid-1', 'ev-2'][gpu]},1500`), '--meter all'],
  ['hosts on clocks of their own', lines('time,node,watts', times(360, (step) => `${at(step * 10)},a,1000`), times(120, (step) => `${at(step * 30 + 4)},b,2000`)), '--meter all'],
  ['numbered sources', GPUS('time,pstate,src,watts', (time, gpu, step) => `${time},P${step % 3},s${gpu},1500`), '--meter all'],
  ['sources that are asked in turn', lines('time,src,watts', times(360, (step) => [0, 1].map((src) => `${at(step * 10 + src / 2)},s${src},1500`))), '--meter all'],
  ['a label that may be export', hourly('Time,Type,kWh', 'Day,2', 'Return shift,1'), "--energy-column kWh --energy-column 'Return shift'"],
  ['no label that is plainly load', hourly('Time,Type,kW', ...times(9, (row) => `${['Production', 'Reactive maintenance', 'Export order'][row % 3]},${1 / 3}`)), "--energy-column Production --energy-column 'Reactive maintenance' --energy-column 'Export order'"],
  ['no label that is electricity', hourly('Time,Type,kW', ...times(8, (row) => `${['Gas', 'Battery'][row % 2]},0.375`)), '--energy-column Gas --energy-column Battery'],
  ['several labels beside the load', hourly('Time,Type,kW', ...times(9, (row) => `${['Day', 'Return shift', 'Gas'][row % 3]},${1 / 3}`)), "--energy-column kW --energy-column 'Return shift' --energy-column Gas"],
  ['an appliance that exceeds the house', hourly('Time,House (kWh),EV (kWh)', '0.5,2', '0.5,0'), "--energy-column 'House (kWh)' --energy-column 'EV (kWh)'"],
  ['one part beside another', hourly('Time,CPU consumption (kW),GPU (kW)', '1,0.5', '1,0.5'), "--energy-column 'CPU consumption (kW)' --energy-column 'GPU (kW)'"],
  ['a sum that is not called one', hourly('Time,cpu_kwh,gpu_kwh,node_kwh', '0.5,1.5,2', '0.5,0.5,1'), '--energy-column node_kwh'],
  ['a column for each device', hourly('Time,GPU0 (kW),GPU1 (kW)', '1,1', '0.5,0.5'), "--energy-column 'GPU0 (kW)' --energy-column 'GPU1 (kW)'"],
  ['days among their hours', lines('From,To,kWh,Kind', `${at(0)},${at(3600)},2,h`, `${at(3600)},${at(7200)},1,h`, `${at(-43_200)},${at(43_200)},3,d`), '--where Kind=h'],
  ['a bill beside its hours', lines('From,To,kWh,Kind', `${at(0)},${at(3600)},2,h`, `${at(3600)},${at(7200)},1,h`, '2024-01-01 00:00,2024-02-01 00:00,90,b'), '--where Kind=h'],
  ['hours under an unknown name', lines('Date,Std,kWh', times(24, (hour) => `2024-03-14,${hour + 1},0.125`)), '--time-column Std'],
  ['only what was charged', lines('Start,End,Charged (kWh)', `${at(7)},${at(5000)},3`), "--energy-column 'Charged (kWh)'"],
  ['sites with bands', lines('Time,Site,Band,kWh', times(6, (hour) => [1, 2].map((site) => `${at(hour * 3600)},site ${site},${hour % 3 === site ? 'Maximum' : 'Light'},0.25`))), '--meter all'],
  ['a load that is no part of the other', hourly('Time,Import (kWh),Controlled load (kWh)', '0.5,2', '0.5,0'), "--energy-column 'Import (kWh)' --energy-column 'Controlled load (kWh)'"],
  ['a band in a column of its own', hourly('Time,Usage (kWh),Maximum (kWh)', ',2', '1,'), "--energy-column 'Usage (kWh)' --energy-column 'Maximum (kWh)'"],
  ['a way from the grid beside consumption', hourly('Time,Consumption (kWh),Grid to battery (kWh)', '1,1', '1,0'), "--energy-column 'Consumption (kWh)' --energy-column 'Grid to battery (kWh)'"],
  ['bare durations', lines('start,duration,Power (kW)', `${at(7)},2700,2`, `${at(99)},1800,2`, `${at(300)},600,3`), '--duration-unit s'],
  ['a lower-case m in a log', lines('time,power_mw', times(360, (step) => `${at(step * 10)},3000000`)), '--unit mW'],
  ['a register that is read each month', lines('Month,kWh', '2024-01,1', '2024-02,2.5', '2024-03,4'), '--values total'],
  ["each month's daily mean", lines('Month,Use (kWh per day)', '2024-01,0.06', '2024-02,0.02', `2024-03,${0.56 / 31}`), "--unit '0.0416666667 kW'"],
  ['rows called gas in the gaps of the load', hourly('Time,kWh,Mode', ...times(6, (hour) => `0.5,${hour % 3 === 1 ? 'Gas' : 'Idle'}`)), '--energy-column kWh --energy-column Gas'],
  ['bills', lines('Date,kWh', '2024-01-05,1', '2024-02-07,1.5', '2024-03-04,0.5'), '--stamp end'],
])('the refusal of a file with %s gives flags that read it', async (_, content, flags) => {
  const offers = await offersFor(content);
  expect(offers.map(({ options, readings }) => [options, sum(readings.kwh)])).toContainEqual([optionsOf(flags), expect.closeTo(3, 6)]);
});

// prettier-ignore
test.each([
  ['devices that nothing tells apart', GPUS('timestamp,watts', (time) => `${time},1500`), /in bunches/],
  ['loggers on clocks of their own', lines('time,box,watts', times(20, (step) => [`${at(step * 10)},a,1`, `${at(step * 10 + 4)},b,2`])), /"watts \/ a" or "watts \/ b"/],
  ["Slurm's steps and no JobID", lines('JobName|Start|End|ConsumedEnergyRaw', ['train', 'batch'].map((name) => `${name}|${at(7)}|${at(5000)}|9`)), /line 3: .*\nFix: .*-X/],
  ['a row above its header', `${at(0)},1\n${hourly('Time,kWh', 2, 1)}`, /line 1: .*header only comes on line 2/],
  ['a session that has not ended', lines('start,end,kWh', `${at(7)},${at(5000)},2`, `${at(99)},,1`), /line 3: .*\nFix: .*--where/],
  ['a session that ends before its start', lines('start,end,kWh', `${at(7)},${at(5000)},2`, `${at(99)},${at(9)},1`), /line 3: .*does not end after/],
  ['a session with no duration', lines('start,Duration,kWh', `${at(7)},01:00:09,2`, `${at(99)},,1`, `${at(199)},00:01:00,1`), /line 3: /],
  ['a low register that is read every two hours', lines('Time,kWh', times(4, (row) => `${at(row * 7200)},${[1, 2.5, 4, 6][row]}`)), /--values total/],
  ['a load that grows each month', lines('Month,kWh', '2024-01,990', '2024-02,1000', '2024-03,1005'), /--values interval/],
  ['power and energy in one column', hourly('Time,Value', '2 kW', '1 kWh'), /line 3: .*"1 kWh"/],
])('a file with %s is refused', async (_, content, message) => {
  await expect(read(content)).rejects.toThrow(message);
});

// prettier-ignore
test.each([
  ['days through a clock change', 'Date,kWh\n2024-03-30,2\n2024-03-31,1', '2024-03-29T23:00:00 2024-03-31T22:00:00'],
  ['days that close at 23:59', 'Time,kWh\n2024-03-13 23:59:59,2\n2024-03-14 23:59:59,1', '2024-03-12T23:00:00 2024-03-14T23:00:00'],
  ['weeks', 'Date,kWh\n2024-03-18,2\n2024-03-25,1', '2024-03-17T23:00:00 2024-03-31T22:00:00'],
  ['months', 'Month,kWh\n2024-02,2\n2024-03,1', '2024-01-31T23:00:00 2024-03-31T22:00:00'],
  ['months by name', 'Period,kWh\nMarch 2024,2\nFeb 2024,1', '2024-01-31T23:00:00 2024-03-31T22:00:00'],
  ['months dated by their last days', 'Date,kWh\n2024-02-29,2\n2024-03-31,1', '2024-01-31T23:00:00 2024-03-31T22:00:00'],
  ['bills that include their last days', 'From,To,kWh\n2024-01-15,2024-02-13,2\n2024-02-14,2024-03-15,1', '2024-01-14T23:00:00 2024-03-15T23:00:00'],
  ['bills that meet', 'From,To,kWh\n2024-01-15,2024-02-14,2\n2024-02-14,2024-03-15,1', '2024-01-14T23:00:00 2024-03-14T23:00:00'],
  ['steps of six hours', 'Time,kWh\n2024-03-14 00:00,2\n2024-03-14 06:00,1', '2024-03-13T23:00:00 2024-03-14T11:00:00'],
  ['a session past midnight', 'Date,Start,End,kWh\n2024-03-14,22:10,06:05,3', '2024-03-14T21:10:00 2024-03-15T05:05:00'],
  ['a session and its duration', 'Start Date,Charging Time (hh:mm:ss),Energy (kWh)\n2024-03-14 22:10,26:00:30,3', '2024-03-14T21:10:00 2024-03-15T23:10:30'],
])('%s are spread over their time', async (_, text, period) => {
  const { readings, spreadKwh } = await read(`${text}\n`, '', 'Europe/Rome');
  expect([span(readings), sum(readings.kwh), spreadKwh]).toEqual([period, 3, 3]);
  expect(readings.start.slice(1)).toEqual(readings.end.slice(0, -1));
});

test('import and export that take turns each keep their own hours', async () => {
  const { readings } = await read(
    hourly('Time,Direction,kW', 'Import,1', 'Export,2', 'Import,3', 'Export,4'),
  );
  expect([[...readings.kwh], [...readings.exportedKwh]]).toEqual([
    [1, 0, 3, 0],
    [0, 2, 0, 4],
  ]);
});

test("one meter's export does not lessen another's import", async () => {
  const rows = times(2, (hour) => [`A,${at(hour * 3600)},2`, `B,${at(hour * 3600)},-0.5`]);
  const { readings } = await read(lines('Meter ID,Time,Net kWh', rows), '--meter all');
  expect([sum(readings.kwh), sum(readings.exportedKwh)]).toEqual([4, 1]);
});

test("milli in a meter's steps gives a warning", async () => {
  const { notices } = await read(hourly('Time,Load', 2, 1), '--unit mWh');
  expect(notices).toEqual(['mWh was read as milli (--unit MWh reads it as mega)']);
});

test('--where passes over a footer, but not over a row that was cut short', async () => {
  const text = hourly('Time,kWh,Site', '2,north', '1,north');
  const north = (content) => read(content, '--where Site=north');
  expect(sum((await north(`${text}Total,3.0`)).readings.kwh)).toBe(3);
  await expect(north(`${text}${at(7200)},4`)).rejects.toThrow(/line 4: the file ends inside a row/);
  await expect(north('Time,kWh,Site\n')).rejects.toThrow('a header but no rows');
});

test('a gap among samples is missing, and is reported', async () => {
  const { readings, notices } = await read(
    lines(
      'time,Power (kW)',
      [0, 10, 20, 1820, 1830].map((second) => `${at(second)},360`),
    ),
  );
  expect(sum(readings.kwh)).toBeCloseTo(5);
  expect(notices).toEqual([expect.stringMatching(/^30 min had no samples.*line 4/)]);
});

test("a row that is missing from a meter's means is not filled, and is a gap", async () => {
  const { readings, gaps } = await read(
    lines(
      'time,Power (kW)',
      [0, 900, 2700].map((second) => `${at(second)},4`),
    ),
  );
  expect([sum(readings.kwh), gaps]).toEqual([3, [{ from: NOON + HOUR / 2, until: NOON + 0.75 * HOUR }]]);
});

test('samples keep their order through the repeated hour', async () => {
  const clock = new Intl.DateTimeFormat('sv', {
    timeZone: 'Europe/Rome',
    dateStyle: 'short',
    timeStyle: 'medium',
  });
  const instants = times(300, (step) => Date.UTC(2024, 9, 26, 23, 30) + step * 37 * SECOND);
  const { readings } = await read(
    lines(
      'time,watts',
      instants.map((time) => `${clock.format(time)},1`),
    ),
    '',
    'Europe/Rome',
  );
  expect([...readings.start]).toEqual(instants);
});

test('days may run newest first through a clock change', async () => {
  const day = (date, hours) =>
    hours.map((hour) => `${new Date(Date.UTC(2024, 10, date, hour)).toISOString().slice(0, 16)},${date}`);
  const hours = times(24, (hour) => hour + 1);
  const { readings } = await read(
    lines('Time,kW', day(4, hours), day(3, hours.toSpliced(1, 0, 2)), day(2, hours)),
    '',
    'America/New_York',
  );
  expect([...readings.start]).toEqual(times(73, (hour) => Date.UTC(2024, 10, 2, 4) + hour * HOUR));
});

test('Green Button with its unit in the block is read beside a page that renders it', async () => {
  const espi = 'xmlns="http://naesb.org/espi"';
  const reading = (hour) =>
    `<IntervalReading><timePeriod><start>${NOON / 1000 + hour * 3600}</start></timePeriod><value>1.5</value></IntervalReading>`;
  const block =
    '<interval><unitOfMeasure>kWH</unitOfMeasure><secondsPerInterval>3600</secondsPerInterval></interval>';
  const zip = zipSync({
    'a.xml': Buffer.from(
      `<entry ${espi}><content><IntervalBlock>${block}${reading(0)}${reading(1)}</IntervalBlock></content></entry>`,
    ),
    'a.html': Buffer.from(`<!DOCTYPE html><html ${espi}><body><br></body></html>`),
    'a.xsl': Buffer.from(`<?xml version="1.0"?><!DOCTYPE x []><xsl:stylesheet ${espi}></xsl:stylesheet>`),
  });
  expect(sum((await read(Buffer.from(zip))).readings.kwh)).toBe(3);
});

test('what is left out is named with its count, its total and the reason', async () => {
  const text = `${hourly('Time,Site,Import (kWh),Solar (Wh)', 'a,2,500', 'a,1,250', 'b,4,')}Total,a,3,750\n`;
  expect(accountLines((await read(text, '--where Site=a')).leftOut)).toEqual([
    'Left out: "Import (kWh)" (1 row, 4 kWh): no match for --where Site=a',
    'Left out: "Solar (Wh)" (1 row, 0 kWh): no match for --where Site=a',
    'Left out: "Import (kWh)" (1 row, 3 kWh): a total of other rows',
    'Left out: "Solar (Wh)" (1 row, 0.75 kWh): a total of other rows',
    expect.stringMatching(/^Left out: "Solar \(Wh\)" \(2 rows, 0.75 kWh\): not chosen/),
  ]);
});

test.each([
  ['Charging', 'Discharging'],
  ['Charge', 'Discharge'],
  ['Charged', 'Discharged'],
  ['Charging', 'V2G'],
  ['Charging', 'Export'],
])('of sessions labelled %s and %s, the second are exported', async (taken, given) => {
  const rows = [`${at(7)},${at(5000)},${taken},3`, `${at(9000)},${at(9999)},${given},1`];
  const { readings } = await read(lines('start,end,Mode,kWh', rows));
  expect([sum(readings.kwh), sum(readings.exportedKwh)]).toEqual([3, 1]);
});
