import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { readMeter } from '../../dist/services/meters/read-meter.js';
import { TimeZone } from '../../dist/services/base/time-zone.js';
import { tempFolder } from '../support/folders.ts';

// Model-written look-alikes of real exports, with invented values.
const LAYOUTS = join(import.meta.dirname, 'layouts');
const sum = (values) => Number(values.reduce((all, value) => all + value, 0).toFixed(3));

// Their generation could be a site's own, and the feed-in file has nothing taken. The flags are among those offered.
const ANSWERS = {
  'ide-fecha-hora.csv': { energyColumn: ['CONSUMO Wh'] },
  'zonneplan.xlsx': { energyColumn: ['ElectricityConsumptionUsageKwh'] },
  'sdge.csv': { energyColumn: ['Consumption'] },
  'wiener-netze-feed-in.csv': { exportColumn: [expect.stringContaining('Einspeiser')] },
};

test.each(JSON.parse(readFileSync(join(LAYOUTS, 'index.json'), 'utf8')))('$file', async (layout) => {
  const options = layout.args[0] ? { [layout.args[0].slice(2)]: layout.args[1] } : {};
  const readWith = (more) =>
    readMeter(join(LAYOUTS, layout.file), new TimeZone(layout.tz), { ...options, ...more });
  const answer =
    ANSWERS[layout.file] && (await readWith().catch((error) => error)).details.choices.at(-1).options;
  expect(answer).toEqual(ANSWERS[layout.file]);
  const { readings } = await readWith(answer);
  expect([sum(readings.kwh), sum(readings.exportedKwh), readings.start[0], readings.end.at(-1)]).toEqual([
    layout.energy_kwh,
    layout.exported_kwh,
    Date.parse(layout.first_start_utc),
    Date.parse(layout.last_end_utc),
  ]);
});

const read = (content, options = {}) =>
  readMeter(join(tempFolder({ meter: content }), 'meter'), new TimeZone('UTC'), options);
const hourly = (header, rows, first = 0) =>
  `${header}\n${rows.map((row, at) => `2024-03-14 ${first + at}:00,${row}\n`).join('')}`;
const TWO_METERS =
  'Time,MPAN,kWh\n2024-03-14 00:00,11,1\n2024-03-14 01:00,11,2\n2024-03-14 00:00,22,4\n2024-03-14 01:00,22,3\n';

test.each([
  ['a short register', hourly('Time,kWh', [5000, 5000.5, 5002]), {}, 2],
  ['a reset', hourly('Time,kWh', [5000, 5001, 5003, 0.5, 2]), {}, 5],
  ['a stray zero', hourly('Time,kWh', [5000, 5001, 0, 5003, 5004]), {}, 4],
  ['repeated flags', hourly('Time,a,b', ['2,3', '1,1']), { energyColumn: ['a', 'b'], unit: 'kWh' }, 7],
  ['one of two meters', TWO_METERS, { meter: '22' }, 7],
  [
    'a quoted header after a byte-order mark',
    hourly('\ufeff"Quand",kWh', [2, 1]),
    { timeColumn: 'Quand' },
    3,
  ],
  [
    'a name in a code page',
    Buffer.from(hourly('Time,Größe', [2, 1]), 'latin1'),
    { energyColumn: 'Größe', unit: 'kWh', encoding: 'latin1' },
    3,
  ],
  [
    'a zip',
    Buffer.from(
      zipSync({
        'a.csv': Buffer.from(hourly('Time,kWh', [2, 1])),
        'b.csv': Buffer.from(hourly('Time,kWh', [1, 4], 1)),
      }),
    ),
    {},
    7,
  ],
])('%s', async (_, content, options, kwh) => {
  expect(sum((await read(content, options)).readings.kwh)).toBe(kwh);
});

test.each([
  ['two meters', TWO_METERS, /"11", "22"\nFix: .*--meter/],
  ['unknown names', hourly('Foo,Bar', [2, 1]), /1 "Foo", 2 "Bar"\nFix: .*--time-column/],
  ['entities', '<!DOCTYPE feed [<!ENTITY a "b">]><feed xmlns="http://naesb.org/espi"/>', /entities/],
  ['deep XML', `<feed xmlns="http://naesb.org/espi">${'<a>'.repeat(40)}`, /deeper than/],
])('a file with %s is refused', async (_, content, message) => {
  await expect(read(content)).rejects.toThrow(message);
});

test('a wrong total and evidence against a flag are reported, and the reading is explained', async () => {
  const meter = await read(`${hourly('End,kWh', [2, 1])}Total,9\n`, { stamp: 'start', explain: true });
  expect(meter.notices).toEqual([
    expect.stringContaining('add up to 3'),
    expect.stringContaining('they are ends'),
  ]);
  expect(meter.explanation).toContain(
    '  2024-03-14 00:00 to 2024-03-14 01:00 UTC: 2 kWh taken, 0 kWh exported',
  );
});
