// The one check of an hour: generation, storage and trade must meet the load about as well as they usually do.
// Every zone misses its load a little, by its own amount at each time of day, so only the unusual part counts.

import { countBefore } from '../../base/columns/reshape.js';
import type { Meanings } from '../publishers/feed.js';
import { HOUR_MS } from '../../base/durations.js';
import { type Hours, median, type Steps } from './hours.js';
import type { Outputs } from './outputs.js';

/** What is usual is taken from so many of the nearest days. */
const USUAL_DAYS = 91;
const WEEK_HOURS = 7 * 24;
/** It is worked out anew for each spell of this length. */
const SPELL_HOURS = 2 * WEEK_HOURS;
const LEAST_HOURS = 6;
const DEVIATION_TO_SIGMA = 1.48;
/** No spell counts as noisier than so many times the zone's calm ones. */
const MOST_TIMES_CALM = 1.4;

// The shares below are of the load.

/** A miss is unusual beyond so many times the noise. A quiet zone has rare large misses too, as on holidays, and gets more. */
const AGAINST_LOAD = { sigmas: 6, quietSigmas: 8, least: 0.1, quiet: 0.18, most: 0.45 };
/** How far a season's usual miss may lie from the year's. Beyond `fault`, a miss is no noise. */
const BOUNDS = { season: 0.1, fault: 0.3 };
/** A few days may all be faulty, so their usual miss and their noise are believed only this far. */
const BRIEF = { surplus: 0.08, shortfall: 0.15, sigma: 0.03 };

const AGAINST_HABIT = { sigmas: 6, share: 0.3, mostTimesSize: 3 };

interface Usual {
  value: Float64Array;
  sigma: Float64Array;
}

/** The median, unless a quarter of the values lie much nearer to a full balance: then the rest is a lasting fault. It sorts them. */
function soundMedian(values: Float64Array, gap: number): number {
  const middle = median(values);
  const quarter = values.length >> 2;
  const nearest = Math.max(values[quarter]!, Math.min(0, values.at(-1 - quarter)!));
  return Math.abs(middle - nearest) > gap ? nearest : middle;
}

/** The median at each time of day on the days around each spell, and the noise about it. `isMiss` is for shares of the load. */
function usualOf(hours: Hours, values: Float64Array, isMiss = false): Usual {
  const usual = { value: hours.blanks(), sigma: hours.blanks() };
  const known = [...values.keys()].filter((hour) => !Number.isNaN(values[hour]));
  if (known.length < (isMiss ? 1 : LEAST_HOURS)) return usual;
  // A few days cannot tell one time of day from another.
  const isBrief = known.length <= WEEK_HOURS;
  const clocks = Array.from({ length: isBrief ? 1 : 24 }, (): number[] => []);
  for (const hour of known) clocks[hour % clocks.length]!.push(hour);
  const { season, fault } = isMiss ? BOUNDS : { season: Infinity, fault: Infinity };
  const samples = clocks.map((times) => Float64Array.from(times, (hour) => values[hour]!));
  const centres = samples.map((sample) => (isBrief ? 0 : soundMedian(sample.slice(), season)));
  const [below, above] = isBrief && isMiss ? [BRIEF.surplus, BRIEF.shortfall] : [season, season];
  const size = isBrief ? WEEK_HOURS : USUAL_DAYS;

  for (let start = -((hours.first / HOUR_MS) % SPELL_HOURS); start < hours.length; start += SPELL_HOURS) {
    const deviations: number[] = [];
    const medians = clocks.map((times, clock) => {
      const middle = countBefore(times, start + SPELL_HOURS / 2);
      const first = Math.max(0, Math.min(middle - (size >> 1), times.length - size));
      const sample = samples[clock]!.slice(first, first + size);
      const value = soundMedian(sample, season);
      for (const each of sample) if (Math.abs(each - value) <= fault) deviations.push(Math.abs(each - value));
      return Math.max(centres[clock]! - below, Math.min(value, centres[clock]! + above));
    });
    const sigma = DEVIATION_TO_SIGMA * median(new Float64Array(deviations));
    for (let hour = Math.max(0, start); hour < Math.min(start + SPELL_HOURS, hours.length); hour++) {
      usual.value[hour] = medians[hour % clocks.length]!;
      usual.sigma[hour] = sigma;
    }
  }
  // A fault of many weeks would pass for noise.
  const most = isBrief && isMiss ? BRIEF.sigma : MOST_TIMES_CALM * usual.sigma.toSorted()[hours.length >> 2]!;
  return { value: usual.value, sigma: usual.sigma.map((sigma) => Math.min(sigma, most)) };
}

