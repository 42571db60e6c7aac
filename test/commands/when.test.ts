// The limits, clocks, pieces, prices and backtest of `when`. What it shares with `forecast` is in forecast.test.ts.
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { ingest, when } from '../../dist/services/index.js';
import { feedServer } from '../support/feed-servers.ts';
import { tempFolder } from '../support/folders.ts';
import { gridlake } from '../support/gridlake.ts';
import { HOUR, solarGrid, START } from '../support/grids.ts';
import { hourlyCsv } from '../support/inputs.ts';

const rowsOf = (zone, values) =>
  Array.from(values, (value, hour) => [new Date(START + hour * HOUR).toISOString(), zone, value, 50]);

// By the hour in UTC. All others have 400.
const DIPS = { 1: 200, 3: 300, 12: 100 };
const dips = (days) => Array.from({ length: days * 24 }, (_, hour) => DIPS[hour % 24] ?? 400);
const DE = solarGrid(60);

const folder = tempFolder({
  'all.csv': hourlyCsv([
    ...rowsOf('IT', dips(100)),
    ...['ES', 'GB', 'US'].flatMap((zone) => rowsOf(zone, dips(40))),
    ...rowsOf('DE', DE),
  ]),
});
const lake = join(folder, 'lake');
const NIGHT = { after: '18:00', before: '07:00' };

async function told(options) {
  const lines = [];
  const reporter = { notice: (line) => lines.push(line), progress() {} };
  return { rows: await when({ lake, zone: 'IT', ...options, reporter }), text: lines.join('\n') };
}

const short = (date) => date.toISOString().slice(5, 16);

beforeAll(() => ingest({ lake, sources: [join(folder, 'all.csv')] }));

describe('the limits', () => {
  test.each([
    // In Rome, an hour ahead of UTC until 31 March.
    ['02-05T11:00', NIGHT, '02-06T01:00', 'to start from 2024-02-05 18:00 and to end by 2024-02-06 07:00'],
    ['02-05T17:00', NIGHT, '02-06T01:00', 'to end by 2024-02-06 07:00'],
    ['02-06T02:10', NIGHT, '02-06T03:00', 'to end by 2024-02-06 07:00'],
    ['02-06T06:00', NIGHT, '02-07T01:00', 'to start from 2024-02-06 18:00 and to end by 2024-02-07 07:00'],
    ['03-30T17:00', NIGHT, '03-31T01:00', 'to end by 2024-03-31 07:00'],
    ['04-02T06:00', { before: '14:00' }, '04-02T06:00', 'to end by 2024-04-02 14:00'],
    ['04-02T06:00', { before: '2024-04-02T15:00' }, '04-02T12:00', 'to end by 2024-04-02 15:00'],
    [
      '02-05T19:00',
      { after: '14:00' },
      '02-07T12:00',
      'to start from 2024-02-06 14:00 and to end by 2024-02-07 14:00',
    ],
    [
      '02-05T11:00',
      { ...NIGHT, after: '2024-02-07T03:00' },
      '02-07T03:00',
      'to start from 2024-02-07 03:00 and to end by 2024-02-07 07:00',
    ],
    ['02-05T11:00', { ...NIGHT, after: '2024-02-01' }, '02-05T12:00', 'to end by 2024-02-06 07:00'],
  ])('at %s UTC, %o give %s UTC', async (at, limits, start, line) => {
    const { rows, text } = await told({ at: `2024-${at}`, ...limits });
    expect([short(rows[0].start), rows[0].start_now]).toEqual([start, start === at]);
    expect(text).toContain(`Load: 1 hour, ${line} (Europe/Rome)`);
    expect(text).toContain('The time of asking has no offset, so it was read in UTC');
  });

  test('are in --tz if it is given, and need no clock if they have an offset', async () => {
    const at = '2024-02-05T06:00Z';
    for (const limits of [{ before: '13:00', tz: 'UTC' }, { before: '2024-02-05T14:00+01:00' }])
      expect((await told({ zone: ['US', 'GB'], at, ...limits })).text).toContain('by 2024-02-05 13:00 (UTC)');
  });

  test('serve zones whose clocks agree, and are shown on that clock', async () => {
    const line = 'when --zone IT --zone ES --at 2024-02-05T17:00 --before 07:00 --output json';
    const { stdout } = await gridlake(folder, line.split(' '));
    expect(JSON.parse(stdout).map(({ start }) => start)).toEqual(Array(2).fill('2024-02-06T02:00:00+01:00'));
  });

  test('measure the saving from the earliest start', async () => {
    const { rows } = await told({ at: '2024-02-05T12:00', ...NIGHT });
    expect(rows).toMatchObject([{ carbon_intensity: 200, now_carbon_intensity: 400, saving_pct: 50 }]);
  });

  test.each(['IT', 'AT'])('hold for %s where there is no advice', async (zone) => {
    const { rows } = await told({ zone, at: '2024-08-05T12:00', ...NIGHT, orNow: true });
    expect(rows).toMatchObject([
      { start: new Date('2024-08-05T16:00Z'), start_now: false, saving_pct: null },
    ]);
  });

  test.each([
    ['10-26T10:00', '22:00', '02:30', '10-26T20:00', '2024-10-26 22:00,'],
    ['10-26T16:00', '02:30', '07:00', '10-27T01:30', '2024-10-27 02:30 +01:00,'],
    ['10-26T16:00', '2024-10-27T02:30', undefined, '10-27T01:30', '2024-10-27 02:30 +01:00,'],
    ['03-30T16:00', '02:30', '07:00', '03-31T01:30', '2024-03-31 03:30,'],
    ['02-05T11:00', '22:00', '2024-02-01', '02-05T21:00', '2024-02-05 22:00,'],
  ])(
    'at %s UTC, orNow waits for %s although that or %s is refused',
    async (at, after, before, start, shown) => {
      const { rows, text } = await told({ at: `2024-${at}Z`, after, before, orNow: true });
      expect([short(rows[0].start), text]).toEqual([start, expect.stringContaining(`Start at ${shown}`)]);
    },
  );
});

