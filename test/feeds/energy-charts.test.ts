import { describe, expect, it } from 'vitest';
import { energyCharts } from '../../dist/services/feeds/publishers/energy-charts.js';
import { describeWithRealData } from '../support/real-data.js';
import { answering, at, blanksOf, during, fetched, mean } from './fetching.js';

const DAY = during('2024-06-10', '2024-06-11');
const NOON = at('2024-06-10T12:00');

const get = (zone, period, options?) => fetched(energyCharts, zone, period, options);
const nulling = (names, when = (time) => time > 0) => ({
  megawatts: ({ series, time }) => (names.includes(series) && when(time) ? null : undefined),
});

/** Steps at these minutes after the start of DAY. A series is one value for them all, or one for each. */
const answerOf = (minutes, series, more = {}) => ({
  unix_seconds: minutes.map((minute) => DAY.from / 1000 + minute * 60),
  production_types: Object.entries(series).map(([name, data]) => ({
    name,
    data: Array.isArray(data) ? data : minutes.map(() => data),
  })),
  deprecated: false,
  ...more,
});
const given = (answer, zone = 'IT') => get(zone, DAY, { intercept: answering(answer) });

describe('requests', () => {
  it('asks once for each local year, and loses no hour where the step changes', async () => {
    const { hours, requests } = await get('IT', during('2025-01-01', '2026-01-10'));
    expect(requests).toEqual([
      '/public_power?country=it&start=2025-12-31T23:00Z&end=2026-01-09T23:59Z',
      '/public_power?country=it&start=2025-01-01T00:00Z&end=2025-12-31T22:59Z',
    ]);
    expect(hours).toHaveLength(374 * 24);
  });

  it('asks for nothing after now', async () => {
    const until = Date.now() - (Date.now() % 3_600_000);
    const { requests } = await get('SE', { from: until - 3_600_000, until });
    expect(Date.parse(requests[0].split('end=')[1])).toBeLessThanOrEqual(Date.now());
  });

  it.each([
    ['GB-NIR', 'GB-NIR', 'nie'],
    ['NIE', 'GB-NIR', 'nie'],
  ])('knows %s as %s', async (name, id, code) => {
    const { hours, requests } = await get(name, DAY);
    expect([energyCharts.zones.get(name).id, hours.length]).toEqual([id, 24]);
    expect(requests[0]).toContain(`country=${code}&`);
  });

  it('cuts every zone at its own new year', () => {
    for (const zone of energyCharts.zones.values()) {
      const hoursEarly = (at('2026-01-01') - energyCharts.offerOf(zone).reach(at('2025-06-01'))) / 3_600_000;
      expect([0, 1, 2, 3, 4]).toContain(hoursEarly);
      expect(hoursEarly === 0).toBe(['GB', 'GB-NIR', 'IE', 'PT'].includes(zone.id));
    }
  });

  it.each(['no content available', '{"detail":"No content available"}', ''])(
    'takes a 404 with "%s" for no data',
    async (body) => {
      expect((await get('IT', DAY, { intercept: answering(body, 404) })).hours).toEqual([]);
    },
  );

  it.each([404, 422])('refuses any other %i', async (status) => {
    await expect(get('IT', DAY, { intercept: answering('Not Found', status) })).rejects.toMatchObject({
      reason: expect.stringContaining(`status ${status}`),
      details: { file: expect.stringContaining('api.energy-charts.info'), fix: expect.any(String) },
    });
  });

  it.each([
    ['no JSON', 'busy'],
    ['another form', { series: [], data: [] }],
    ['a short series', answerOf([0, 60], { Solar: [1] })],
    ['text for numbers', answerOf([0, 60], { Solar: '1' })],
    ['a repeated time', answerOf([0, 0], { Solar: 1 })],
    ['only new names', answerOf([0, 60], { solar: 1 })],
  ])('refuses %s', (_, answer) => expect(given(answer)).rejects.toThrow('changed shape'));

  it.each([
    ['says so', (response) => response.writeHead(200, { 'content-length': 700e6 }).write('{')],
    ['does not', (response) => response.write(' '.repeat(32e6 + 1))],
  ])('refuses an answer that is too large, and %s', (_, send) =>
    expect(get('IT', DAY, { intercept: (_, response) => (send(response), true) })).rejects.toThrow(
      'larger than the limit of 32.0 MB',
    ),
  );

  it('tells of a deprecation', async () => {
    expect((await given(answerOf([0, 60], { Solar: 1 }, { deprecated: true }))).notices).toContain(
      'deprecated',
    );
  });
});

