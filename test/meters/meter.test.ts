import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { figuresWith } from '../../dist/services/commands/footprint/columns.js';
import { Groups } from '../../dist/services/commands/footprint/groups.js';
import { loadOf } from '../../dist/services/commands/footprint/load.js';
import { Match } from '../../dist/services/commands/footprint/sums.js';
import { ZoneGrid } from '../../dist/services/commands/footprint/zone-grids.js';
import { readMeter } from '../../dist/services/meters/read-meter.js';
import { TimeZone } from '../../dist/services/base/time-zone.js';
import { workbook } from '../ingest/inputs.ts';
import { tempFolder } from '../support/folders.ts';

const MINUTE = 60_000;
const HOUR = 60 * MINUTE;

const read = (text, options = {}) =>
  readMeter(
    join(tempFolder({ 'meter.csv': `${text}\n` }), 'meter.csv'),
    options.tz && new TimeZone(options.tz),
    options,
  );

/** Each reading as "UTC start, minutes, kWh". */
async function summary(text, options) {
  const { start, end, kwh } = (await read(text, options)).readings;
  return [...start].map(
    (time, row) => `${new Date(time).toISOString().slice(5, 16)} ${(end[row] - time) / MINUTE} ${kwh[row]}`,
  );
}

const ROME = { tz: 'Europe/Rome' };

describe('the same two half-hours', () => {
  test.each([
    [
      'offsets',
      'Consumption (kWh), Start, End\n1, 2024-03-14T23:00:00+01:00, 2024-03-14T23:30:00+01:00\n2, 2024-03-14T22:30:00Z, 2024-03-14T23:00:00Z',
      {},
    ],
    ['a header that says UTC', 'Time (UTC),energy_wh\n2024-03-14 22:00,1000\n2024-03-14 22:30,2000', ROME],
    ['power', 'timestamp,Load [kW]\n2024-03-14 23:00,2\n2024-03-14 23:30,4', ROME],
    ['newest first', 'Time,MWh\n2024-03-14 23:30,0.002\n2024-03-14 23:00,0.001', ROME],
    [
      'date and time apart',
      'Zähler 7\n\nDatum;Uhrzeit;Verbrauch (kWh)\n14.03.2024;23:00;1,0\n14.03.2024;23:30;2,0',
      ROME,
    ],
    ['end stamps', 'Time,kWh\n2024-03-14 23:30,1\n2024-03-15 00:00,2', { ...ROME, stamp: 'end' }],
    ['a column named as an end', 'Date,Interval end,kWh\n2024-03-14,23:30,1\n2024-03-14,24:00,2', ROME],
    [
      'ends that fall a minute short',
      'TYPE,DATE,START TIME,END TIME,USAGE,UNITS,COST\nElectric,3/14/2024,11:00 PM,11:29 PM,1,kWh,$1\nElectric,3/14/2024,11:30 PM,11:59 PM,2,kWh,$1',
      ROME,
    ],
    ['an end past midnight', 'Date,From,To,kWh\n2024-03-14,23:00,23:30,1\n2024-03-14,23:30,00:00,2', ROME],
    ['ranges', 'Date,Time,kWh\n2024-03-14,23:00-23:30,1\n2024-03-14,23:30-00:00,2', ROME],
    [
      "a workbook's times of day",
      'Date,Time,kWh\n2024-03-14T00:00:00,1899-12-30T23:00:00,1\n2024-03-14T00:00:00,1899-12-30T23:30:00,2',
      ROME,
    ],
    [
      'a unit in words and in the cells',
      'Time,Use (K Wh)\n2024-03-14 23:00,1 kWh\n2024-03-14 23:30,2kWh',
      ROME,
    ],
    ['epoch seconds', 'timestamp,kWh\n1710453600,1\n1710455400,2', {}],
    [
      'flags',
      '時刻,電力量,b\n2024-03-14 23:00,1,9\n2024-03-14 23:30,2,9',
      { tz: '+01:00', timeColumn: '時刻', energyColumn: '電力量', unit: 'kWh' },
    ],
    ['glued exports', 'Time,kWh\n2024-03-14 23:00,1\nTime,kWh\n2024-03-14 23:00,1\n2024-03-14 23:30,2', ROME],
  ])('with %s', async (_, text, options) => {
    expect(await summary(text, options)).toEqual(['03-14T22:00 30 1', '03-14T22:30 30 2']);
  });
});

