import { numbersOf } from '../columns/reshape.js';
import type { Meanings } from '../feeds/feed.js';
import { type Fuel, seriesNames } from '../lake/datasets.js';
import { median, type Steps } from './hours.js';

const SPIKE_TIMES_THE_ZONE = 3;

/** What an hour's steps are like, where not all are above 0. A spike is neither. */
export const [ZERO, NULL, SPIKE] = [1, 2, 3];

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
  /** Megawatts by which those fall short of the publisher's totals, and NaN where it gives none. */
  hole: Float64Array;
  demand: Float64Array;
  /** The publisher gives the sum of the series itself, and a fuel that the zone lacks is null throughout. */
  addsUp: boolean;
}

/** Also takes each hour's signed mean off `hole`, and notes its largest step in `peaks`. */
function outputOf({ hours, starts, counts, table }: Steps, name: string, hole?: Float64Array) {
  const values = numbersOf(table, name);
  const [mw, states, peaks] = [hours.blanks(), new Uint8Array(hours.length), new Float32Array(hours.length)];
  for (let hour = 0; hour < hours.length; hour++) {
    const count = counts[hour]!;
    if (count === 0) continue;
    let above = 0;
    let below = 0;
    let nulls = 0;
    let peak = 0;
    for (let step = starts[hour]!, end = step + count; step < end; step++) {
      const value = values[step]!;
      if (value > 0) above += value;
      else if (Number.isNaN(value)) nulls++;
      else {
        below += value;
        states[hour] = ZERO;
      }
      if (Math.abs(value) > peak) peak = Math.abs(value);
    }
    if (nulls > 0) states[hour] = NULL;
    if (nulls < count) mw[hour] = above / count;
    if (hole) hole[hour]! -= (above + below) / count;
    peaks[hour] = peak;
  }
  return { mw, states, peaks };
}

const usualOf = (values: Float64Array): number => median(values.filter((value) => value > 0)) || 0;

export function outputsOf(
  steps: Steps,
  { fuels, storage, load, balance, others, spikeFloor }: Meanings,
): Outputs {
  const names = seriesNames(steps.table.columns).sort();
  const demand = steps.hours.blanks();
  for (const name of load.filter((each) => names.includes(each)))
    steps.summary(name).mean.forEach((mw, hour) => Number.isNaN(demand[hour]) && (demand[hour] = mw));
  const addsUp = 'total' in balance;
  const given = steps.summary(addsUp ? balance.total : balance.trade).mean;
  const hole = addsUp ? given : given.map((trade, hour) => demand[hour]! - trade);
  for (const name of names) if (storage.includes(name)) outputOf(steps, name, hole);

  const notGeneration = [...storage, ...load, ...Object.values(balance), ...others];
  const series = names
    .filter((name) => !notGeneration.includes(name))
    .map((name) => ({
      name,
      fuel: fuels.get(name),
      ...outputOf(steps, name, fuels.has(name) ? hole : undefined),
    }));
  const known = series.filter(({ fuel }) => fuel);
  const total = Float64Array.from(steps.counts, (count) => (count > 0 ? 0 : NaN));
  for (const { mw } of known) for (let hour = 0; hour < mw.length; hour++) total[hour]! += mw[hour]! || 0;

  // No one series can reach several times what the whole zone usually makes or uses.
  const limit = Math.max(spikeFloor, SPIKE_TIMES_THE_ZONE * Math.max(usualOf(total), usualOf(demand)));
  for (const { mw, states, peaks } of known) {
    for (let hour = 0; hour < mw.length; hour++) {
      if (peaks[hour]! <= limit) continue;
      states[hour] = SPIKE;
      mw[hour] = total[hour] = hole[hour] = NaN;
    }
  }
  return { steps, series, total, hole, demand, addsUp };
}
