import { describePeriod, PERIOD_OPTIONS, periodOf } from '../base/period-options.js';
import { choice, list, text, whole } from '../base/options.js';
import { defineCommand, type OptionsOf, reportedRows, showAnswer } from './command.js';
import { DAY_MS, HOUR_MS } from '../base/durations.js';
import { GridlakeError } from '../base/errors.js';
import { counted } from '../base/words.js';
import { type Answer, HourTally } from './answer.js';
import { type Grid, GRID_OPTIONS, intensityAt, readGrid, timeZoneFor } from '../lake/grid.js';
import { clockText, type TimeZone } from '../base/time-zone.js';
import { usedGrids } from '../lake/used.js';

/** "6-8", "1,7", or "11-2" over the new year. */
function monthsIn(typed: string): number[] {
  const months = typed.split(',').flatMap((range) => {
    const [, from, to = from] = /^(0?[1-9]|1[0-2])(?:-(0?[1-9]|1[0-2]))?$/.exec(range.trim()) ?? [];
    if (!from) return NaN;
    const length = ((Number(to) - Number(from) + 12) % 12) + 1;
    return Array.from({ length }, (_, step) => ((Number(from) + step - 1) % 12) + 1);
  });
  return [...new Set(months)];
}

const OPTIONS = {
  ...GRID_OPTIONS,
  ...PERIOD_OPTIONS,
  hours: whole('count', 1, 24, 'How long the load runs. 1 by default.'),
  tz: text(
    'zone',
    "The time zone of the hours, days and months, UTC by default. local is the grid zone's own.",
  ),
  months: {
    ...list(
      whole('months', 1, 12, 'Only windows that start in these months. The flag takes 6-8, 11-2 or 1,7.'),
    ),
    needsTyped: 'months from 1 to 12, as in 6-8, 11-2 or 1,7',
    parse: monthsIn,
    schema: { type: 'string' },
  },
  days: choice(
    'days',
    ['all', 'weekdays', 'weekends'],
    'Only windows that start on these days. all by default.',
  ),
};

type CleanestOptions = OptionsOf<typeof OPTIONS>;

const COLUMNS = {
  rank: 'int',
  start: 'string',
  end: 'string',
  avg_carbon_intensity: 'double',
  saving_pct: 'double?',
  best_days_pct: 'double?',
  windows: 'int',
} as const;

interface Window {
  /** Milliseconds from local midnight. */
  start: number;
  /** NaN if one of its hours has no value. */
  mean: number;
}

/** Equal means may differ in their last digits with the order of adding, and must still tie. */
const forRanking = (mean: number): number => Math.round(mean * 1e8);

const timeOfDay = (time: number): string => clockText(time).slice(11);

function isChosen(day: number, { months, days = 'all' }: CleanestOptions): boolean {
  const date = new Date(day * DAY_MS);
  const isWeekend = date.getUTCDay() % 6 === 0;
  return (
    (months?.includes(date.getUTCMonth() + 1) ?? true) &&
    (days === 'all' || isWeekend === (days === 'weekends'))
  );
}

/** The windows that start on each chosen day. The days at the edges of the data are whole too, with NaN. */
function windowsByDay(
  grid: Grid,
  zone: TimeZone,
  options: CleanestOptions,
  tally: HourTally,
): Map<number, Window[]> {
  const { hours = 1 } = options;
  const lastHour = grid.firstHour + grid.intensity.length - 1;
  const dayOf = (hour: number) => Math.floor(zone.wallClock(hour * HOUR_MS) / DAY_MS);
  const days = new Map<number, Window[]>();
  for (let day = dayOf(grid.firstHour); day <= dayOf(lastHour); day++)
    if (isChosen(day, options)) days.set(day, []);
  for (let hour = grid.firstHour - 25; hour <= lastHour + 25; hour++) {
    const windows = days.get(dayOf(hour));
    if (!windows) continue;
    let sum = 0;
    for (let step = 0; step < hours; step++) sum += intensityAt(grid, hour + step);
    windows.push({ start: zone.wallClock(hour * HOUR_MS) % DAY_MS, mean: sum / hours });
    if (hour >= grid.firstHour && hour <= lastHour) tally.add(hour);
  }
  return days;
}

