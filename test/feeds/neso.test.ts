import { expect, it } from 'vitest';
import { neso } from '../../dist/services/feeds/publishers/neso.js';
import { describeWithRealData } from '../support/real-data.js';
import { answering, at, blanksOf, during, fetched } from './fetching.js';

const DAY = during('2024-06-10', '2024-06-11');
const HALF = 1_800_000;

const get = (period, options?) => fetched(neso, 'GB', period, options);
const stamp = (half) => `${new Date(DAY.from + half * HALF).toISOString().slice(0, 16)}Z`;
const times = (half) => ({ from: stamp(half), to: stamp(half + 1) });

/** From the half hour before DAY. Undefined is a row that is absent. */
function withActuals(...actuals) {
  const rows = actuals.map((actual, half) => ({ ...times(half - 1), intensity: { forecast: 9, actual } }));
  return {
    intercept: answering(
      { data: rows.filter((row) => row.intensity.actual !== undefined) },
      200,
      '/intensity',
    ),
  };
}

function withMix(percentages) {
  const generationmix = Object.entries(percentages).map(([fuel, perc]) => ({ fuel, perc }));
  return {
    intercept: answering(
      { data: [0, 1].map((half) => ({ ...times(half), generationmix })) },
      200,
      '/generation',
    ),
  };
}

it('pairs the half hours by their start, although the answer begins early', async () => {
  const { hours } = await get(DAY, withActuals(900, 100, 103, 200));
  expect(hours).toMatchObject([
    { datetime: DAY.from, carbon_intensity: 101.5, carbon_intensity_lifecycle: null },
  ]);
});

it('blanks false zeros, spikes and nulls, and skips an hour that lacks a half', async () => {
  const { hours, notices } = await get(DAY, withActuals(1, 0, 90, null, 90, 9000, 90, undefined, 90, 80, 90));
  expect(hours.map((hour) => hour.carbon_intensity)).toEqual([null, null, null, 85]);
  expect(notices).toMatch(/false 0[^]*spike/);
});

it('gives no hours for forecasts', async () => {
  const hour = Date.now() - (Date.now() % (2 * HALF));
  const answer = await get({ from: hour - 20 * HALF, until: hour + 20 * HALF }, { now: hour });
  expect([answer.hours.length, blanksOf(answer)]).toEqual([8, []]);
});

it('takes shares of domestic generation', async () => {
  const { hours } = await get(
    DAY,
    withMix({ imports: 20, gas: 16, other: 4, nuclear: 20, wind: 30, biomass: 10 }),
  );
  expect(hours.slice(0, 2)).toMatchObject([
    { cfe: 75, renewable: 50 },
    { cfe: null, renewable: null },
  ]);
});

it.each([
  [2, 50],
  [20, null],
])('names an unknown fuel of %i percent', async (tidal, cfe) => {
  const { hours, notices } = await get(DAY, withMix({ tidal, gas: 50 - tidal / 2, wind: 50 - tidal / 2 }));
  expect(hours[0].cfe).toBe(cfe);
  expect(notices).toContain('"tidal"');
});

it.each([
  [{ data: [] }, 200],
  ['Not Found', 404],
])('keeps the intensity when the mix is %j', async (body, status) => {
  const { hours } = await get(DAY, { intercept: answering(body, status, '/generation') });
  expect(hours.filter((hour) => hour.carbon_intensity > 0 && hour.cfe === null)).toHaveLength(24);
});

it('loses no mix to the cut at the end of a year, or to the longest range', async () => {
  const { hours } = await get(during('2023-11-22', '2024-01-11'));
  expect(hours.filter((hour) => hour.cfe > 0)).toHaveLength(50 * 24);
});

it.each([
  ['/intensity', 200],
  ['/generation', 200],
  ['/intensity', 400],
  ['/intensity', 404],
])('reports an error of %s with status %i', async (path, status) => {
  const intercept = answering({ error: { code: '400 Bad Request', message: 'No such path' } }, status, path);
  await expect(get(DAY, { intercept })).rejects.toThrow(/carbonintensity.*No such path.*\nFix/);
});

it.each([
  'busy',
  { data: {} },
  { data: [{ ...times(0), intensity: { value: 1 } }] },
  { data: [{ from: stamp(0), to: stamp(2), intensity: { actual: 1 } }] },
])('refuses %j', (body) => expect(get(DAY, { intercept: answering(body) })).rejects.toThrow('changed shape'));

describeWithRealData('recorded answers of NESO', () => {
  it('gives a day', async () => {
    const { hours } = await get(during('2020-01-01', '2020-01-02'), { recordings: true });
    expect([hours.length, hours[0].carbon_intensity]).toEqual([24, 181.5]);
  });

  it('gives a year with its gap, nulls and false zeros', async () => {
    const answer = await get(during('2023-01-01', '2024-01-01'), { recordings: true });
    expect(answer.hours.filter((hour) => hour.carbon_intensity > 0).length).toBeGreaterThan(8700);
    expect(blanksOf(answer)).toEqual(
      expect.arrayContaining([at('2023-01-31T01:00'), at('2023-06-07T09:00')]),
    );
  });
});
