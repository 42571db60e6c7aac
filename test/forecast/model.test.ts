import { describe, expect, test } from 'vitest';
import { advise, chanceOfSaving } from '../../dist/services/forecast/advice.js';
import { replay } from '../../dist/services/forecast/backtest.js';
import { Forecaster } from '../../dist/services/forecast/forecaster.js';
import { meanOf } from '../../dist/services/forecast/plans.js';
import { HOUR, noise, solarGrid, START, usualAt } from '../support/grids.ts';

const historyOf = (intensity) => ({ zone: 'DE', firstHour: START / HOUR, intensity });
const timeOf = (day, hour = 0) => START + (day * 24 + hour) * HOUR;
const from = (intensity, at) => new Forecaster(historyOf(intensity)).from(at);
const adviceFor = (forecast, hours, deadline) => advise(forecast, { hours, earliest: forecast.at, deadline });
const series = (days, valueAt) => Float64Array.from({ length: days * 24 }, (_, hour) => valueAt(hour));
const midnights = (first, count) => Array.from({ length: count }, (_, day) => timeOf(first + day));
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
const errorAgainst = (hours, truth) =>
  mean(hours.map((hour) => Math.abs(hour.carbon_intensity - truth((hour.datetime - START) / HOUR))));

const GRID = solarGrid(600);

describe('the forecast', () => {
  test.each([
    [30, 0],
    [200, 7.5],
    [500, 23],
  ])('on day %d at hour %d cannot be changed by later hours, and is by the last one', (day, hour) => {
    const at = timeOf(day, hour);
    const unknown = day * 24 + Math.floor(hour);
    const grid = GRID.slice().fill(NaN, unknown - 9, unknown - 2);
    const answer = (intensity) => {
      const forecast = from(intensity, at);
      return [forecast.hours(96), adviceFor(forecast, 3, at + 24 * HOUR)];
    };
    const expected = answer(grid.slice(0, unknown));
    for (const later of [5000, 0]) expect(answer(grid.slice().fill(later, unknown))).toEqual(expected);
    expect(answer(grid.with(unknown - 1, 500))).not.toEqual(expected);
  });

  test('of more hours starts with that of fewer', () =>
    expect(from(GRID, timeOf(90)).hours(96).slice(0, 5)).toEqual(from(GRID, timeOf(90)).hours(5)));

  test('learns the day and the week, through gaps and from a feed that is behind', () => {
    const random = noise();
    const grid = series(200, (hour) => (random() > 0.6 ? NaN : usualAt(hour)));
    // From a Friday, with a week missing before it.
    grid.fill(NaN, 180 * 24, 187 * 24).fill(NaN, 200 * 24 - 7);
    const forecast = from(grid.with(200 * 24 - 8, usualAt(200 * 24 - 8)), timeOf(200, 0.5));
    const hours = forecast.hours(96);
    expect([forecast.newest, hours[0].datetime]).toEqual([timeOf(200, -8), timeOf(200)]);
    expect(errorAgainst(hours, usualAt)).toBeLessThan(8);
  });

  test.each([0, 370.25])('of a grid that is always %d is that, and the advice is to start now', (value) => {
    const forecast = from(
      series(40, () => value),
      timeOf(40),
    );
    for (const hour of forecast.hours(96))
      expect(hour).toMatchObject({ carbon_intensity: value, low: value, high: value });
    expect(adviceFor(forecast, 3, timeOf(41)).plan).toEqual([{ from: timeOf(40), until: timeOf(40, 3) }]);
  });

  test.each([
    ['zeros and spikes', (_, random) => Math.max(0, 900 * random() - 600)],
    ['every third hour', (hour) => (hour % 3 === 2 ? usualAt(hour) : NaN)],
    ['a sudden fall', (hour, random) => (hour < 69 * 24 ? 800 : 1) + random()],
  ])('keeps 0 <= low <= value <= high, near what has been, on %s', (_, valueAt) => {
    const random = noise();
    const hours = from(
      series(70, (hour) => valueAt(hour, random)),
      timeOf(70),
    ).hours(96);
    for (const { low, carbon_intensity, high } of hours)
      expect(
        0 <= low &&
          low <= carbon_intensity &&
          carbon_intensity <= high &&
          carbon_intensity < 800 &&
          high < 1700,
      ).toBe(true);
    expect(hours.some(({ low, high }) => low < high)).toBe(true);
  });

  test('passes over an outage written as 0, but believes zeros that stay', () => {
    const withZeros = (hours) => from(series(70, usualAt).fill(0, 70 * 24 - hours), timeOf(70)).hours(24);
    expect(errorAgainst(withZeros(5), usualAt)).toBeLessThan(10);
    expect(withZeros(240)[0].carbon_intensity).toBeLessThan(20);
  });

  test('needs 21 days, some of them recent, and an hour of the last 48', () => {
    const old = GRID.slice(0, 100 * 24);
    const afterGap = GRID.slice(0, 100 * 24).fill(NaN, 50 * 24, 99 * 24);
    const kinds = [
      [GRID, timeOf(21, -1)],
      [GRID, timeOf(21)],
      [GRID, timeOf(-5)],
      [afterGap, timeOf(100)],
      [old, timeOf(100, 48.9)],
      [old, timeOf(100, 49)],
    ].map(([grid, at]) => from(grid, at).kind);
    expect(kinds).toEqual(['short', undefined, 'short', 'short', undefined, 'stale']);
    expect(from(old, timeOf(100, 48.9)).hours(97).at(-1).carbon_intensity).toBeGreaterThan(200);
  });
});

