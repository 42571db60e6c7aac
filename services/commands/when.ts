import { backtestOption } from '../base/backtest-period.js';
import type { Row } from '../base/columns/schema.js';
import { wrongCall } from '../base/errors.js';
import { choice, number, type Options, text, time, toggle } from '../base/options.js';
import { LEAST_LOAD_HOURS, MOST_HOURS } from '../forecast/history.js';
import { lengthOf, meanOf, type Plan } from '../forecast/plans.js';
import { readGrids } from '../lake/grid.js';
import { zonesOption } from '../lake/open.js';
import { asIdIfOne } from '../lake/zone-names.js';
import { defineCommand, type OptionsOf, reportedRows } from './command.js';
import { AHEAD_OPTIONS, pastOf, type TimedAnswer, usedAhead } from './forecast/ask.js';
import { givenClock, lacksOffset, ownClock, throwIfFailed } from './forecast/clock.js';
import { carbonCells, carbonColumns, type Means, priceCells, priceColumns } from './forecast/figures.js';
import { checkTimes, limitsOf, type Load, safeLimitsOf } from './forecast/limits.js';
import { showTimedAnswer } from './forecast/local-time.js';
import { localText, timeOfAsking } from './forecast/times.js';
import { waitUntil } from './forecast/wait.js';
import { notesOnStarts, startAnyway, startIn, type ZoneStart } from './forecast/zone-start.js';

const OPTIONS = {
  ...AHEAD_OPTIONS,
  zones: {
    ...zonesOption('One or more zones, by id or name. Several give a row each, the cleanest first.'),
    config: true,
  },
  hours: number(
    'count',
    'How long the load runs, as in 3 or 1.5. 1 by default.',
    `a number from ${LEAST_LOAD_HOURS} to ${MOST_HOURS}`,
    (hours) => hours >= LEAST_LOAD_HOURS && hours <= MOST_HOURS,
  ),
  at: time(
    'The time to forecast from, as in 2024-06-03T14:00, with only the hours before it. Now by default. In a backtest it is a time of day, by default that of after, or else midnight.',
  ),
  tz: text(
    'zone',
    "The time zone of the times given and shown. local is the grid zone's own, which is the default where after or before has no offset. Otherwise the default is UTC, as it always is for a date in at.",
  ),
  after: time('The earliest start, as in 18:00 or 2024-06-03T18:00. Now by default.'),
  before: time(
    'When the load must have ended, as in 07:00 or 2024-06-04T07:00. By default 24 hours after the earliest start.',
  ),
  split: toggle('Let the load run in pieces, with a row for each.'),
  minimize: choice(
    'goal',
    ['carbon', 'cost'],
    'carbon by default. cost takes the cheapest of the hours whose wholesale price is known.',
  ),
  kw: number(
    'power',
    "The load's power, which adds its energy, emissions and cost.",
    'kilowatts above 0, as in 11 or 3.7',
    (kw) => kw > 0 && kw < 1e15,
  ),
  orNow: toggle(
    'Where no advice can be given, warn and say to start as early as allowed, with blank figures.',
  ),
  backtest: {
    ...backtestOption(
      'Ask on each day of this period, and give the saving of the advice, of the best fixed timer and of hindsight.',
    ),
    // It is too dear for a request.
    ownerOnly: true,
  },
  wait: {
    ...toggle('Print the answer, and then sleep until the start of the first row.'),
    only: 'command line',
  },
} satisfies Options;

export type WhenOptions = OptionsOf<typeof OPTIONS>;

function meansOf({ advised }: ZoneStart, plan: Plan): Means {
  if (!advised) return { intensity: NaN, nowIntensity: NaN, price: NaN, nowPrice: NaN };
  const { advice, prices, forecast } = advised;
  return {
    intensity: meanOf(advice.intensities, forecast.at, plan),
    nowIntensity: meanOf(advice.intensities, forecast.at, advice.atOnce),
    price: meanOf(prices, forecast.at, plan),
    nowPrice: meanOf(prices, forecast.at, advice.atOnce),
  };
}

/** A row for each piece. All are set against the whole load at once, so their savings add up. */
const rowsOf = (start: ZoneStart, { hours, kw }: Load, at: number, isSeveral: boolean): Row[] =>
  start.plan.map((piece) => {
    const means = meansOf(start, [piece]);
    const kwh = kw && kw * hours * ((piece.until - piece.from) / lengthOf(hours));
    return {
      start: new Date(piece.from),
      end: new Date(piece.until),
      start_now: piece.from === at,
      ...carbonCells(means, kwh),
      ...(isSeveral && { zone: start.zone }),
      ...priceCells(means, kwh),
    };
  });

