import { type Fuel, FUELS } from '../../lake/datasets.js';
import type { Factors } from './factors.js';
import { Findings, type Hours } from './hours.js';

/** What an hour is to a zone's rows: nothing was said of it, something but too little for a row, or it has one. */
export const [UNSAID, PARTIAL, ROW] = [0, 1, 2];

const MOST_UNKNOWN = 1 / 5;

/** A zone's generation by fuel, hour by hour, all in one unit. */
export class Mix {
  /** NaN where a fuel's output is not known, as in every blank hour. */
  readonly fuels = new Map<Fuel, Float64Array>();
  readonly rows: Uint8Array;
  /** Above 0 for an estimate. */
  readonly estimated: Uint8Array;
  /** 1 where something is missing that the publisher may yet give. */
  readonly holes: Uint8Array;
  /** 1 for a blank hour in which the zone truly generated nothing. */
  readonly idle: Uint8Array;
  readonly findings = new Findings();

  constructor(readonly hours: Hours) {
    this.rows = new Uint8Array(hours.length);
    this.estimated = new Uint8Array(hours.length);
    this.idle = new Uint8Array(hours.length);
    this.holes = new Uint8Array(hours.length);
  }

  add(fuel: Fuel, amounts: Float64Array): void {
    if (!this.fuels.has(fuel)) this.fuels.set(fuel, this.hours.blanks());
    const sums = this.fuels.get(fuel)!;
    for (let hour = 0; hour < sums.length; hour++)
      if (amounts[hour]! >= 0) sums[hour] = (sums[hour]! || 0) + amounts[hour]!;
  }

  blank(hour: number, finding?: string): void {
    for (const amounts of this.fuels.values()) amounts[hour] = NaN;
    this.holes[hour] = 1;
    this.idle[hour] = 0;
    if (finding) this.findings.add(hour, finding);
  }

  /** The weighted sum of the fuels in each hour, and 0 in a blank one. */
  total(weightOf: (fuel: Fuel) => number = () => 1): Float64Array {
    const sums = new Float64Array(this.hours.length);
    for (const fuel of FUELS) {
      const [amounts, weight] = [this.fuels.get(fuel), weightOf(fuel)];
      if (amounts && weight > 0)
        for (let hour = 0; hour < sums.length; hour++) sums[hour]! += (amounts[hour]! || 0) * weight;
    }
    return sums;
  }

  /** The part of the year's generation that is of unknown fuel, if it is too large for any figure to be given. */
  unknownExcess(): number | undefined {
    const { start, end } = this.hours;
    const sum = (values?: Float64Array): number =>
      values?.subarray(start, end).reduce((all, amount) => all + (amount || 0), 0) ?? 0;
    const share = sum(this.fuels.get('unknown')) / sum(this.total());
    return share > MOST_UNKNOWN ? share : undefined;
  }
}

const RENEWABLE: readonly Fuel[] = ['hydro', 'solar', 'wind', 'biomass', 'geothermal'];

export const MEASURE_NAMES = ['carbon_intensity', 'carbon_intensity_lifecycle', 'cfe', 'renewable'] as const;

/** The measures of `electricity`, hour by hour. NaN is a blank. */
export type Measures = Record<(typeof MEASURE_NAMES)[number], Float64Array>;

export const measuresBy = (make: () => Float64Array): Measures =>
  Object.fromEntries(MEASURE_NAMES.map((name) => [name, make()])) as Measures;

export function sharesOf(mix: Mix, cleanUnknown = 0): Pick<Measures, 'cfe' | 'renewable'> {
  const total = mix.total();
  const share = (fuels: readonly Fuel[]): Float64Array =>
    mix
      .total((fuel) => (fuel === 'unknown' ? cleanUnknown : Number(fuels.includes(fuel))))
      // Rounding can pass 100.
      .map((amount, hour) => Math.min(100, (100 * amount) / total[hour]!));
  return { cfe: share([...RENEWABLE, 'nuclear']), renewable: share(RENEWABLE) };
}

/** Emissions over generation. Without generation, the hour is blank. */
export function measuresOf(mix: Mix, factors: Factors): Measures {
  if (mix.unknownExcess()) return measuresBy(() => mix.hours.blanks());
  const total = mix.total();
  const intensity = (kind: 0 | 1): Float64Array =>
    mix.total((fuel) => factors[fuel][kind]).map((emissions, hour) => emissions / total[hour]!);
  return {
    carbon_intensity: intensity(0),
    carbon_intensity_lifecycle: intensity(1),
    ...sharesOf(mix, factors.cleanUnknown),
  };
}
