import type { DayAhead } from '../../lake/day-ahead.js';
import { amount } from '../../meters/account.js';
import { share } from '../answer.js';
import type { Slot } from './slots.js';

/** Not only those of the meter's period, so that the columns depend on the zone alone. */
export const EVERY_PRICE = { dayAhead: 'all', dayAheadSpan: { from: -Infinity, until: Infinity } } as const;

/** With more of its energy unpriced, a row's cost would mislead. */
const MOST_UNPRICED = 0.05;

function totalsOf(slots: readonly Slot[]) {
  const sum = { kwh: 0, unpriced: 0, eur: 0 };
  for (const { kwh, price } of slots) {
    sum.kwh += kwh;
    if (Number.isNaN(price)) sum.unpriced += kwh;
    else sum.eur += (kwh * price) / 1000;
  }
  return sum;
}

/** Of the energy taken from the grid. Exports earn nothing. */
export function costEur(slots: readonly Slot[]): number | null {
  const { kwh, unpriced, eur } = totalsOf(slots);
  return unpriced > MOST_UNPRICED * kwh ? null : eur;
}

export const costLine = ({ biddingZone, credit, isPrivate }: NonNullable<DayAhead['prices']>): string =>
  `Cost: at each hour's day-ahead price in ${biddingZone}, which is wholesale and no bill` +
  `${isPrivate ? ', and for your private use only' : ''}. ${credit.replace(/\.$/, '')}`;

export function costWarnings(slots: readonly Slot[]): string[] {
  const { kwh, unpriced } = totalsOf(slots);
  if (unpriced === 0) return [];
  return [
    `${amount(unpriced)} kWh (${share(unpriced, kwh)}) fell in hours with no price. ` +
      `It is not in cost_eur, which is blank where that is over ${100 * MOST_UNPRICED}% of a row's energy.`,
  ];
}