/** The wrong calls that `orNow` must not hide are refused here. */
function questionOf(given: WhenOptions) {
  const options = { ...given, hours: given.hours ?? 1 };
  const zones = [...new Set(options.zones?.map(asIdIfOne))];
  if (zones.length === 0)
    throw wrongCall(
      'this question needs a zone',
      'name one or more, as in --zone IT. `gridlake status` lists the zones',
    );
  checkTimes(options);
  return { options, zones };
}

/** The best start for a load in each zone, the best zone first. `start` is that of the first row. */
export async function bestStart(
  given: WhenOptions,
  dayAhead: 'all' | 'public',
): Promise<TimedAnswer & { start: number }> {
  const { options, zones } = questionOf(given);
  const { kw, orNow } = options;
  const named = await givenClock(options, zones);
  if (!orNow) named.clocks.forEach(throwIfFailed);
  const at = timeOfAsking(options.at, named.clock);
  const { manifest, reads } = await readGrids({ ...options, dayAhead }, zones, pastOf(at));
  if (!orNow) reads.forEach(throwIfFailed);
  const grids = reads.map((read, index) => (read.status === 'fulfilled' ? read.value : zones[index]!));
  const isInOwnTime = options.tz === undefined && [options.after, options.before].some(lacksOffset);
  const { clock, clocks } = isInOwnTime ? await ownClock(grids, [at]) : named;
  // With no clock at all, any start might be before --after.
  if (lacksOffset(options.after) && clocks.every(({ status }) => status === 'rejected'))
    throwIfFailed(clocks[0]);

  const byId = new Map<string, ZoneStart>();
  for (const [index, read] of reads.entries()) {
    const zone = read.status === 'fulfilled' ? read.value.zone : zones[index]!;
    const asked = { at, clock, limits: safeLimitsOf(options, at, clock) };
    try {
      throwIfFailed(clocks[index]);
      asked.limits = limitsOf(options, at, clock);
      if (read.status === 'rejected') throw read.reason;
      byId.set(zone, await startIn(read.value, options, asked));
    } catch (error) {
      if (!orNow) throw error;
      byId.set(zone, startAnyway(zone, read.status === 'rejected' ? read.reason : error, asked));
    }
  }
  const goalOf = (start: ZoneStart): number =>
    start.advised
      ? meansOf(start, start.plan)[options.minimize === 'cost' ? 'price' : 'intensity']
      : Number.MAX_VALUE;
  const starts = [...byId.values()].sort((a, b) => goalOf(a) - goalOf(b));
  const isSeveral = zones.length > 1;
  const notes = notesOnStarts(starts, clock, isSeveral);
  if (isInOwnTime && lacksOffset(options.at) && clock.offsetAt(at) !== 0)
    notes.warnings.push(
      `The time of asking has no offset, so it was read in UTC. It is ${localText(at, clock)} in ${clock.name}.`,
    );
  const used = usedAhead(
    starts.flatMap(({ advised }) => advised ?? []),
    at,
  );
  // That there is no advice rests on the version too.
  if (manifest && used.lakes.length === 0) used.lakes = [{ manifest, zones: [] }];
  return {
    // prettier-ignore
    columns: {
      start: 'timestamp', end: 'timestamp', start_now: 'boolean', ...carbonColumns(kw, orNow ? 'double?' : 'double'),
      ...(isSeveral && { zone: 'string' }), ...priceColumns(kw),
    },
    rows: starts.flatMap((start) => rowsOf(start, options, at, isSeveral)),
    ...notes,
    used,
    timeZone: clock,
    start: starts[0]!.plan[0]!.from,
  };
}

async function answerTo(given: WhenOptions): Promise<TimedAnswer & { start?: number }> {
  if (given.backtest === undefined) return bestStart(given, 'all');
  const { options, zones } = questionOf(given);
  return (await import('./forecast/load-backtest.js')).backtestLoad(options, zones, given.backtest);
}

export default defineCommand({
  name: 'when',
  about:
    'Finds the cleanest or cheapest start for a load before its deadline, in one zone or in each of several.',
  examples: [
    'when --zone DE --hours 4 --after 18:00 --before 07:00 --kw 11',
    'when --zone DE --hours 4 --after 18:00 --before 07:00 --backtest 2024',
    'when --zone DE --hours 3 --wait --or-now && make train',
    'when --zone DE --zone FR --zone SE --hours 3',
  ],
  options: OPTIONS,
  printsRows: true,
  ignores: ({ backtest, wait = false }) =>
    backtest === undefined
      ? wait && { names: ['split'], when: 'with --wait, which cannot pause a load' }
      : { names: ['wait', 'orNow'], when: 'in a backtest' },
  call: async (options) => reportedRows(await answerTo(options), options),
  async show(options, screen) {
    const answer = await answerTo(options);
    // A closed pipe would otherwise end it with 0, and so start the load.
    if (options.wait) screen.outliveReader();
    await showTimedAnswer(answer, screen);
    if (options.wait) await waitUntil(answer.start!, screen);
  },
});
