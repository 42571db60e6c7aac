// `when --backtest`: asks the same question on each day of a period, and scores the answers by the hours that came.
import { backtestPeriod, daysToReplay } from '../../base/backtest-period.js';
import type { Row } from '../../base/columns/schema.js';
import { DAY_MS, HOUR_MS } from '../../base/durations.js';
import { GridlakeError, wrongCall } from '../../base/errors.js';
import { clockText, type TimeZone } from '../../base/time-zone.js';
import { counted } from '../../base/words.js';
import { historyStart, hourOf, MOST_HOURS } from '../../forecast/history.js';
import { type Grid, readGrids } from '../../lake/grid.js';
import { provenanceWarnings } from '../../lake/provenance.js';
import { basisOfTallies, HourTally, usedByForecasts } from '../answer.js';
import { type AheadOptions, mergedWarnings, type TimedAnswer } from './ask.js';
import { givenClock, ownClock, throwIfFailed } from './clock.js';
import { carbonCells, carbonColumns, priceCells, priceColumns } from './figures.js';
import type { Load } from './limits.js';
import { basisOfPrices } from './prices.js';
import { type Replay, replayLoad } from './replay-load.js';
import { localText, timeOfDay } from './times.js';

type Options = AheadOptions & Load;

const hourText = (time: number): string => clockText(time).slice(11);

/** From midnight. */
function timeOfAskingEachDay(options: Options): number {
  for (const name of ['at', 'after', 'before'] as const) {
    if (options[name] !== undefined && timeOfDay(options[name]) === undefined)
      throw wrongCall(`a backtest asks on each day, so --${name} must be a time of day`, 'write it as 18:00');
  }
  return timeOfDay(options.at ?? options.after) ?? 0;
}

async function clockOf(options: Options, grids: readonly Grid[], days: readonly number[]): Promise<TimeZone> {
  const { tz, at, after, before } = options;
  const { clock, clocks } =
    tz === undefined && (at ?? after ?? before) !== undefined
      ? await ownClock(grids, days)
      : await givenClock(
          options,
          grids.map(({ zone }) => zone),
        );
  clocks.forEach(throwIfFailed);
  return clock;
}

function rowsOf({ days, strategies }: Replay, { kw, hours }: Load, zone: Row): Row[] {
  const kwh = kw && kw * hours * days.length;
  return strategies.map(({ strategy, timer, means }) => ({
    strategy,
    start: timer === undefined ? null : hourText(timer),
    days: days.length,
    saving_g_kwh: means.nowIntensity - means.intensity,
    ...carbonCells(means, kwh),
    ...zone,
    ...priceCells(means, kwh),
  }));
}

function tallyOf(grid: Grid, { days }: Replay): HourTally {
  const tally = new HourTally(grid);
  for (let hour = hourOf(days[0]!.at); hour * HOUR_MS < days.at(-1)!.limits.deadline; hour++) tally.add(hour);
  return tally;
}

function leftOutOf({ days, leftOut }: Replay, count: number): string[] {
  const unscored = [...leftOut.values()].reduce((rest, each) => rest - each, count - days.length);
  const reasons = [...leftOut, ['with missing hours', unscored] as const]
    .filter(([, days]) => days > 0)
    .map(([reason, days]) => `${days} ${reason}`);
  return reasons.length > 0
    ? [`Of ${counted(count, 'day')}, these are left out: ${reasons.join(', and ')}.`]
    : [];
}

export async function backtestLoad(
  options: Options,
  zones: readonly string[],
  given: string | number,
): Promise<TimedAnswer> {
  const period = backtestPeriod(given);
  const time = timeOfAskingEachDay(options);
  const span = {
    from: historyStart(period.from - DAY_MS),
    until: period.until + DAY_MS + MOST_HOURS * HOUR_MS,
  };
  const grids = new Map<string, Grid>();
  const { reads } = await readGrids({ ...options, dayAhead: 'all' }, zones, span);
  for (const read of reads) {
    if (read.status === 'rejected') throw read.reason;
    grids.set(read.value.zone, read.value);
  }
  const periods = [...grids.values()].map((grid) => ({ grid, ...daysToReplay(period, grid.summary) }));
  const clock = await clockOf(options, [...grids.values()], periods[0]!.days);

  const replays = [];
  for (const { grid, days, count } of periods) {
    const replay = await replayLoad(grid, options, days, time, clock);
    if (!replay) {
      const [first, last] = [grid.summary.first, grid.summary.last].map((each) =>
        clockText(each).slice(0, 10),
      );
      throw new GridlakeError(
        `${grid.zone} has no day in ${given} with all the hours that the load may take`,
        {
          fix: `ingest that period, or give --backtest another. The zone's hours are of ${first} to ${last}`,
        },
      );
    }
    const tally = tallyOf(grid, replay);
    replays.push({
      zone: grid.zone,
      replay,
      tally,
      warnings: [...leftOutOf(replay, count), ...tally.doubts()],
    });
  }

  const isSeveral = zones.length > 1;
  const times = replays.flatMap(({ replay }) => replay.days.map(({ at }) => at)).sort((a, b) => a - b);
  const [first, last] = [times[0]!, times.at(-1)!].map((at) => localText(at, clock).slice(0, 10));
  const tallies = replays.map(({ tally }) => tally);
  const withOperators = replays
    .filter(({ replay }) => replay.days.some(({ usedOperators }) => usedOperators))
    .map(({ zone }) => zone);
  const { grid } = tallies[0]!;
  return {
    // prettier-ignore
    columns: {
      strategy: 'string', start: 'string?', days: 'int', saving_g_kwh: 'double', ...carbonColumns(options.kw, 'double'),
      ...(isSeveral && { zone: 'string' }), ...priceColumns(options.kw),
    },
    rows: replays.flatMap(({ zone, replay }) => rowsOf(replay, options, isSeveral ? { zone } : {})),
    basis: [
      `Load: ${counted(options.hours, 'hour')}, asked each day at ${hourText(time)} (${clock.name}). The savings and the now_ columns are of its earliest start`,
      `timer is the one start that would have been ${options.minimize === 'cost' ? 'cheapest' : 'cleanest'} over all those days, and hindsight takes each day's best`,
      ...basisOfTallies(tallies, `days from ${first} to ${last}`, clock.name, { withOperators }),
      ...basisOfPrices([...grids.values()]),
    ],
    warnings: [
      ...provenanceWarnings(
        grid,
        tallies.map((tally) => tally.grid.summary),
        grid.factor,
      ),
      ...mergedWarnings(replays),
    ],
    used: usedByForecasts(tallies, withOperators),
    timeZone: clock,
  };
}
