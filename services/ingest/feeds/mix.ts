import { type Factors, type Fuel, FUELS } from './factors.js';
import type { FeedHour } from './feed.js';

/** Generation by fuel, all in one unit. */
export type Mix = Partial<Record<Fuel, number>>;

const RENEWABLE: readonly Fuel[] = ['hydro', 'solar', 'wind', 'biomass', 'geothermal'];
const CARBON_FREE: readonly Fuel[] = [...RENEWABLE, 'nuclear'];

export const totalOf = (mix: Mix, fuels: readonly Fuel[] = FUELS): number =>
  fuels.reduce((sum, fuel) => sum + (mix[fuel] ?? 0), 0);

/** Negative output counts as 0. */
export function addTo(mix: Mix, fuel: Fuel, amount: number): void {
  if (amount > 0) mix[fuel] = (mix[fuel] ?? 0) + amount;
}

export function sharesOf(mix: Mix | null): Pick<FeedHour, 'cfe' | 'renewable'> {
  const total = totalOf(mix ?? {});
  // Sums in another order can pass 100 by a rounding error.
  const share = (fuels: readonly Fuel[]) =>
    mix && total > 0 ? Math.min(100, (100 * totalOf(mix, fuels)) / total) : null;
  return { cfe: share(CARBON_FREE), renewable: share(RENEWABLE) };
}

/** Emissions over generation. Without a mix, or without generation, the hour is blank. */
export function hourOfMix(datetime: number, mix: Mix | null, factors: Factors, estimated = false): FeedHour {
  const total = totalOf(mix ?? {});
  const intensity = (kind: 0 | 1) =>
    mix && total > 0
      ? FUELS.reduce((sum, fuel) => sum + (mix[fuel] ?? 0) * factors[fuel][kind], 0) / total
      : null;
  return {
    datetime,
    carbon_intensity: intensity(0),
    carbon_intensity_lifecycle: intensity(1),
    ...sharesOf(mix),
    estimated,
  };
}
