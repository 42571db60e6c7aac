import { setTimeout as sleep } from 'node:timers/promises';
import { expect, vi } from 'vitest';
import { prune, restore } from '../../dist/services/index.js';
import { tempFolder } from '../support/folders.ts';
import { forecastFrom, GRID, hoursBetween, ingestRows, NOW, rowsOf, startServer } from './served.ts';

const ZONES = ['DE', 'FR'];
const FIRST = NOW - 8;
const REVISED = hoursBetween(FIRST - 10, FIRST);

/**
 * Commits hours, restores and prunes while clients ask. Each version has one more hour, and lifts the last ones of both
 * zones by its own amount, so an answer of two versions would match none.
 */
export async function expectOneVersionAnAnswer(lake) {
  const commit = (step, hours) =>
    ingestRows(
      lake,
      ZONES.flatMap((zone) => rowsOf(zone, hours, 5 * step)),
      { live: true },
    );
  await commit(0, hoursBetween(0, FIRST));
  const server = await startServer(tempFolder(), ['--lake', lake]);
  const meanOf = (step) => {
    const values = hoursBetween(0, FIRST + step).map(
      (hour) => GRID[hour] + (hour >= REVISED[0] ? 5 * step : 0),
    );
    return values.reduce((sum, value) => sum + value) / values.length;
  };
  const steps = hoursBetween(0, 5);
  const forecasts = [await forecastFrom(lake, NOW, { hours: 24 })];
  const answers = { history: [], forecast: [], result: [], other: [] };
  const paths = [
    ['history', '/v3/carbon-intensity/history?zone=DE&disableEstimations=true'],
    ['forecast', '/v3/carbon-intensity/forecast?zone=DE'],
    ['result', '/api/results/query1'],
    ['other', '/metrics'],
    ['other', '/'],
  ];
  let isDone = false;
  const clients = Promise.all(
    paths.map(async ([kind, path]) => {
      while (!isDone) {
        const { status, body } = await server.get(path);
        expect(status, `${path}\n${server.output.stdout}`).toBe(200);
        if (kind !== 'other') answers[kind].push(body);
        await sleep(50);
      }
    }),
  );
  const stepOf = ({ history }) =>
    Math.round((history[REVISED[0] - (NOW - 23)].carbonIntensity - 60 - GRID[REVISED[0]]) / 5);
  const shown = (step) => vi.waitFor(() => expect(stepOf(answers.history.at(-1))).toBe(step), 60_000);
  async function change() {
    for (const step of steps.slice(1)) {
      await commit(step, hoursBetween(REVISED[0], FIRST + step));
      forecasts.push(await forecastFrom(lake, NOW, { hours: 24 }));
      if (step % 2 === 0) await shown(step);
    }
    await restore(2, { lake });
    await prune({ lake, before: 6 });
    await shown(1);
    await vi.waitFor(() => expect(answers.forecast.at(-1).forecast).toEqual(forecasts[1]), 60_000);
  }
  await Promise.all([clients, change().finally(() => (isDone = true))]);

  for (const answer of answers.history) {
    const step = stepOf(answer);
    const hours = hoursBetween(NOW - 23, FIRST + step).filter(
      (hour) => !rowsOf('DE', [hour])[0][4].estimated,
    );
    expect(answer.history.map(({ carbonIntensity }) => carbonIntensity)).toEqual(
      hours.map((hour) => Math.round(GRID[hour] + (hour >= REVISED[0] ? 5 * step : 0) + 60)),
    );
  }
  for (const { forecast } of answers.forecast) expect(forecasts).toContainEqual(forecast);
  for (const { rows } of answers.result) {
    const step = rows[0].hours - FIRST;
    expect(rows).toMatchObject(
      ZONES.map(() => ({ hours: FIRST + step, avg_carbon_intensity: expect.closeTo(meanOf(step), 6) })),
    );
  }
  expect(new Set(answers.result.map(({ rows }) => rows[0].hours)).size).toBeGreaterThan(1);
  await server.stop();
}
