import { HOUR_MS } from '../../base/durations.js';
import { GridlakeError } from '../../base/errors.js';
import { counted } from '../../base/words.js';
import type { Advice } from '../../forecast/advice.js';
import { hourOf } from '../../forecast/history.js';
import { cheapestPlan, meanOf, type Plan, TIE, valuesUntil } from '../../forecast/plans.js';
import { publishedUntil } from '../../lake/day-ahead.js';
import type { Grid } from '../../lake/grid.js';
import type { Asked, Load } from './limits.js';
import { localText } from './times.js';

/** NaN for an hour without one. */
export const priceAt = ({ dayAhead }: Grid, hour: number): number =>
  dayAhead?.price[hour - dayAhead.firstHour] ?? NaN;

/** Of each hour from `at` to the deadline, with NaN for those that had not been published by then. */
export function pricesKnownAt(grid: Grid, at: number, deadline: number): number[] {
  const end = grid.dayAhead?.prices ? publishedUntil(at, grid.zone).price : -Infinity;
  return valuesUntil(at, deadline, (hour) => (hour < end ? priceAt(grid, hour) : NaN));
}

/** Why the prices known at `at` hold no plan, and how to get them. */
export async function lackOfPrices(grid: Grid, { at, limits, clock }: Asked): Promise<Error> {
  const end = publishedUntil(at, grid.zone).price * HOUR_MS;
  if (grid.dayAhead?.prices && limits.earliest + limits.hours * HOUR_MS > end)
    return new GridlakeError(
      `the prices of ${grid.zone} from ${localText(end, clock)} (${clock.name}) on are not published yet`,
      { fix: 'ask after 13:00 Central European time on the day before, or leave out --minimize' },
    );
  const { howToFetchPrices } = await import('./refusal.js');
  const [from, until] = [limits.earliest, limits.deadline].map((time) => localText(time, clock));
  return new GridlakeError(
    `${grid.zone} has no prices for ${counted(limits.hours, 'hour')} between ${from} and ${until} (${clock.name})`,
    { fix: howToFetchPrices(grid, at, limits.deadline) },
  );
}

/** What the cleanest plan costs over the cheapest. Nothing is said of a zone without prices. */
export function priceOfCleanest(
  { plan, intensities }: Advice,
  prices: readonly number[],
  { at, limits, clock }: Asked,
  { kw, hours }: Load,
): string[] {
  const cheapest = cheapestPlan(prices, intensities, at, limits);
  if (!cheapest) return [];
  const over = (values: readonly number[], one: Plan, other: Plan): number =>
    meanOf(values, at, one) - meanOf(values, at, other);
  const extra = over(prices, plan, cheapest);
  const isPartial = prices.slice(hourOf(limits.earliest) - hourOf(at)).includes(NaN);
  const rival = `the cheapest${isPartial ? ' with a known price' : ''}`;
  const start = localText(cheapest[0]!.from, clock);
  if (Number.isNaN(extra))
    return [
      `The price of the cleanest window is not known. From ${start}, ${rival} costs ${meanOf(prices, at, cheapest).toFixed(2)} EUR/MWh`,
    ];
  if (extra < TIE) return [`The cleanest window is also ${rival}`];
  const inAll = kw === undefined ? '' : ` (${((extra * kw * hours) / 1000).toFixed(2)} EUR)`;
  const dirtier = over(intensities, cheapest, plan);
  const emits = dirtier > TIE ? ` and should emit ${dirtier.toFixed(2)} g/kWh more` : '';
  return [
    `The cleanest window costs ${extra.toFixed(2)} EUR/MWh${inAll} more than ${rival}, which starts at ${start}${emits}`,
  ];
}

/** What the prices are, and whose. */
export function basisOfPrices(grids: readonly Grid[]): string[] {
  const all = grids.flatMap(({ dayAhead }) => dayAhead?.prices ?? []);
  if (all.length === 0) return [];
  const names = new Set(
    all.map(({ biddingZone, isPrivate }) => `${biddingZone}${isPrivate ? ' (for private use only)' : ''}`),
  );
  return [
    `Prices are wholesale, from the day-ahead market of ${[...names].join(', ')}, without taxes, grid fees or a supplier's margin`,
    ...new Set(all.map(({ credit }) => credit)),
  ];
}