test('a split load has a row for each piece, and their savings add up', async () => {
  const { rows, text } = await told({ at: '2024-02-05T17:00', hours: 2.5, kw: 10, split: true });
  expect(rows.map((row) => [short(row.start), short(row.end), row.energy_kwh, row.saving_kg])).toEqual([
    ['02-06T01:00', '02-06T02:00', 10, 2],
    ['02-06T03:00', '02-06T03:30', 5, 0.5],
    ['02-06T12:00', '02-06T13:00', 10, 3],
  ]);
  expect(text).toMatch(/^Run in 3 pieces, the first at 2024-02-06 01:00, in 8 h. That should save 220.00/);
});

describe('prices', () => {
  // By the hour in UTC. All others have 100.
  const PRICES = { 1: 60, 4: -20, 20: 70 };
  const priced = join(folder, 'priced');
  const ask = (at, options) =>
    told({ lake: priced, zone: 'ES', at: `2024-02-05T${at}Z`, kw: 10, ...options });

  beforeAll(async () => {
    const server = await feedServer({
      megawatts: ({ series, time }) => (series === 'price' ? (PRICES[(time / HOUR) % 24] ?? 100) : null),
    });
    const sources = [join(folder, 'all.csv'), 'day-ahead:ES:2024-02-01..2024-02-08'];
    await ingest({ lake: priced, sources, mirror: server.url }).finally(server.close);
  });

  test('stand beside the cleanest window, with what it costs over the cheapest', async () => {
    const { rows, text } = await ask('12:00', NIGHT);
    expect(rows).toMatchObject([{ price_eur_mwh: 60, now_price_eur_mwh: 100, cost_eur: 0.6 }]);
    expect(text).toContain(
      'The cleanest window costs 80.00 EUR/MWh (0.80 EUR) more than the cheapest, which starts at 2024-02-06 05:00 and should emit 200.00 g/kWh more',
    );
    expect(text).toMatch(
      /Prices are wholesale.* ES \(for private use only\).*\nPrices through Energy-Charts/,
    );
  });

  test('of tomorrow are blank before 13:00 Central European time', async () => {
    const { rows, text } = await ask('11:59', NIGHT);
    expect(rows).toMatchObject([{ price_eur_mwh: null, now_price_eur_mwh: 100, cost_eur: null }]);
    expect(text).toContain('From 2024-02-05 21:00, the cheapest with a known price costs 70.00 EUR/MWh');
  });

  test.each([
    ['11:59', {}, [['02-05T20:00', 0.7]]],
    ['12:00', {}, [['02-06T04:00', -0.2]]],
    [
      '12:00',
      { hours: 2, split: true },
      [
        ['02-06T01:00', 0.6],
        ['02-06T04:00', -0.2],
      ],
    ],
  ])('decide at %s UTC with %o, as far as they are published', async (at, options, pieces) => {
    const { rows } = await ask(at, { ...NIGHT, minimize: 'cost', ...options });
    expect(rows.map((row) => [short(row.start), row.cost_eur])).toEqual(pieces);
  });

  test('are refused where they are not published, or not fetched', async () => {
    const options = { after: '01:00', minimize: 'cost' };
    await expect(ask('11:00', options)).rejects.toThrow(/from 2024-02-06 00:00 .* not published yet/);
    await expect(ask('', { ...options, at: '2024-02-09T12:00Z' })).rejects.toThrow(
      /ingest day-ahead:ES:2024/,
    );
  });

  test('are hidden from a backtest until they were published', async () => {
    const options = { ...NIGHT, at: '12:00', minimize: 'cost', backtest: '2024-02-02..2024-02-04' };
    expect((await ask('', options)).rows.map((row) => [row.start, row.price_eur_mwh, row.cost_eur])).toEqual([
      [null, 70, 2.1],
      ['05:00', -20, -0.6],
      [null, -20, -0.6],
    ]);
  });
});