describe('at a clock change', () => {
  const hours = (day, times) =>
    `Time,kWh\n${times.map((time, row) => `2024-${day} ${time},${row}`).join('\n')}`;

  test.each([
    ['the new clock', ['02:00', '02:00', '03:00']],
    ['the old clock', ['02:00', '03:00', '03:00']],
  ])('an end may be written by %s', async (_, times) => {
    expect(await summary(hours('10-27', times), { ...ROME, stamp: 'end' })).toEqual([
      '10-26T23:00 60 0',
      '10-27T00:00 60 1',
      '10-27T01:00 60 2',
    ]);
  });

  test('rows sorted by their local time keep summer time first', async () => {
    expect(await summary(hours('10-27', ['02:00', '02:00', '02:30', '02:30']), ROME)).toEqual([
      '10-27T00:00 30 0',
      '10-27T00:30 30 2',
      '10-27T01:00 30 1',
      '10-27T01:30 30 3',
    ]);
  });

  test('a repeated hour that comes once is reported', async () => {
    expect((await read(hours('10-27', ['01:00', '02:00', '03:00']), ROME)).notices).toEqual([
      expect.stringContaining('only line 3 has it'),
    ]);
  });

  test('a skipped hour may have an empty row, but no energy', async () => {
    expect(await summary(hours('03-31', ['02:00', '03:00', '04:00']), ROME)).toHaveLength(2);
    await expect(read(hours('03-31', ['01:00', '02:00', '03:00']), ROME)).rejects.toThrow(
      /line 3: .* skipped 2024-03-31 02:00/,
    );
  });
});

test('a workbook is read with its typed dates and times of day', async () => {
  const row = (time, kwh) => [new Date('2024-03-14'), new Date(`1899-12-30T${time}Z`), kwh];
  const file = workbook({
    Notes: [['Meter 7']],
    Use: [['Date', 'Time', 'kWh'], row('00:00', 1.125), row('00:15', 2)],
  });
  const { readings } = await readMeter(
    join(tempFolder({ 'meter.xlsx': file }), 'meter.xlsx'),
    new TimeZone(ROME.tz),
    {},
  );
  expect([...readings.start]).toEqual([Date.parse('2024-03-13T23:00Z'), Date.parse('2024-03-13T23:15Z')]);
  expect([...readings.kwh]).toEqual([1.125, 2]);
});

test('exports and blanks are kept apart from use', async () => {
  const { readings, notices } = await read(
    'Time,Import (kWh),Export (Wh)\n2024-03-14 00:00,1,500\n2024-03-14 01:00,-2,\n2024-03-14 02:00,,',
    ROME,
  );
  expect([...readings.kwh]).toEqual([1, 0]);
  expect([...readings.exportedKwh]).toEqual([0.5, 2]);
  expect(notices).toEqual(['1 blank reading left out']);
});

const series = (minutes, value = () => 1) =>
  `Time,kWh\n${minutes.map((minute, row) => `${new Date(Date.UTC(2024, 0, 1, 0, minute)).toISOString()},${value(row)}`).join('\n')}`;

test.each([
  ['no unit', 'Time,Consumption\n2024-03-14 00:00,1', ROME, /line 1: .*no unit\nFix: pass --unit/],
  ['two units', 'Time,kWh\n2024-03-14 00:00,1', { ...ROME, unit: 'kW' }, /both kWh and kW/],
  ['gas', 'Time,Usage,Unit\n2024-03-14 00:00,1,therms', ROME, /line 2: .*"therms"/],
  [
    'two loads',
    'Time,A (kWh),B (kWh)\n2024-03-14 00:00,1,1',
    ROME,
    /"A \(kWh\)" or "B \(kWh\)"\nFix: .*--energy-column/,
  ],
  ['only a price', 'Time,p/kWh\n2024-03-14 00:00,1', ROME, /no header .*\nFix: .*--energy-column/],
  ['an unknown column', 'Time,kWh\n2024-03-14 00:00,1', { ...ROME, exportColumn: 'out' }, /no column "out"/],
  ['a doubtful date', 'Time,kWh\n02/03/2024 00:00,1', ROME, /line 2: .*\nFix: .*--date-order/],
  ['a bad time', 'Date,Time,kWh\n2024-03-14,25:00,1', ROME, /line 2: .*"25:00"/],
  ['one row', series([0]), {}, /--interval/],
  ['uneven steps', series([0, 7, 16, 20]), {}, /7 minutes apart here, but 4/],
  ['two values for a time', series([0, 60, 60], (row) => row), {}, /line 4: .*overlaps the one on line 3/],
  [
    'values that may be a running total',
    series([0, 60, 120, 180, 240, 300, 360, 420], (row) => row * row),
    {},
    /running total/,
  ],
])('a file with %s is refused', async (_, text, options, message) => {
  await expect(read(text, options)).rejects.toThrow(message);
});

