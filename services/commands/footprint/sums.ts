// Matches a site's load with its grid, hour by hour. All that a row shows is made from sums, so rows add up.
import { DAY_MS } from '../../base/durations.js';
import { monthAt } from '../../base/periods.js';
import { intensityAt } from '../../lake/grid.js';
import type { Load } from './load.js';
import { gramsSaved } from './shift.js';
import { hourOf } from './slots.js';
import type { ZoneGrid } from './zone-grids.js';

export const noSums = () => ({
  meteredHours: 0,
  missingHours: 0,
  exportedKwh: 0,
  selfConsumedKwh: 0,
  contractKwh: 0,
  contractMatchedKwh: 0,
  unmatchedKwh: 0,
  /** With an intensity. All that follows, down to the price, is of this energy alone. */
  matchedKwh: 0,
  estimatedKwh: 0,
  fixedKwh: 0,
  grams: 0,
  flatGrams: 0,
  annualGrams: 0,
  savedGrams: 0,
  /** With a carbon-free share, and that share of it without and with the contract. */
  withCfeKwh: 0,
  cleanKwh: 0,
  cleanWithContractKwh: 0,
  unpricedKwh: 0,
  eur: 0,
  /** The grid's hours from the first reading to the last, and the sum of their intensities. */
  gridHours: 0,
  gridIntensities: 0,
  /** How many sites took part, and how many of them at a fixed intensity. */
  parts: 0,
  fixedParts: 0,
});

export type Sums = ReturnType<typeof noSums>;

const NAMES = Object.keys(noSums()) as (keyof Sums)[];

export function addTo(sums: Sums, more: Sums): Sums {
  for (const name of NAMES) sums[name] += more[name];
  return sums;
}

export class Match {
  /** Of each slot, or NaN. */
  readonly intensity: Float64Array;
  private readonly saved?: Float64Array;
  /** Every site is asked for it several times. */
  private whole?: Sums;

  /** `source` is a zone's hours, a fixed intensity, or nothing where a version of the lake lacks the zone. */
  constructor(
    readonly load: Load,
    private readonly source: ZoneGrid | number | undefined,
    shift?: number,
  ) {
    this.intensity = new Float64Array(load.kwh.length);
    for (let slot = 0; slot < load.kwh.length; slot++)
      this.intensity[slot] = this.intensityAt(hourOf(load.slots, slot));
    if (shift !== undefined) this.saved = gramsSaved(load, this.intensity, shift);
  }

  private intensityAt(hour: number): number {
    return typeof this.source === 'object' ? intensityAt(this.source.grid, hour) : (this.source ?? NaN);
  }

  /** Of the slots from `first` up to `next`. */
  sums(first = 0, next = this.intensity.length): Sums {
    if (next - first < this.intensity.length) return this.added(first, next);
    return addTo(noSums(), (this.whole ??= this.added(first, next)));
  }

  private added(first: number, next: number): Sums {
    const { slots, kwh, exportedKwh, selfConsumedKwh, meteredHours, missingHours, contract } = this.load;
    const zone = typeof this.source === 'object' ? this.source : undefined;
    const [grid, ahead] = [zone?.grid, zone?.grid.dayAhead];
    const sums = noSums();
    let [firstHour, lastHour, day, year] = [Infinity, -Infinity, NaN, NaN];
    for (let slot = first; slot < next; slot++) {
      sums.missingHours += missingHours[slot]!;
      if (contract) sums.contractKwh += contract.kwh[slot]!;
      if (meteredHours[slot] === 0) continue;
      const hour = (lastHour = hourOf(slots, slot));
      const used = kwh[slot]!;
      const bought = contract ? contract.matchedKwh[slot]! : 0;
      firstHour = Math.min(firstHour, hour);
      sums.meteredHours += meteredHours[slot]!;
      sums.exportedKwh += exportedKwh[slot]!;
      if (selfConsumedKwh) sums.selfConsumedKwh += selfConsumedKwh[slot]!;
      sums.contractMatchedKwh += bought;

      const price = ahead?.price[hour - ahead.firstHour] ?? NaN;
      if (Number.isNaN(price)) sums.unpricedKwh += used;
      else sums.eur += (used * price) / 1000;

      const intensity = this.intensity[slot]!;
      if (Number.isNaN(intensity)) {
        sums.unmatchedKwh += used;
        continue;
      }
      if (slots.day[slot] !== day) year = monthAt((day = slots.day[slot]!) * DAY_MS).year;
      sums.matchedKwh += used;
      sums.grams += used * intensity;
      sums.annualGrams += used * (zone ? zone.annualMean(year, hour) : intensity);
      if (this.saved) sums.savedGrams += this.saved[slot]!;
      if (!grid) continue;
      if (grid.estimated[hour - grid.firstHour] === 1) sums.estimatedKwh += used;
      const clean = grid.cfe[hour - grid.firstHour]! / 100;
      if (Number.isNaN(clean)) continue;
      sums.withCfeKwh += used;
      sums.cleanKwh += used * clean;
      sums.cleanWithContractKwh += bought + (used - bought) * clean;
    }
    for (let hour = firstHour; hour <= lastHour; hour++) {
      const intensity = this.intensityAt(hour);
      if (Number.isNaN(intensity)) continue;
      sums.gridHours++;
      sums.gridIntensities += intensity;
    }
    if (sums.matchedKwh > 0) sums.flatGrams = sums.matchedKwh * (sums.gridIntensities / sums.gridHours);
    sums.parts = Number(sums.meteredHours > 0 || sums.contractKwh > 0);
    if (typeof this.source === 'number') [sums.fixedKwh, sums.fixedParts] = [sums.matchedKwh, sums.parts];
    return sums;
  }
}