describe('a backtest', () => {
  test('gives what asking on each day, each timer and hindsight give', async () => {
    const question = { zone: 'DE', hours: 2, after: '06:00', before: '18:00', kw: 5 };
    const days = [10, 11, 12, 13, 14];
    const meanFrom = (time) => (DE[(time - START) / HOUR] + DE[(time - START) / HOUR + 1]) / 2;
    const total = (values) => values.reduce((sum, value) => sum + value);
    // From 06:00 to 16:00 in Berlin.
    const starts = Array.from({ length: 11 }, (_, hour) =>
      days.map((day) => meanFrom(Date.UTC(2024, 1, day, 5 + hour))),
    );
    const advised = [];
    for (const day of days)
      advised.push(meanFrom((await told({ ...question, at: `2024-02-${day}T02:00Z` })).rows[0].start));
    const timers = starts.map(total);
    const best = days.map((_, day) => Math.min(...starts.map((means) => means[day])));
    const row = (strategy, sum, start = null) => ({
      strategy,
      start,
      days: 5,
      saving_g_kwh: expect.closeTo((timers[0] - sum) / 5, 9),
      emissions_kg: expect.closeTo(sum / 100, 9),
      cost_eur: null,
    });
    const { rows, text } = await told({ ...question, at: '03:00', backtest: '2024-02-10..2024-02-14' });
    expect(rows).toMatchObject([
      row('advice', total(advised)),
      row('timer', Math.min(...timers), `${6 + timers.indexOf(Math.min(...timers))}:00`),
      row('hindsight', total(best)),
    ]);
    expect(text).toContain('asked each day at 03:00 (Europe/Berlin)');
  });

  test('keeps a timer on the wall clock, and counts the days that it leaves out', async () => {
    const { rows, text } = await told({
      after: '18:00',
      before: '02:30',
      backtest: '2024-03-28..2024-04-12',
    });
    // After the change, the dip at 01:00 UTC is beyond the deadline.
    expect(rows[1]).toMatchObject({ start: '01:30', days: 11, saving_g_kwh: expect.closeTo(200 / 11, 9) });
    expect(text).toContain('Of 16 days, these are left out: 1 for a clock change, and 4 with missing hours.');
  });
});

test.each([
  [
    { at: '2024-02-06T04:00', ...NIGHT, hours: 4 },
    /cannot end before 2024-02-06 07:00, since it is 2024-02-06 05:00/,
  ],
  [{ after: '18:00', before: '19:00', hours: 2 }, /it may not start before 2024-02-05 18:00/],
  [{ after: '2024-02-10' }, /beyond the 96 hours/],
  [{ at: '2024-03-30T12:00', after: '02:30' }, /--after 2024-03-31 02:30 does not exist in Europe\/Rome/],
  [{ after: 'dusk', orNow: true }, /--after "dusk" is not a time/],
  [{ zone: 'US', before: '07:00' }, /US has no single known time zone[^]*--tz one of America\/New_York/],
  [{ zone: 'US', after: '22:00', orNow: true }, /US has no single known time zone/],
  [{ zone: ['IT', 'GB'], before: '07:00' }, /could be in Europe\/Rome or Europe\/London/],
  [
    { minimize: 'cost' },
    /IT has no prices[^]*gridlake ingest day-ahead:IT:2024\.\..* with --bidding-zone and one of IT-North/,
  ],
  [{ zone: 'US', minimize: 'cost' }, /no source of prices for US/],
  [{ backtest: 2024 }, /--at must be a time of day/],
  [{ at: undefined, backtest: 2024, orNow: true }, /takes no orNow in a backtest/],
  [{ at: undefined, backtest: 2022 }, /IT has no day in 2022/],
  [{ at: undefined, backtest: '2024-01-05' }, /too little history/],
  [{ at: undefined, backtest: '2024-02', ...NIGHT, hours: 14 }, /14 hours cannot end before/],
])('refuses %o', (options, message) =>
  expect(told({ at: '2024-02-05T11:00', ...options })).rejects.toThrow(message),
);

test('--wait refuses --split', async () =>
  expect(await gridlake(folder, 'when --zone IT --wait --split'.split(' '))).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('takes no --split with --wait'),
  }));