test.each(['BST', 'Europe/Roma', '+1'])('%s is not taken for a time zone', (name) => {
  expect(() => new TimeZone(name)).toThrow('is not a time zone');
});

test('energy is conserved, and lands in the right hour and day, whatever the interval, zone and clock change', async () => {
  const changes = [
    ['Europe/Rome', '2024-03-31T01:00Z'],
    ['Europe/Rome', '2024-10-27T01:00Z'],
    ['America/St_Johns', '2024-11-03T04:30Z'],
    ['America/Havana', '2024-03-10T05:00Z'],
    ['America/Santiago', '2024-04-07T03:00Z'],
    ['Australia/Lord_Howe', '2024-04-06T15:00Z'],
    ['Australia/Adelaide', '2024-10-05T16:30Z'],
    ['Asia/Kolkata', '2024-01-31T18:30Z'],
    ['Asia/Kathmandu', '2024-12-31T18:15Z'],
  ];
  const meters = fc.record({
    change: fc.constantFrom(...changes),
    minutes: fc.constantFrom(5, 10, 15, 20, 30, 60),
    hoursBefore: fc.integer({ min: 3, max: 30 }),
    watts: fc.array(fc.integer({ min: -2000, max: 9000 }), { minLength: 2, maxLength: 20 }),
    layout: fc.constantFrom('start', 'end', 'both', 'apart'),
    unit: fc.constantFrom('kWh', 'Wh', 'MWh', 'kW'),
    newestFirst: fc.boolean(),
  });
  await fc.assert(
    fc.asyncProperty(
      meters,
      async ({ change: [tz, change], minutes, hoursBefore, watts, layout, unit, newestFirst }) => {
        const format = new Intl.DateTimeFormat('sv', {
          timeZone: tz,
          dateStyle: 'short',
          timeStyle: 'short',
        });
        const first = Date.parse(change) - hoursBefore * HOUR;
        const kwAt = (time) => watts[Math.floor((time - first) / (minutes * MINUTE)) % watts.length] / 1000;
        const last = first + (hoursBefore + 4) * HOUR;
        const lines = [];
        for (let time = first; time < last; time += minutes * MINUTE) {
          const [start, end] = [time, time + minutes * MINUTE].map((each) => format.format(each));
          const times = { start, end, both: `${start},${end}`, apart: start.replace(' ', ',') }[layout];
          const value =
            kwAt(time) * (unit === 'kW' ? 1 : (minutes / 60) * { kWh: 1, Wh: 1000, MWh: 0.001 }[unit]);
          lines.push(`${times},${value.toExponential()}`);
        }
        const header = { start: 'Time', end: 'End', both: 'Start,End', apart: 'Date,Time' }[layout];
        const meter = await read(
          [`${header},${unit}`, ...(newestFirst ? lines.reverse() : lines)].join('\n'),
          { tz },
        );

        const firstHour = Math.floor(first / HOUR);
        const intensity = Float64Array.from({ length: 40 }, (_, hour) =>
          hour % 7 === 3 ? NaN : 50 + ((hour * 37) % 400),
        );
        const grid = { firstHour, intensity, cfe: intensity, estimated: intensity };
        // The same sums, five minutes at a time.
        const expected = {};
        for (let time = first; time < last; time += 5 * MINUTE) {
          const day = (expected[format.format(time).slice(0, 10)] ??= [0, 0, 0, 0]);
          const [kwh, grams] = [kwAt(time) / 12, intensity[Math.floor(time / HOUR) - firstHour]];
          if (kwh < 0) day[2] -= kwh;
          else day[0] += kwh;
          if (kwh > 0 && Number.isNaN(grams)) day[1] += kwh;
          else if (kwh > 0) day[3] += (kwh * grams) / 1000;
        }
        const days = new Groups(['day']);
        const load = loadOf(
          { meters: [{ row: { options: {} }, meter }], roofs: [], contracts: [] },
          new TimeZone(tz),
        );
        days.add({}, new Match(load, new ZoneGrid(grid), 30));
        const rows = days.list().map(figuresWith({ shift: true }).rowOf);
        expect(
          rows.map((row) => [
            row.day,
            row.energy_kwh,
            row.unmatched_kwh,
            row.exported_kwh,
            row.emissions_kg ?? 0,
          ]),
        ).toEqual(
          Object.entries(expected).map(([day, sums]) => [day, ...sums.map((sum) => expect.closeTo(sum, 8))]),
        );
        for (const row of rows)
          expect(row.shift_saving_kg ?? 0).toBeLessThanOrEqual(0.3 * row.emissions_kg + 1e-9);
      },
    ),
    { seed: 20241027, numRuns: 250 },
  );
});
