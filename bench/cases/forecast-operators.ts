// What the operators' real forecasts of wind and sun do for the forecast of 2024, and what they cost.
import { join, resolve } from 'node:path';
import { DAY_MS, HOUR_MS } from '../../services/base/durations.js';
import { GridlakeError } from '../../services/base/errors.js';
import { TimeZone } from '../../services/base/time-zone.js';
import { spreadOf } from '../../services/commands/bench/spread.js';
import { replay } from '../../services/forecast/backtest.js';
import { ingest } from '../../services/index.js';
import { type Grid, readGrid } from '../../services/lake/grid.js';
import { timeZoneOf } from '../../services/lake/time-zones.js';
import type { Case } from '../case.js';
import { gridlake } from '../command.js';
import { readColumns, serveTables } from '../energy-charts.js';
import { race } from '../race.js';
import { compare, type Line, needsData, within } from '../table.js';

/** The targets for the error are of these. Sweden, where the wind says little, has only to do no harm. */
const JUDGED = ['AT', 'BE', 'DE', 'ES', 'FR'];
const ZONES = [...JUDGED, 'SE'];
const DAYS = Array.from({ length: 366 }, (_, day) => Date.UTC(2024, 0) + day * DAY_MS);

async function fillLake(lake: string, data: string): Promise<void> {
  const files = ZONES.flatMap((zone) =>
    [2021, 2022, 2023, 2024].map((year) =>
      resolve(data, `data/electricity-maps/2025-04-03/${zone}_${year}_hourly.csv`),
    ),
  );
  await ingest({ lake, sources: files });
  const { times, series } = readColumns(join(data, 'data/day-ahead/operators_2022-2024.csv.gz'));
  const server = await serveTables((key) => {
    const prefix = `${key.slice(-2).toUpperCase()}.`;
    const own = [...series].filter(([name]) => name.startsWith(prefix));
    return { times, series: new Map(own.map(([name, cells]) => [name.slice(prefix.length), cells])) };
  });
  const sources = ZONES.map((zone) => `day-ahead:${zone}:2022..2024`);
  await ingest({ lake, mirror: server.url, sources }).finally(server.close);
}

function scoreOf(grid: Grid) {
  const clock = new TimeZone(timeZoneOf(grid.zone)!);
  const localAt = (hour: number): number[] => DAYS.map((day) => clock.instantsOf(day + hour * HOUR_MS)[0]!);
  const dayFrom = (times: number[], history = grid) => replay(history, times, 24).rows.at(-1)!;
  const asked = [DAYS, localAt(12), localAt(18)].map((times) => dayFrom(times));
  return {
    zone: grid.zone,
    error: asked[0]!.mae!,
    errorAlone: dayFrom(DAYS, { ...grid, dayAhead: undefined }).mae!,
    coverages: asked.map(({ coverage_pct }) => coverage_pct!),
  };
}

function linesOf(scores: ReturnType<typeof scoreOf>[]): Line[] {
  const ratiosOf = (zones: string[]): number[] =>
    scores.filter(({ zone }) => zones.includes(zone)).map(({ error, errorAlone }) => error / errorAlone);
  const errorLine = (where: string, ratio: number, most: number): Line => ({
    work: `Error with the operators' forecasts, ${where}`,
    ours: '',
    against: 'from the history alone',
    ratio: ratio.toFixed(3),
    target: `at most ${most}`,
    verdict: ratio <= most ? 'met' : 'missed',
  });
  return [
    ...scores.map(({ zone, error, errorAlone, coverages }): Line => ({
      work: `${zone}: error from UTC midnight; hours inside the band from then, noon and 18:00`,
      ours: `${error.toFixed(2)} g/kWh; ${coverages.map((share) => `${share.toFixed(1)}%`).join(', ')}`,
      against: `from the history alone ${errorAlone.toFixed(2)} g/kWh`,
      ratio: (error / errorAlone).toFixed(3),
      target: '72% to 88%',
      verdict: coverages.every((share) => share >= 72 && share <= 88) ? 'met' : 'missed',
    })),
    errorLine('DE', ratiosOf(['DE'])[0]!, 0.7),
    errorLine(`median of ${JUDGED.join(', ')}`, spreadOf(ratiosOf(JUDGED)).median, 0.85),
    errorLine('worst zone', Math.max(...ratiosOf(ZONES)), 1.03),
  ];
}

export const operators: Case = async (setting) => {
  const data = process.env.GRIDLAKE_TEST_DATA;
  if (!data) return [needsData("Forecast with the operators' data")];
  const lake = setting.workspace.path('lake');
  await fillLake(lake, data);
  const scores = [];
  for (const zone of ZONES) {
    console.error(`  ${zone}`);
    const grid = await readGrid({ lake, zones: [zone], dayAhead: 'public' });
    if (!grid.dayAhead) throw new GridlakeError(`the lake got no day-ahead figures of ${zone}`);
    scores.push(scoreOf(grid));
  }
  const contender = (name: string, ...args: string[]) => ({
    name,
    commands: [gridlake(...args, '--zone', 'DE', '--lake', lake, '--output', 'csv')],
    answers: ([rows]: string[]) => ({ rows: rows! }),
  });
  const [ours, query] = await race(setting, [
    contender('when', 'when', '--hours', '3', '--at', '2024-12-01T17:00Z'),
    contender('`query query1 --zone`', 'query', 'query1'),
  ]);
  return [...linesOf(scores), compare("DE: `when` with the operators' data", ours, [query], within(2.5))];
};
