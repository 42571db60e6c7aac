/**
 * Sums of doubles differ in their last digits with the order of adding, so rows are ranked on values rounded to
 * this many decimals. Equal values then tie on every engine. Results keep full precision.
 */
export const TIE_DECIMALS = 8;

export const forRanking = (value: number): number => Math.round(value * 10 ** TIE_DECIMALS);
