import { HOUR_MS } from '../../base/durations.js';
import { GridlakeError } from '../../base/errors.js';
import type { TimeZone } from '../../base/time-zone.js';
import { advise } from '../../forecast/advice.js';
import { Forecast } from '../../forecast/forecast.js';
import { Forecaster } from '../../forecast/forecaster.js';
import { hourOf } from '../../forecast/history.js';
import {
  cheapestPlan,
  inOnePiece,
  lengthOf,
  lowestPlan,
  meanOf,
  type Plan,
  startsBetween,
  TIE,
  valuesUntil,
} from '../../forecast/plans.js';
import { type Grid, intensityAt } from '../../lake/grid.js';
import { type AheadOptions, refuse } from './ask.js';
import type { Means } from './figures.js';
import { type Asked, limitsOf, type Load, withinReach } from './limits.js';
import { lackOfPrices, priceAt, pricesKnownAt } from './prices.js';
import { onlyInstant } from './times.js';

/** A day that was replayed, with the hours that came and the plan that was advised. */
interface Day extends Asked {
  /** Its start, on the wall clock. */
  midnight: number;
  intensities: number[];
  prices: number[];
  plan: Plan;
  usedOperators: boolean;
}

export interface Replay {
  days: Day[];
  /** How many days had all their hours and still no answer, by reason. */
  leftOut: Map<string, number>;
  /** A timer's start is in milliseconds from the midnight before the asking. */
  strategies: { strategy: 'advice' | 'timer' | 'hindsight'; timer?: number; means: Means }[];
}

/** Why `when` would have refused on a day. */
interface Refused {
  reason: string;
  error: () => Promise<unknown>;
}

function meansOf(days: readonly Day[], planOf: (day: Day) => Plan): Means {
  const plans = days.map(planOf);
  const atOnce = days.map(({ limits }) => inOnePiece(limits.earliest, limits.hours));
  const mean = (values: 'intensities' | 'prices', of: Plan[]): number =>
    days.reduce((sum, day, index) => sum + meanOf(day[values], day.at, of[index]!), 0) / days.length;
  return {
    intensity: mean('intensities', plans),
    nowIntensity: mean('intensities', atOnce),
    price: mean('prices', plans),
    nowPrice: mean('prices', atOnce),
  };
}

/** A start that the clocks skip comes an hour later, and one that would then break the limits is moved into them. */
function timedPlan({ midnight, clock, limits }: Day, timer: number): Plan {
  const [start = limits.earliest] = [0, HOUR_MS].flatMap((late) => clock.instantsOf(midnight + timer + late));
  const latest = limits.deadline - lengthOf(limits.hours);
  return inOnePiece(Math.min(latest, Math.max(limits.earliest, start)), limits.hours);
}

function bestTimer(days: readonly Day[], goal: 'intensity' | 'price') {
  // On the night of a clock change, a start can fit that fits on no other.
  const isSteady = ({ at, limits, clock }: Day): boolean =>
    clock.offsetAt(at) === clock.offsetAt(limits.deadline);
  const { midnight, clock, limits } = days.find(isSteady) ?? days[0]!;
  return startsBetween(limits.earliest, limits.deadline, limits.hours)
    .map((start) => clock.wallClock(start) - midnight)
    .map((timer) => ({ timer, means: meansOf(days, (day) => timedPlan(day, timer)) }))
    .reduce((best, each) => (each.means[goal] < best.means[goal] - TIE ? each : best));
}

/** Asks at `time` on each of these days. If every day is refused, so is the replay. Undefined if none has all its hours. */
export async function replayLoad(
  grid: Grid,
  options: AheadOptions & Load,
  midnights: readonly number[],
  time: number,
  clock: TimeZone,
): Promise<Replay | undefined> {
  const forecaster = new Forecaster(grid);
  const byCost = options.minimize === 'cost';

  function askedOn(midnight: number): Asked | Refused {
    try {
      const at = onlyInstant('--at', midnight + time, clock.instantsOf(midnight + time), clock);
      return { at, clock, limits: withinReach(limitsOf(options, at, clock), at, clock) };
    } catch (error) {
      if (!(error instanceof GridlakeError)) throw error;
      return { reason: 'for a clock change', error: () => Promise.resolve(error) };
    }
  }

  function replayDay(midnight: number): Day | Refused | undefined {
    const asked = askedOn(midnight);
    if ('reason' in asked) return asked;
    const { at, limits } = asked;
    const intensities = valuesUntil(at, limits.deadline, (hour) => intensityAt(grid, hour));
    const prices = valuesUntil(at, limits.deadline, (hour) => priceAt(grid, hour));
    const hasGap = (values: number[]): boolean => values.includes(NaN, hourOf(limits.earliest) - hourOf(at));
    if (hasGap(intensities)) return undefined;
    const forecast = forecaster.from(at);
    if (!(forecast instanceof Forecast))
      return { reason: 'with stale or too little history', error: () => refuse(grid, forecast, at, options) };
    const advice = advise(forecast, limits);
    const plan = byCost
      ? cheapestPlan(pricesKnownAt(grid, at, limits.deadline), advice.intensities, at, limits)
      : advice.plan;
    if (!plan || (byCost && hasGap(prices)))
      return { reason: 'without their prices', error: () => lackOfPrices(grid, asked) };
    return { ...asked, midnight, intensities, prices, plan, usedOperators: forecast.usedOperators };
  }

  const days: Day[] = [];
  const refusals: Refused[] = [];
  for (const midnight of midnights) {
    const day = replayDay(midnight);
    if (day && 'reason' in day) refusals.push(day);
    else if (day) days.push(day);
  }
  if (days.length === 0 && refusals.length > 0) throw await refusals.at(-1)!.error();
  if (days.length === 0) return undefined;

  const leftOut = new Map<string, number>();
  for (const { reason } of refusals) leftOut.set(reason, (leftOut.get(reason) ?? 0) + 1);
  const hindsight = ({ prices, intensities, at, limits }: Day): Plan =>
    (byCost ? cheapestPlan(prices, intensities, at, limits) : lowestPlan(intensities, at, limits))!;
  return {
    days,
    leftOut,
    strategies: [
      { strategy: 'advice', means: meansOf(days, ({ plan }) => plan) },
      { strategy: 'timer', ...bestTimer(days, byCost ? 'price' : 'intensity') },
      { strategy: 'hindsight', means: meansOf(days, hindsight) },
    ],
  };
}