function limitOf(sigma: number): number {
  const { sigmas, quietSigmas, least, quiet, most } = AGAINST_LOAD;
  return Math.min(most, Math.max(least, Math.min(quietSigmas * sigma, quiet), sigmas * sigma));
}

export interface Balance {
  /** Why each hour fails, if it does. */
  faults: Map<number, string>;
  /** In megawatts: the noise of the hole, and NaN where there are no totals. */
  noise: Float64Array;
}

const typicalOf = (values: Float64Array): number => median(values.filter((mw) => mw > 0));

function againstTotals({ steps, hole, demand, supply, addsUp }: Outputs): Balance {
  const sizes = addsUp ? supply.map((mw, hour) => Math.max(mw, mw + hole[hour]!)) : demand;
  const shares = hole.map((mw, hour) => (sizes[hour]! > 0 ? mw / sizes[hour]! : NaN));
  const { value, sigma } = usualOf(steps.hours, shares, true);
  const leastSize = typicalOf(sizes) / 2;
  const faults: Balance['faults'] = new Map();
  shares.forEach((share, hour) => {
    // In a blackout the load falls too, and a few megawatts are a large share of what is left.
    const excess = (share - value[hour]!) * Math.min(1, sizes[hour]! / leastSize);
    if (Math.abs(excess) > limitOf(sigma[hour]!))
      faults.set(hour, `its supply is far ${excess > 0 ? 'below' : 'above'} the publisher's totals`);
  });
  return { faults, noise: sigma.map((share, hour) => share * sizes[hour]!) };
}

/** Without the load or the trade, what is known of the balance must be near its own usual level. */
function againstHabit(outputs: Outputs, faults: Balance['faults']): void {
  const { steps, supply, demand, trade, plantMw } = outputs;
  const size = Math.max(typicalOf(supply) || 0, typicalOf(demand) || 0);
  const habits = new Map<Float64Array | undefined, (hour: number) => [surplus: number, limit: number]>();
  function habitWith(term?: Float64Array) {
    if (!habits.has(term)) {
      const sign = term === demand ? -1 : 1;
      const values = supply.map((mw, hour) => mw + (term ? sign * term[hour]! : 0));
      const { value, sigma } = usualOf(steps.hours, values);
      habits.set(term, (hour) => [
        values[hour]! - value[hour]!,
        Math.max(AGAINST_HABIT.sigmas * sigma[hour]!, AGAINST_HABIT.share * Math.max(size, value[hour]!)),
      ]);
    }
    return habits.get(term)!;
  }
  supply.forEach((mw, hour) => {
    // A publisher may work out its load from a false generation, so no total excuses this.
    if (mw > AGAINST_HABIT.mostTimesSize * size + plantMw)
      faults.set(hour, 'its supply is far above the usual');
    const known = [demand, trade].filter((term) => !Number.isNaN(term[hour]));
    if (Number.isNaN(mw) || known.length === 2 || faults.has(hour)) return;
    const [surplus, limit] = habitWith(known[0])(hour);
    if (!(Math.abs(surplus) > limit)) return;
    // Trade that is not known can make up for a plant, and trade that is known can itself be the odd one.
    const isOwn = known[0] === trade ? habitWith()(hour)[0] / surplus > 1 / 2 : Math.abs(surplus) > plantMw;
    if (isOwn) faults.set(hour, `its supply is far ${surplus > 0 ? 'above' : 'below'} the usual`);
  });
}

/** The hours in which the flows across the borders add up to far more or less than the publisher's own trade. */
export function oddFlows(steps: Steps, { balance, load }: Meanings, imports: Float64Array): number[] {
  if (!('trade' in balance)) return [];
  const size = typicalOf(steps.summary(load[0]!).mean);
  const gaps = steps.summary(balance.trade).mean.map((mw, hour) => (imports[hour]! - mw) / size);
  const usual = median(gaps.filter(Number.isFinite));
  const excess = gaps.map((gap) => Math.abs(gap - usual));
  const limit = limitOf(DEVIATION_TO_SIGMA * median(excess.filter(Number.isFinite)));
  return [...excess.keys()].filter((hour) => excess[hour]! > limit);
}

export function balanceOf(outputs: Outputs): Balance {
  const balance = againstTotals(outputs);
  againstHabit(outputs, balance.faults);
  return balance;
}
