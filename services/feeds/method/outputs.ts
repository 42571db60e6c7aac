import { numbersOf } from '../../base/columns/reshape.js';
import type { Meanings } from '../publishers/feed.js';
import { type Fuel, seriesNames } from '../../lake/datasets.js';
import type { Steps } from './hours.js';

/** What an hour's steps are like, where not all are above 0. */
export const [ZERO, NULL] = [1, 2];

/** One series by the hour. */
export interface Output {
  name: string;
  /** Undefined for a name that we do not know, which need not be generation. */
  fuel: Fuel | undefined;
  /** Mean megawatts, with a null or negative step as 0. NaN where no step has a value. */
  mw: Float64Array;
  states: Uint8Array;
}

/** What a publisher says that one zone generated, without storage and trade. */
export interface Outputs {
  steps: Steps;
  series: Output[];
  /** The sum of the known series. */
  total: Float64Array;
  /** That sum with storage and negative output. */
  supply: Float64Array;
  /** The load and the net imports, NaN where they are not given. */
  demand: Float64Array;
  trade: Float64Array;
  /** Megawatts by which the supply falls short of the publisher's totals, and NaN where it gives none. */
  hole: Float64Array;
  plantMw: number;
  /** The publisher gives the sum of the series itself, and a fuel that the zone lacks is null throughout. */
  addsUp: boolean;
}

/** Also adds each hour's signed mean to `supply`. */
function outputOf({ hours, starts, counts, table }: Steps, name: string, supply?: Float64Array) {
  const values = numbersOf(table, name);
  const [mw, states] = [hours.blanks(), new Uint8Array(hours.length)];
  for (let hour = 0; hour < hours.length; hour++) {
    const count = counts[hour]!;
    if (count === 0) continue;
    let above = 0;
    let below = 0;
    let nulls = 0;
    for (let step = starts[hour]!, end = step + count; step < end; step++) {
      const value = values[step]!;
      if (value > 0) above += value;
      else if (Number.isNaN(value)) nulls++;
      else {
        below += value;
        states[hour] = ZERO;
      }
    }
    if (nulls > 0) states[hour] = NULL;
    if (nulls < count) mw[hour] = above / count;
    if (supply) supply[hour]! += (above + below) / count;
  }
  return { mw, states };
}

/** `imports` stand in where the table has no trade. */
export function outputsOf(
  steps: Steps,
  { fuels, storage, load, balance, others, plantMw }: Meanings,
  imports = steps.hours.blanks(),
): Outputs {
  const names = seriesNames(steps.table.columns).sort();
  const total = Float64Array.from(steps.counts, (count) => (count > 0 ? 0 : NaN));
  const supply = total.slice();
  for (const name of names) if (storage.includes(name)) outputOf(steps, name, supply);
  const notGeneration = [...storage, ...load, ...Object.values(balance), ...others];
  const series = names
    .filter((name) => !notGeneration.includes(name))
    .map((name) => ({
      name,
      fuel: fuels.get(name),
      ...outputOf(steps, name, fuels.has(name) ? supply : undefined),
    }));
  for (const { mw } of series.filter(({ fuel }) => fuel))
    for (let hour = 0; hour < mw.length; hour++) total[hour]! += mw[hour]! || 0;

  const demand = steps.hours.blanks();
  for (const name of load.filter((each) => names.includes(each)))
    steps.summary(name).mean.forEach((mw, hour) => mw > 0 && (demand[hour] ||= mw));
  const addsUp = 'total' in balance;
  const given = steps.summary(addsUp ? balance.total : balance.trade).mean;
  const trade = given.map((mw, hour) => (addsUp || Number.isNaN(mw) ? imports[hour]! : mw));
  const hole = supply.map((mw, hour) => (addsUp ? given[hour]! : demand[hour]! - trade[hour]!) - mw);
  return { steps, series, total, supply, demand, trade, hole, plantMw, addsUp };
}
