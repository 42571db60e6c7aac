/** A past error, and the shift that a fit without its day would have made. */
export interface Trial {
  error: number;
  shift: number;
  /** With and without the lower weight of large errors. */
  weight: number;
  plainWeight: number;
}

/** A smaller share of the error is not worth a change. */
const LEAST_GAIN = 0.02;
/** Luck alone can take away a share of the error of up to about this many days over all of them. */
const LUCKY_DAYS = 8;

function errorWith(trials: readonly Trial[], trust: number): number {
  let sum = 0;
  for (const { error, shift, plainWeight } of trials) sum += plainWeight * Math.abs(error - trust * shift);
  return sum;
}

/** How much of a correction to make, from 0 to 1, by trials on so many days, and the share of the error that it leaves. */
export function trustIn(trials: readonly Trial[], days: number): { trust: number; errorLeft: number } {
  let [agreement, size] = [0, 0];
  for (const { error, shift, weight } of trials) {
    agreement += weight * shift * error;
    size += weight * shift ** 2;
  }
  const best = Math.min(1, agreement / size);
  const before = errorWith(trials, 0);
  const gain = 1 - errorWith(trials, best) / before;
  if (!(best > 0 && gain > LEAST_GAIN)) return { trust: 0, errorLeft: 1 };
  // By degrees, since a jump from one hour to the next would pass for a clean window.
  const trust = best * Math.min(1, ((gain - LEAST_GAIN) * days) / LUCKY_DAYS);
  return { trust, errorLeft: errorWith(trials, trust) / before };
}
