import { HOUR_MS } from '../../base/durations.js';
import { Drift, Random } from './random.js';
import { byFuel, type ByFuel, type Zone } from './zones.js';

export const YEARS = [2021, 2022, 2023, 2024] as const;

export const hoursIn = (year: number): number => (Date.UTC(year + 1, 0) - Date.UTC(year, 0)) / HOUR_MS;

/** One value an hour in each array. */
export interface GridYear {
  year: number;
  direct: Float64Array;
  lifecycle: Float64Array;
  cfe: Float64Array;
  renewable: Float64Array;
  generationGwh: ByFuel;
}

// gCO2eq/kWh, in round figures near those of real plants.
const DIRECT = { Coal: 800, Gas: 390 };
const LIFECYCLE: ByFuel = { Coal: 870, Gas: 500, Hydro: 24, Nuclear: 12, Solar: 40, Wind: 11 };

/** Demand by local hour, over its mean: a night trough, a working day and an evening peak. */
const DAILY_DEMAND = [
  0.86, 0.82, 0.79, 0.78, 0.79, 0.84, 0.94, 1.04, 1.1, 1.11, 1.1, 1.09, 1.07, 1.05, 1.04, 1.04, 1.07, 1.12,
  1.16, 1.15, 1.1, 1.04, 0.98, 0.92,
];

const clamp = (value: number, low: number, high: number): number => Math.min(high, Math.max(low, value));

/** Capacity in multiples of the mean demand, some years after the start. */
export const capacityAfter = (zone: Zone, years: number): ByFuel =>
  byFuel((fuel) => {
    const growth = fuel === 'Solar' || fuel === 'Wind' ? zone.growth : fuel === 'Coal' ? -zone.growth / 3 : 0;
    return zone.capacity[fuel] * (1 + growth) ** years;
  });

/** Meets each hour's demand from the weather first, then from water, then from coal and gas. */
export function* simulateGrid(zone: Zone): Generator<GridYear> {
  const random = new Random(`weather ${zone.id}`);
  const [breeze, cloud, chill, rain, outages] = [40, 30, 120, 2500, 500].map(
    (hours) => new Drift(random, hours),
  ) as [Drift, Drift, Drift, Drift, Drift];
  const latitude = (zone.latitude * Math.PI) / 180;
  const offset = 24 + Math.round(zone.longitude / 15);
  const sunByHour = DAILY_DEMAND.map((_, hour) => Math.cos(((hour - 12) * Math.PI) / 12));

  for (const year of YEARS) {
    const hours = hoursIn(year);
    const series = () => new Float64Array(hours);
    const [direct, lifecycle, cfe, renewable] = [series(), series(), series(), series()];
    const made = byFuel(() => 0);
    const firstWeekday = new Date(Date.UTC(year, 0)).getUTCDay();
    let capacity = zone.capacity;

    for (let day = 0; day < hours / 24; day++) {
      if (day % 14 === 0) capacity = capacityAfter(zone, year - YEARS[0] + (day * 24) / hours);
      const angle = (2 * Math.PI * (day + 10)) / 365.25;
      const winter = Math.cos(angle) * Math.sign(latitude);
      const thaw = Math.cos(angle - 2.6) * Math.sign(latitude);
      const declination = -0.409 * Math.cos(angle);
      const sunBase = Math.sin(latitude) * Math.sin(declination);
      const sunSwing = Math.cos(latitude) * Math.cos(declination);
      const weekend = (firstWeekday + day + 1) % 7 < 2;
      const dayDemand = (1 + 0.1 * winter) * (weekend ? 0.91 : 1.035);

      for (let hour = 0; hour < 24; hour++) {
        const local = (hour + offset) % 24;
        const demand = DAILY_DEMAND[local]! * dayDemand * (1 + 0.035 * chill.next());
        const sun = Math.max(0, sunBase + sunSwing * sunByHour[local]!);
        const solar = capacity.Solar * sun * clamp(0.68 + 0.17 * cloud.next(), 0.15, 0.95);
        const wind = capacity.Wind * clamp(0.29 + 0.07 * winter + 0.17 * breeze.next(), 0.02, 0.9);
        const nuclear = capacity.Nuclear * clamp(0.82 + 0.08 * winter + 0.05 * outages.next(), 0.5, 1);
        const water = capacity.Hydro * clamp(0.44 + 0.08 * thaw + 0.025 * rain.next(), 0.2, 0.8);
        const unmet = Math.max(0, demand - solar - wind - nuclear);
        const hydro = clamp(unmet * 0.94, water * 0.35, water * demand);
        // Some thermal plants always run, to keep the grid stable.
        const fossil = Math.max(unmet - hydro, 0.03 * (capacity.Coal + capacity.Gas) * demand);
        const coalShare = (1.4 * capacity.Coal) / (1.4 * capacity.Coal + capacity.Gas);
        const coal = Math.min(fossil * coalShare, 0.9 * capacity.Coal);
        const gas = fossil - coal;
        const total = fossil + hydro + nuclear + solar + wind;

        const at = day * 24 + hour;
        direct[at] = (coal * DIRECT.Coal + gas * DIRECT.Gas) / total;
        lifecycle[at] =
          (coal * LIFECYCLE.Coal +
            gas * LIFECYCLE.Gas +
            hydro * LIFECYCLE.Hydro +
            nuclear * LIFECYCLE.Nuclear +
            solar * LIFECYCLE.Solar +
            wind * LIFECYCLE.Wind) /
          total;
        cfe[at] = (100 * (total - fossil)) / total;
        renewable[at] = (100 * (hydro + solar + wind)) / total;
        // What exceeds the demand is curtailed.
        const used = demand / total;
        made.Coal += coal * used;
        made.Gas += gas * used;
        made.Hydro += hydro * used;
        made.Nuclear += nuclear * used;
        made.Solar += solar * used;
        made.Wind += wind * used;
      }
    }
    const generationGwh = byFuel((fuel) => (made[fuel] * zone.meanDemandMw) / 1000);
    yield { year, direct, lifecycle, cfe, renewable, generationGwh };
  }
}
