import { describe, expect, test } from 'vitest';
import { advise } from '../../dist/services/forecast/advice.js';
import { Forecaster } from '../../dist/services/forecast/forecaster.js';
import { HOUR, solarGrid, START } from '../support/grids.ts';

const END = 150 * 24;
const GRID = solarGrid(200);
const forecasterOf = (intensity) => new Forecaster({ zone: 'DE', firstHour: START / HOUR, intensity });
const after = (past) => forecasterOf(past).from(START + past.length * HOUR);
/** With `value` for so many hours, which end `ago` hours before the end. */
const damaged = (value, hours, ago, end = END) =>
  GRID.slice(0, end).fill(value, end - ago - hours, end - ago);

describe('a bad hour', () => {
  test.each([
    [1500, 1, 0],
    [30, 1, 0],
    [1500, 3, 0],
    [120, 2, 0],
    [700, 1, 1],
    [30, 3, 5],
    [1500, 2, 30],
  ])('of %d, %d times until %d hours ago, is as a missing one, and is named', (value, hours, ago) => {
    const forecast = after(damaged(value, hours, ago));
    expect(forecast.hours(24)).toEqual(after(damaged(NaN, hours, ago)).hours(24));
    expect(forecast.setAside).toEqual([
      expect.stringMatching(`^${hours} recent hours? far from .* The latest is ${value} g/kWh at 2024-05-2`),
    ]);
  });

  test('is found right after a gap, where another level is believed', () => {
    const resumedWith = (value) => after(damaged(NaN, 30, 1).with(-1, value));
    expect(resumedWith(1500).setAside).toHaveLength(1);
    expect(resumedWith(160)).toMatchObject({ setAside: [], newest: START + (END - 1) * HOUR });
  });

  test.each([
    [1.5, 4],
    [4, 13],
  ])('is no longer one when %d times the level has held for %d hours', (factor, hours) => {
    const shifted = (held) =>
      GRID.slice(0, END).map((value, hour) => value * (hour < END - held ? 1 : factor));
    expect(after(shifted(3)).setAside).toHaveLength(1);
    expect(after(shifted(hours)).setAside).toEqual([]);
  });
});

test('a dip that comes at the same hour each day is believed from the third', () => {
  const grid = GRID.map((value, hour) => (hour >= END && hour % 24 === 5 ? value / 3 : value));
  const isBelieved = (day) =>
    after(grid.slice(0, END + 24 * day + 6)).newest === START + (END + 24 * day + 5) * HOUR;
  expect([0, 1, 2, 3, 9].map(isBelieved)).toEqual([false, false, true, true, true]);
});

describe('a stuck feed', () => {
  test.each([
    [6, 0],
    [40, 0],
    [96, 2],
    [14 * 24, 30],
  ])('of %d hours until %d hours ago is as a gap, and is named', (hours, ago) => {
    const forecast = after(damaged(GRID[END - ago - hours], hours, ago));
    expect(forecast.hours(24)).toEqual(after(damaged(NaN, hours, ago)).hours(24));
    expect(forecast.setAside).toEqual([
      expect.stringMatching(`^${hours} recent hours of one repeated value`),
    ]);
  });

  test.each([
    [300, 96],
    [0, 96],
    [300, 60 * 24],
  ])('on %d for the last %d hours gives no forecast, also with hours missing', (value, hours) =>
    expect(after(damaged(value, hours, 0).with(-3, NaN))).toMatchObject({
      kind: 'stale',
      reason: expect.stringContaining('seems stuck'),
    }),
  );

  test.each([
    ['is flat but for one hour', (hour) => (hour === 30 * 24 ? 371 : 370)],
    ['has one value a month', (hour) => 370 + Math.floor(hour / 720)],
    ['has one value a day', (hour) => 370 + (Math.floor(hour / 24) % 3)],
    ['comes to rest at 0', (hour) => (hour < END - 96 ? GRID[hour] / 100 : 0)],
  ])('is not a zone that %s', (_, valueAt) => {
    const { setAside } = after(Float64Array.from({ length: END }, (_, hour) => valueAt(hour)));
    expect(setAside.join()).not.toContain('stuck');
  });
});

test.each([
  [3, 2],
  [7, 1],
  [21, 2],
  [21, 40],
])('after a gap of %d days and %d hours of data, the band holds 70 to 90 hours in 100', (days, ago) => {
  const ends = Array.from({ length: 30 }, (_, trial) => 100 * 24 + trial * 77);
  const held = ends.flatMap((end) =>
    after(damaged(NaN, days * 24, ago, end))
      .hours(24)
      .map(({ low, high }, step) => low <= GRID[end + step] && GRID[end + step] <= high),
  );
  expect(held.filter(Boolean).length / held.length).toSatisfy((share) => share >= 0.7 && share <= 0.9);
});

test('later hours change no forecast, though they change what is set aside', () => {
  const grid = GRID.map((value, hour) => (hour < END + 96 ? value : 1.5 * value))
    .fill(1500, END, END + 2)
    .fill(GRID[END + 24], END + 24, END + 40)
    .fill(NaN, END + 48, END + 72);
  const forecaster = forecasterOf(grid);
  const answer = (forecast) => [
    forecast.setAside,
    forecast.hours(6),
    advise(forecast, { hours: 1, earliest: forecast.at, deadline: forecast.at + 6 * HOUR }),
  ];
  for (const hours of [0, 1, 3, 25, 26, 30, 41, 49, 60, 73, 96, 97, 98, 100, 121])
    expect(answer(forecaster.from(START + (END + hours) * HOUR))).toEqual(
      answer(after(grid.slice(0, END + hours))),
    );
});
