import { describe, expect, test } from 'vitest';
import { replay } from '../../dist/services/forecast/backtest.js';
import { Forecaster } from '../../dist/services/forecast/forecaster.js';
import { HOUR, noise, START, usualAt } from '../support/grids.ts';

const DAYS = 130;
const FIRST = START / HOUR;
const series = (valueAt) => Float64Array.from({ length: DAYS * 24 }, (_, hour) => valueAt(hour));
const timeOf = (day, hour = 0) => START + (day * 24 + hour) * HOUR;

function drifting(seed) {
  const random = noise(seed);
  let level = 0;
  return series(() => (level = 0.97 * level + random()));
}

// Each 100 MW of wind take 1 g/kWh away, and the rest is a small drift that nobody foresees.
const WIND = drifting(7).map((level) => 10_000 + 1000 * level);
const SOLAR = series((hour) => Math.max(0, -5000 * Math.cos((2 * Math.PI * hour) / 24)));
const GRID = drifting(99).map((level, hour) => 100 + usualAt(hour) - WIND[hour] / 100 + 2 * level);

const zoneWith = (figures, intensity = GRID) => ({
  zone: 'DE',
  firstHour: FIRST,
  intensity,
  dayAhead: figures && { firstHour: FIRST, price: series(() => NaN), wind: WIND, solar: SOLAR, ...figures },
});

function answer(history, at, hours = 48) {
  const forecast = new Forecaster(history).from(at);
  return { hours: forecast.hours(hours), cases: forecast.scenarios(5), used: forecast.usedOperators };
}

describe("with the operators' forecasts, a forecast", () => {
  // Berlin is one hour ahead of UTC on day 60, and two on day 100.
  test.each([
    ['just before 18:00', timeOf(60, 16.99), 60 * 24 + 23],
    ['at 18:00', timeOf(60, 17), 61 * 24 + 23],
    ['just before 18:00 in summer', timeOf(100, 15.99), 100 * 24 + 22],
    ['at 18:00 in summer', timeOf(100, 16), 101 * 24 + 22],
  ])(
    '%s is not changed by values published later, and is by the last one published',
    (_, at, unpublished) => {
      // A hole at the edge must not be filled from beyond it.
      const solar = SOLAR.slice().fill(NaN, unpublished - 9, unpublished);
      const known = { wind: WIND.slice(0, unpublished), solar: solar.slice(0, unpublished) };
      const past = GRID.slice(0, Math.floor(at / HOUR) - FIRST);
      const expected = answer(zoneWith(known, past), at);
      const later = { wind: WIND.slice().fill(0, unpublished), solar: solar.fill(9e4, unpublished) };
      expect(answer(zoneWith(later), at)).toEqual(expected);
      const changed = { ...known, wind: known.wind.with(-1, known.wind.at(-1) + 500) };
      expect(answer(zoneWith(changed, past), at).hours).not.toEqual(expected.hours);
    },
  );

  test('is in a backtest what it was on the day', () => {
    const history = zoneWith({ wind: WIND.slice().fill(NaN, 0, 90 * 24), solar: series(() => NaN) });
    const kept = new Forecaster(history);
    for (const at of [timeOf(120, 11), timeOf(120, 17), timeOf(121, 17), timeOf(122, 17)])
      expect(kept.from(at).hours(30)).toEqual(answer(history, at, 30).hours);
  });

  test('takes no notice of prices', () =>
    expect(answer(zoneWith({ price: GRID }), timeOf(60))).toEqual(answer(zoneWith({}), timeOf(60))));

  test.each([
    ['are blank', () => NaN],
    ['never change', () => 500],
    ['stopped some days ago', (hour) => (hour < 115 * 24 ? WIND[hour] : NaN)],
    ['began some days ago', (hour) => (hour > 115 * 24 ? WIND[hour] : NaN)],
  ])('is that of the history alone where they %s', (_, valueAt) => {
    const history = zoneWith({ wind: series(valueAt), solar: series(() => NaN) });
    expect(answer(history, timeOf(120))).toEqual(answer(zoneWith(), timeOf(120)));
  });

  test('does not follow an absurd value', () => {
    const [sound, spiked] = [WIND, WIND.with(120 * 24 + 10, 3e6)].map(
      (wind) => answer(zoneWith({ wind }), timeOf(120), 11).hours[10].carbon_intensity,
    );
    expect(Math.abs(spiked - sound)).toBeLessThan(60);
  });
});

describe('over a month of evenings', () => {
  const evenings = Array.from({ length: 30 }, (_, day) => timeOf(98 + day, 16));
  const scoreOf = (figures) => replay(zoneWith(figures), evenings, 12).rows.at(-1);
  const random = noise(5);
  let alone;

  test.each([
    ['all of them', { wind: WIND }, 0.4],
    ['a few weeks of them', { wind: WIND.slice().fill(NaN, 0, 77 * 24), solar: series(() => NaN) }, 0.6],
    ['holes', { wind: WIND.map((value, hour) => (random() > 0.9 || hour % 240 < 24 ? NaN : value)) }, 0.6],
    ['those of another place', { wind: drifting(1234).map((level) => 10_000 + 1000 * level) }, 1.03],
  ])('the error with %s is as small as they allow, within an honest band', (_, figures, most) => {
    alone ??= scoreOf();
    const { mae, coverage_pct } = scoreOf(figures);
    expect(mae / alone.mae).toBeLessThan(most);
    expect(Math.abs(coverage_pct - 80)).toBeLessThan(12);
  });

  test("the wind since the zone's newest hour makes up for a late feed", () => {
    const errorWith = (figures) =>
      evenings.slice(0, 10).reduce((sum, at) => {
        const hour = at / HOUR - FIRST;
        const forecast = new Forecaster(zoneWith(figures, GRID.slice(0, hour - 8))).from(at);
        return sum + Math.abs(forecast.expected(0) - GRID[hour]);
      }, 0);
    expect(errorWith({}) / errorWith()).toBeLessThan(0.5);
  });
});
