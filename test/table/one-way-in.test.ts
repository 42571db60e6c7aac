import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import avro from 'avsc';
import { describe, expect, test } from 'vitest';
import { TimeZone } from '../../dist/services/base/time-zone.js';
import { localTimeZone } from '../../dist/services/lake/time-zones.js';
import { readMeter } from '../../dist/services/meters/read-meter.js';
import { encodeContainer } from '../../dist/services/table/avro-container.js';
import { readTime } from '../../dist/services/table/time-spellings.js';
import { zip } from '../ingest/inputs.ts';
import { fileWith, refusalOf, rowsOf } from '../ingest/lake.ts';

const GRID = { as: 'DE', factor: 'direct', unit: 'g/kWh', intensityColumn: 'value' };
const csv = (...lines) => `${lines.join('\n')}\n`;
const shown = (time, value) => `${new Date(time).toISOString().slice(5, 16)} ${value}`;

const hoursOf = async (content, options) =>
  (await rowsOf(content, { ...GRID, ...options })).map((row) => shown(row.datetime, row.carbon_intensity));

async function readingsOf(content, { tz, ...options }) {
  const meter = { energyColumn: 'value', unit: 'kWh', values: 'interval', ...options };
  const { start, kwh } = (await readMeter(fileWith(content), new TimeZone(tz), meter)).readings;
  return [...start].map((time, row) => shown(time, kwh[row]));
}

/** A record with no name, as Polars writes it, and an id that no number can hold. */
function avroWith(logicalType, perMs) {
  const long = (value) => {
    const bytes = [];
    for (let rest = value << 1n; bytes.length === 0 || rest > 0n; rest >>= 7n)
      bytes.push(Number(rest & 127n) | (rest > 127n ? 128 : 0));
    return Buffer.from(bytes);
  };
  const fields = [
    { name: 'time', type: ['null', { type: 'long', logicalType }] },
    { name: 'serial', type: 'long' },
    { name: 'value', type: 'double' },
  ];
  const rows = [5, 6].flatMap((hour) => [
    long(1n),
    long(BigInt(Date.UTC(2024, 5, 3, hour)) * perMs),
    long(2n ** 60n + 1n),
    avro.Type.forSchema('double').toBuffer(hour * 10),
  ]);
  const blocks = [{ count: 2, data: Buffer.concat(rows) }];
  return Buffer.concat([...encodeContainer({ type: 'record', name: '', fields }, blocks)]);
}

const PLAIN = csv('time,value', '2024-06-03 05:00Z,50', '2024-06-03 06:00Z,60');
const POINTS = [5, 6].map((hour) => ({ time: `2024-06-03T0${hour}:00Z`, value: hour * 10 }));
const INSTANTS = ['06-03T05:00 50', '06-03T06:00 60'];
const IN_ROME = ['06-03T03:00 50', '06-03T04:00 60'];
const numbered = (date, numbers) =>
  csv('date,hour ending,value', ...numbers.map((number) => `${date},${number},${number}`));
const upTo = (last) => Array.from({ length: last }, (_, at) => at + 1);
const hourly = (first, values) => values.map((value, at) => shown(Date.parse(first) + at * 3_600_000, value));

describe.each([
  ['ingest', hoursOf],
  ['footprint', readingsOf],
])('%s', (_, read) => {
  test.each([
    ['a gzip', gzipSync(PLAIN), INSTANTS],
    ['a gzip in a zip in a zip', zip({ 'a.zip': zip({ 'b.csv.gz': gzipSync(PLAIN) }) }), INSTANTS],
    ['JSON', JSON.stringify(POINTS), INSTANTS],
    ['JSON records inside a record', JSON.stringify({ data: [{ id: 'a', points: POINTS }] }), INSTANTS],
    ['JSON records under two keys', JSON.stringify({ result: { points: POINTS } }), INSTANTS],
    ["Avro's nanoseconds", avroWith('timestamp-nanos', 1_000_000n), INSTANTS],
    ["Avro's local time", avroWith('local-timestamp-micros', 1000n), IN_ROME],
    // Written by pyarrow with use_deprecated_int96_timestamps, as Spark does by default.
    ["Parquet's INT96", readFileSync(join(import.meta.dirname, 'int96.parquet')), INSTANTS],
    ['day numbers', csv('time,value', '45446.2083,50', '45446.25,60'), IN_ROME],
    [
      'a date and a range',
      csv('date,time,value', '2024-06-03,05:00-06:00,50', '2024-06-03,06:00-07:00,60'),
      IN_ROME,
    ],
    [
      'ranges in CET/CEST',
      csv(
        'time,value',
        '03.06.2024 05:00 - 03.06.2024 06:00 (CET/CEST),50',
        '03.06.2024 06:00 - 03.06.2024 07:00 (CET/CEST),60',
      ),
      IN_ROME,
    ],
    [
      'ranges in UTC',
      csv(
        'time,value',
        '03.06.2024 05:00 - 03.06.2024 06:00 (UTC),50',
        '03.06.2024 06:00 - 03.06.2024 07:00 (UTC),60',
      ),
      INSTANTS,
    ],
    [
      'an empty row for the skipped hour',
      csv('time,value', '2024-03-31 01:00,50', '2024-03-31 02:00,', '2024-03-31 03:00,60'),
      ['03-31T00:00 50', '03-31T01:00 60'],
    ],
  ])('reads %s', async (_, content, expected) => {
    expect(await read(content, { tz: 'Europe/Rome' })).toEqual(expected);
  });

  test.each([
    ['2024-11-03', upTo(25), '2024-11-03T05:00Z'],
    ['2024-11-03', [1, 2, ...upTo(24).slice(1)], '2024-11-03T05:00Z'],
    ['2024-03-10', upTo(23), '2024-03-10T06:00Z'],
    ['2024-03-10', upTo(24).filter((hour) => hour !== 3), '2024-03-10T06:00Z'],
    ['2024-03-10', [1, 2, 4, 5], '2024-03-10T06:00Z'],
  ])('places the numbered hours of %s, case %#', async (date, numbers, first) => {
    expect(await read(numbered(date, numbers), { tz: 'America/Chicago' })).toEqual(hourly(first, numbers));
  });

  test('refuses hour 25 of an ordinary day', async () => {
    await expect(read(numbered('2024-06-03', upTo(25)), { tz: 'America/Chicago' })).rejects.toThrow(
      /line 26: 2024-06-03 has no interval 25/,
    );
  });

  const MARKED = csv(
    'time,value',
    '11/3/2024 1 a.m. PST,60',
    '11/3/2024 1 a.m. PDT,50',
    '11/3/2024 2 a.m. PST,70',
  );
  test('lets an abbreviation settle the repeated hour, whatever the order of the rows', async () => {
    expect(await read(MARKED, { tz: 'America/Los_Angeles', dateOrder: 'mdy' })).toEqual(
      hourly('2024-11-03T08:00Z', [50, 60, 70]),
    );
  });

  test.each(['America/New_York', 'UTC'])('refuses an abbreviation that is not of %s', async (tz) => {
    await expect(read(MARKED, { tz, dateOrder: 'mdy' })).rejects.toThrow(/line 2: .* is marked PST/);
  });
});

