import type { Fuel } from './factors.js';

export interface Series {
  name: string;
  /** Undefined for a name that we do not know, which need not be generation. */
  fuel: Fuel | undefined;
  /** Megawatts at each step, and NaN where null. */
  values: Float64Array;
}

/** What a publisher says that one zone generated, without storage and trade. */
export interface Generation {
  /** The start of each step, in order. An hour has all of its steps or none, and they are of one length. */
  times: readonly number[];
  series: readonly Series[];
  /** Megawatts of demand at each step, and NaN where not given. */
  load: Float64Array;
  /** Megawatts by which the known series fall short of the publisher's totals, and NaN where not given. */
  shortfall: Float64Array;
  /** The series add up to the totals, and a fuel that the zone lacks is null throughout. */
  addsUp: boolean;
  /** Nothing below this many megawatts is a spike, as a small zone's few plants can all start at once. */
  spikeFloor: number;
}