describe('the advice', () => {
  const daily = series(60, (hour) => [100, 100, 200][(hour % 24) - 12] ?? 400);

  test.each([
    // Now, the load's hours, the deadline; the start, its mean, and the mean from now.
    [0, 2, 24, 12, 100, 400],
    [0, 2.5, 24, 12, 120, 400],
    [0, 2, 13.5, 11.5, 175, 400],
    [11.5, 1, 24, 12, 100, 250],
    [12.25, 1, 40, 12.25, 100, 100],
    [0, 3, 3, 0, 400, 400],
  ])('at %d for %d hours before %d is %d', (now, hours, deadline, start, expected, atOnce) => {
    const at = timeOf(60, now);
    const advice = adviceFor(from(daily, at), hours, timeOf(60, deadline));
    expect(advice.plan).toEqual([{ from: timeOf(60, start), until: timeOf(60, start + hours) }]);
    expect(meanOf(advice.intensities, at, advice.plan)).toBeCloseTo(expected);
    expect(meanOf(advice.intensities, at, advice.atOnce)).toBeCloseTo(atOnce);
  });

  test('takes a dip whether it is lost in noise or clear, and says how sure it is', () => {
    const meanChance = (spread, drift) => {
      const random = noise(7);
      let level = 500;
      const grid = series(
        240,
        (hour) => (level += drift * random()) + spread * random() + 3 * Math.cos((2 * Math.PI * hour) / 24),
      );
      const forecaster = new Forecaster(historyOf(grid));
      const chances = midnights(200, 40).flatMap((at) => {
        const forecast = forecaster.from(at);
        const advice = adviceFor(forecast, 3, at + 24 * HOUR);
        return advice.plan[0].from > at ? chanceOfSaving(forecast, advice) : [];
      });
      expect(chances.length).toBeGreaterThan(30);
      return mean(chances);
    };
    expect(meanChance(60, 0)).toBeLessThan(0.7);
    expect(meanChance(0, 1)).toBeGreaterThan(0.9);
  });

  test.each([
    [400, 399.1, 0],
    [400, 398.9, 12],
    [20, 19.85, 0],
    [20, 19.7, 12],
  ])('at a level of %d with a dip to %d is to start at %d', (level, dip, start) => {
    const grid = series(60, (hour) => (hour % 24 === 12 ? dip : level));
    expect(adviceFor(from(grid, timeOf(60)), 1, timeOf(61)).plan[0].from).toBe(timeOf(60, start));
  });
});

describe('a backtest', () => {
  test('scores exactly what forecasts that know nothing later give', () => {
    const grid = GRID.slice().fill(NaN, 455 * 24 - 4, 455 * 24);
    const times = midnights(445, 20);
    const sums = { hours: 0, error: 0, yesterday: 0, inBand: 0, saved: 0, possible: 0 };
    for (const at of times) {
      const first = (at - START) / HOUR;
      const forecast = from(grid.slice(0, first), at);
      forecast.hours(24).forEach(({ carbon_intensity, low, high }, step) => {
        const [actual, yesterday] = [grid[first + step], grid[first + step - 24]];
        if (Number.isNaN(actual + yesterday)) return;
        sums.hours++;
        sums.error += Math.abs(carbon_intensity - actual);
        sums.yesterday += Math.abs(yesterday - actual);
        sums.inBand += Number(low <= actual && actual <= high);
      });
      const windows = Array.from({ length: 22 }, (_, step) =>
        mean(grid.slice(first + step, first + step + 3)),
      );
      if (windows.some(Number.isNaN)) continue;
      sums.saved += windows[0] - windows[(adviceFor(forecast, 3, at + 24 * HOUR).plan[0].from - at) / HOUR];
      sums.possible += windows[0] - Math.min(...windows);
    }
    const near = (value) => expect.closeTo(value, 9);
    expect(replay(historyOf(grid), times, 24).rows.at(-1)).toMatchObject({
      horizon: '1-24',
      hours: 20 * 24 - 8,
      mae: near(sums.error / sums.hours),
      mae_ratio: near(sums.error / sums.yesterday),
      coverage_pct: near((100 * sums.inBand) / sums.hours),
      saving_share_pct: near((100 * sums.saved) / sums.possible),
    });
  });

  test.each([
    ['a year', [[GRID, midnights(400, 199)]]],
    ['a few weeks', [1, 2, 3, 4, 5, 6].map((seed) => [solarGrid(40, seed), midnights(21, 18)])],
  ])('shows an honest band, and less error than yesterday, with %s of history', (_, runs) => {
    const days = runs.map(([grid, times]) => replay(historyOf(grid), times, 24).rows.at(-1));
    expect(mean(days.map((day) => day.coverage_pct))).toBeGreaterThan(75);
    expect(mean(days.map((day) => day.coverage_pct))).toBeLessThan(85);
    expect(mean(days.map((day) => day.mae_ratio))).toBeLessThan(0.8);
  });
});