describe('figures', () => {
  it('divides emissions by generation, without storage, trade or negative output', async () => {
    const series = {
      'Fossil gas': 500,
      Nuclear: 250,
      Waste: 250,
      Solar: -9,
      Battery: 300,
      'Cross border electricity trading': 800,
    };
    const { hours, notices } = await given(answerOf([0, 60], series));
    expect(hours[0]).toMatchObject({
      carbon_intensity: 200,
      carbon_intensity_lifecycle: 318.75,
      cfe: 50,
      renewable: 25,
    });
    expect(notices).toBe('');
  });

  it("takes a zone's own factors, or else the median, and says so", async () => {
    const gas = answerOf([0, 60], { 'Fossil gas': 500 });
    expect((await given(gas, 'RO')).hours[0].carbon_intensity).toBe(563);
    const { hours, notices } = await given(gas, 'RS');
    expect([hours[0].carbon_intensity, hours[0].source]).toEqual([
      396,
      'Energy-Charts via gridlake (median factors), method 3',
    ]);
    expect(notices).toContain('median');
  });

  it('follows a change of step, and gives no hour that lacks steps', async () => {
    const minutes = [0, 60, 120, 135, 150, 165, 180, 240, 255, 270, 285, 300];
    const gas = minutes.map((minute) => (minute === 135 ? 400 : 0));
    const { hours, notices } = await given(answerOf(minutes, { 'Fossil gas': gas, Solar: 300 }));
    expect(hours.map((hour) => [new Date(hour.datetime).getUTCHours(), hour.carbon_intensity])).toEqual([
      [0, 0],
      [1, 0],
      [2, 100],
      [4, 0],
    ]);
    expect(notices).toContain('steps are missing (1 hour at 2024-06-10 03:00 UTC)');
  });

  it('leaves an hour without generation blank', async () => {
    const { hours } = await given(answerOf([0, 60], { 'Fossil gas': [0, 5] }));
    expect(hours.map((hour) => hour.cfe)).toEqual([null, 0]);
  });

  it.each([3_000_000, -3_000_000])('blanks only the hour of a spike of %i MW', async (spike) => {
    const megawatts = ({ series, time }) =>
      series === 'Waste' && time === NOON + 900_000 ? spike : undefined;
    const answer = await get('DE', DAY, { megawatts });
    expect(blanksOf(answer)).toEqual([NOON]);
    expect(answer.notices).toContain(`its supply is far ${spike > 0 ? 'above' : 'below'}`);
  });
});

describe('nulls', () => {
  it('blanks the hour for a large series', async () => {
    const answer = await get(
      'DE',
      DAY,
      nulling(['Fossil gas'], (time) => time === NOON + 900_000),
    );
    expect(blanksOf(answer)).toEqual([NOON]);
    expect(answer.notices).toContain('"Fossil gas" is null');
  });

  it('says nothing of hours that were not asked for', async () => {
    expect(
      (
        await get(
          'IT',
          DAY,
          nulling(['Fossil gas'], (time) => time < DAY.from),
        )
      ).notices,
    ).toBe('');
  });

  it("keeps Italy's hours without its small series", async () => {
    const answer = await get(
      'IT',
      DAY,
      nulling(['Geothermal', 'Waste', 'Wind offshore', 'Hydro pumped storage']),
    );
    expect([answer.hours.length, blanksOf(answer)]).toEqual([24, []]);
    expect(answer.notices).toContain('"Geothermal", which has no values');
  });

  it('judges a long gap by the nearest days with values', async () => {
    const gap = nulling(['Fossil hard coal', 'Geothermal'], (time) => time >= at('2024-06-01'));
    const answer = await get('IT', during('2024-05-01', '2024-07-01'), gap);
    expect(blanksOf(answer)).toHaveLength(30 * 24);
    expect(answer.notices).toContain('left out "Geothermal"');
  });

  it('judges a series with no values by the hole in the balance', async () => {
    const answer = await get('IT', DAY, nulling(['Fossil gas']));
    expect(blanksOf(answer)).toHaveLength(24);
    expect(answer.notices).toContain('"Fossil gas" has no values');
  });

  it.each([
    ['day', (hour) => hour > 6 && hour < 18, 11],
    ['night', (hour) => hour < 6, 6],
  ])('judges solar that is null by %s by its share over days', async (_, isNull, blanks) => {
    const answer = await get(
      'IT',
      DAY,
      nulling(['Solar'], (time) => isNull(new Date(time).getUTCHours())),
    );
    expect(blanksOf(answer)).toHaveLength(blanks);
  });

  it.each([
    ['blanks nothing once the totals are whole', 3000, 0],
    ['is a gap while they show a hole', 0, 14 * 24],
  ])('a series that ends %s', async (_, imported, blanks) => {
    const megawatts = ({ series, time, value }) => {
      if (time < at('2023-04-16')) return undefined;
      return series === 'Nuclear'
        ? null
        : series === 'Cross border electricity trading'
          ? value + imported
          : undefined;
    };
    const answer = await get('BE', during('2023-04-10', '2023-04-30'), { megawatts });
    expect([answer.hours.length, blanksOf(answer).length]).toEqual([480, blanks]);
  });
});

describe('an unknown series', () => {
  const balance = (Load) => ({ Load, 'Cross border electricity trading': 0 });

  it.each([
    ['is left out when small', { Fusion: 10 }, 400],
    ['blanks the hour when large', { Fusion: 500 }, null],
    ['blanks the hour when it fills a hole in the balance', { Fusion: 500, ...balance(1500) }, null],
    ['is left out when the balance has no room for it', { Fusion: 500, ...balance(1000) }, 400],
  ])('%s', async (_, series, intensity) => {
    const { hours, notices } = await given(answerOf([0, 60], { 'Fossil gas': 1000, ...series }));
    expect(hours[0].carbon_intensity).toBe(intensity);
    expect(notices).toContain('"Fusion"');
  });
});

describeWithRealData('recorded answers of Energy-Charts', () => {
  it('gives a German week', async () => {
    const { hours, notices } = await get('DE', during('2024-01-01', '2024-01-08'), { recordings: true });
    const direct = hours.map((hour) => hour.carbon_intensity);
    const figures = [
      mean(direct),
      Math.min(...direct),
      Math.max(...direct),
      mean(hours.map((hour) => hour.cfe)),
    ];
    expect([hours.length, notices]).toEqual([167, '']);
    expect(figures.map((figure) => figure.toFixed(6))).toEqual([
      '265.183243',
      '115.172699',
      '491.020081',
      '67.878398',
    ]);
  });

  it('gives all of a 25-hour day', async () => {
    const answer = await get('RO', during('2025-10-25', '2025-10-28'), { recordings: true });
    expect([answer.hours.length, blanksOf(answer)]).toEqual([25, []]);
  });
});