test('day numbers keep their seconds', () => {
  expect(readTime('45446.3751157407').dayFirst).toBe(Date.parse('2024-06-03T09:00:10Z'));
});

describe("a grid's log", () => {
  const log = (...rows) => csv('time,value', ...rows.map((row) => `2024-06-03 ${row}`));

  test.each([
    ['polled twice an hour', ['08:07:41.25Z,10', '08:37:43Z,30', '09:07:40Z,50'], [20, 50]],
    ['polled by a timer that fires early', ['08:00:01Z,10', '08:59:59Z,20', '10:00:02Z,30'], [10, 20, 30]],
    ['whose samples share a minute', ['08:01Z,10', '08:01Z,20', '08:02Z,30', '08:02Z,40'], [25]],
  ])('%s is averaged to hours', async (_, rows, expected) => {
    expect(await hoursOf(log(...rows))).toEqual(hourly('2024-06-03T08:00Z', expected));
  });

  test('of several areas is not averaged', async () => {
    const polls = (one, other) =>
      csv(
        'time,value,area',
        ...['08', '09'].flatMap((hour) => [
          `2024-06-03 ${hour}:07:41Z,10,${one}`,
          `2024-06-03 ${hour}:07:41Z,90,${other}`,
        ]),
      );
    expect(await refusalOf(polls('North', 'South'), GRID)).toMatch(/--where area=North/);
    expect(await refusalOf(polls(1, 2), GRID)).toMatch(/disagree/);
  });

  test('may name its zone in a column', async () => {
    const content = csv(
      'datetime,zone,carbon_intensity',
      '2024-06-03 08:07:41,DE,10',
      '2024-06-03 08:37:41,DE,30',
    );
    expect(await rowsOf(content)).toMatchObject([{ zone: 'DE', carbon_intensity: 20 }]);
  });

  test('may fill the skipped hour with a copy of the next, but with nothing else', async () => {
    const spring = (filler) =>
      csv(
        'time,value',
        ...['01:30,10', '02:00,20', `02:30,${filler}`, '03:00,20', '03:30,40'].map(
          (row) => `2024-03-31 ${row}`,
        ),
      );
    expect(await hoursOf(spring(40), { tz: 'Europe/Paris' })).toEqual(['03-31T00:00 10', '03-31T01:00 30']);
    expect(await refusalOf(spring(35), { ...GRID, tz: 'Europe/Paris' })).toMatch(/never showed/);
  });
});

describe('--tz local', () => {
  test.each(['US', 'CA', 'AU', 'BR', 'RU', 'MX', 'ID', 'US-MIDW-MISO', 'US-MIDA-PJM', 'RU-2'])(
    'is refused for %s',
    (zone) => {
      expect(() => localTimeZone(zone)).toThrow(/several time zones[^]*one of \w+\/\w+, \w+\//);
    },
  );

  test.each([
    ['DE', 'Europe/Berlin'],
    ['ES', 'Europe/Madrid'],
    ['ES-CN-TE', 'Atlantic/Canary'],
    ['IT-NO', 'Europe/Rome'],
    ['AR', 'America/Argentina/Buenos_Aires'],
    ['US-CAL-CISO', 'America/Los_Angeles'],
    ['US-MIDW-LGEE', 'America/New_York'],
    ['AU-NSW', 'Australia/Sydney'],
  ])('is known for %s', (zone, name) => {
    expect(localTimeZone(zone).name).toBe(name);
  });

  test('is refused by ingest, with the time zones to choose from', async () => {
    const content = PLAIN.replaceAll('Z', '');
    expect(await refusalOf(content, { ...GRID, as: 'US', tz: 'local' })).toMatch(/America\/Los_Angeles/);
  });
});
