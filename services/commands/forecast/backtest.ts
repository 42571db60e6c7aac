import { BACKTEST_LOAD_HOURS, replay } from '../../forecast/backtest.js';
import { historyStart, hourOf } from '../../forecast/history.js';
import { backtestPeriod, daysToReplay } from '../../base/backtest-period.js';
import { DAY_MS, HOUR_MS } from '../../base/durations.js';
import { GridlakeError } from '../../base/errors.js';
import type { TimeZone } from '../../base/time-zone.js';
import { counted } from '../../base/words.js';
import { basisOfTallies, HourTally, usedByForecasts } from '../answer.js';
import { type GridOptions, readGrid } from '../../lake/grid.js';
import { refuse, type TimedAnswer } from './ask.js';
import { localText } from './times.js';

// prettier-ignore
const COLUMNS = {
  horizon: 'string', hours: 'int', mae: 'double?', yesterday_mae: 'double?', mae_ratio: 'double?',
  mape_pct: 'double?', coverage_pct: 'double?', saving_share_pct: 'double?',
} as const;

/** Some clocks skip midnight, and a few have skipped a day. */
const midnightsOf = (days: readonly number[], zone: TimeZone): number[] =>
  days.flatMap((day) => zone.instantsOf(day)[0] ?? zone.instantsOf(day + HOUR_MS)[0] ?? []);

/** How good the forecast of so many hours has been, from each midnight of a period. */
export async function backtestForecast(
  options: GridOptions,
  given: string | number,
  hours: number,
  timeZone: TimeZone,
): Promise<TimedAnswer> {
  const period = backtestPeriod(given);
  // In the east, the first midnight is on the day before in UTC.
  const grid = await readGrid(
    { ...options, dayAhead: 'public' },
    {
      from: historyStart(period.from - DAY_MS),
      until: period.until + hours * HOUR_MS,
    },
  );
  const { days, count } = daysToReplay(period, grid.summary);
  const midnights = midnightsOf(days, timeZone);
  const { rows, replayed, obstacles, usedOperators } = replay(grid, midnights, hours);
  if (replayed.length === 0 && obstacles.length > 0) {
    const { reason } = obstacles.at(-1)!;
    const obstacle = {
      kind: 'short',
      reason: `no day of ${given} can be forecast. On the last, ${reason}`,
    } as const;
    return refuse(grid, obstacle, midnights[1] ?? midnights[0]!, options);
  }
  if (replayed.length === 0) {
    const [first, last] = [grid.summary.first, grid.summary.last].map((time) =>
      new Date(time).getUTCFullYear(),
    );
    throw new GridlakeError(`${grid.zone} has no hours in ${given}`, {
      fix: `ingest that period, or give --backtest another. The zone's hours are of ${first === last ? first : `${first} to ${last}`}`,
    });
  }
  const tally = new HourTally(grid);
  for (let hour = hourOf(replayed[0]!); hour < hourOf(replayed.at(-1)!) + hours; hour++) tally.add(hour);
  const [first, last] = [replayed[0]!, replayed.at(-1)!].map((time) =>
    localText(time, timeZone).slice(0, 10),
  );
  const unscored = count - replayed.length - obstacles.length;
  const leftOut = [
    ...(unscored > 0 ? [`${unscored} with no hours`] : []),
    ...(obstacles.length > 0 ? [`${obstacles.length} with stale or too little history`] : []),
  ];
  const withOperators = usedOperators ? [grid.zone] : [];
  return {
    columns: COLUMNS,
    rows,
    basis: [
      'Horizon 1 is the hour after midnight. mae is the mean absolute error, and yesterday_mae that of "the same hour yesterday"',
      'coverage_pct is the share of hours between low and high, which should be near 80',
      `saving_share_pct is what \`when\` got of the possible saving, for ${BACKTEST_LOAD_HOURS} hours that end by the row's last horizon`,
      ...basisOfTallies(
        [tally],
        `${counted(replayed.length, 'midnight')} from ${first} to ${last}`,
        timeZone.name,
        { withOperators },
      ),
    ],
    warnings: [
      ...(leftOut.length > 0
        ? [`Of the ${counted(count, 'day')} of ${given}, these are left out: ${leftOut.join(', and ')}.`]
        : []),
      ...tally.warnings(),
    ],
    used: usedByForecasts([tally], withOperators),
    timeZone,
  };
}