/** A day counts towards `wins` only if all its windows are known. Tied windows share the day. */
function scoreStarts(days: Iterable<Window[]>) {
  const starts = new Map<number, { start: number; sum: number; windows: number; wins: number }>();
  let wholeDays = 0;
  for (const windows of days) {
    for (const { start, mean } of windows) {
      if (Number.isNaN(mean)) continue;
      if (!starts.has(start)) starts.set(start, { start, sum: 0, windows: 0, wins: 0 });
      starts.get(start)!.sum += mean;
      starts.get(start)!.windows++;
    }
    const lowest = Math.min(...windows.map(({ mean }) => forRanking(mean)));
    const best = windows.filter(({ mean }) => forRanking(mean) === lowest);
    if (best.length > 0) wholeDays++;
    for (const { start } of best) starts.get(start)!.wins += 1 / best.length;
  }
  return {
    starts: [...starts.values()].map((each) => ({ ...each, mean: each.sum / each.windows })),
    wholeDays,
  };
}

async function cleanestHours(options: CleanestOptions): Promise<Answer> {
  const { hours = 1, months, days: kind = 'all' } = options;
  const limit = periodOf(options);
  const zone = await timeZoneFor(options);
  const grid = await readGrid(options, limit && { from: limit.from, until: limit.until - HOUR_MS });
  if (limit && grid.intensity.length === 0) {
    throw new GridlakeError(`${grid.zone} has no hours ${describePeriod(limit)}`, {
      fix: 'widen --from and --to. `gridlake status` shows its first and last hour',
    });
  }
  const tally = new HourTally(grid);
  const days = windowsByDay(grid, zone, options, tally);
  const { starts, wholeDays } = scoreStarts(days.values());
  if (starts.length === 0) {
    throw new GridlakeError(
      `${grid.zone} has no ${counted(hours, 'hour')} in a row with a value on those days`,
      {
        fix: 'widen --months and --days, shorten --hours, or ingest more of the zone',
      },
    );
  }
  const rows = starts
    .sort((a, b) => forRanking(a.mean) - forRanking(b.mean) || a.start - b.start)
    .map(({ start, mean, wins, windows }, place) => ({
      rank: place + 1,
      start: timeOfDay(start),
      end: timeOfDay(start + hours * HOUR_MS),
      avg_carbon_intensity: mean,
      saving_pct: tally.mean > 0 ? (100 * (tally.mean - mean)) / tally.mean : null,
      best_days_pct: wholeDays > 0 ? (100 * wins) / wholeDays : null,
      windows,
    }));
  const chosen = [...days.keys()];
  const period = [
    [chosen[0]!, chosen.at(-1)!].map((day) => clockText(day * DAY_MS).slice(0, 10)).join(' to '),
    ...(limit ? [`only the hours ${describePeriod(limit)}`] : []),
    ...(months ? [`months ${months.join(' ')}`] : []),
    ...(kind === 'all' ? [] : [kind]),
  ];
  const basis = [
    ...tally.basis(period.join(', '), zone.name),
    `Savings are against the mean of those hours, ${tally.mean.toFixed(2)}. Best days are of ${counted(wholeDays, 'whole day')}`,
  ];
  return { columns: COLUMNS, rows, basis, warnings: tally.warnings(), used: usedGrids([tally.grid]) };
}

export default defineCommand({
  name: 'cleanest',
  about: 'Ranks the times of day at which to start a load in one zone.',
  examples: ['cleanest --zone IT --hours 3 --tz Europe/Rome --months 6-8 --days weekdays'],
  options: OPTIONS,
  printsRows: true,
  call: async (options) => reportedRows(await cleanestHours(options), options),
  show: async (options, screen) => showAnswer(await cleanestHours(options), screen),
});
