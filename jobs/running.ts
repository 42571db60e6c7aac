// Running totals for the RDD variants. A blank counts towards nothing, so a total of blanks is null and not 0.

/** Enough to give the minimum, maximum, total and mean of some values. */
export interface Stats {
  count: number;
  sum: number;
  min: number;
  max: number;
}

export const statsOf = (value: number | null): Stats =>
  value === null
    ? { count: 0, sum: 0, min: Infinity, max: -Infinity }
    : { count: 1, sum: value, min: value, max: value };

export const mergeStats = (a: Stats, b: Stats): Stats => ({
  count: a.count + b.count,
  sum: a.sum + b.sum,
  min: Math.min(a.min, b.min),
  max: Math.max(a.max, b.max),
});

export const lowest = ({ count, min }: Stats): number | null => (count > 0 ? min : null);
export const highest = ({ count, max }: Stats): number | null => (count > 0 ? max : null);
export const total = ({ count, sum }: Stats): number | null => (count > 0 ? sum : null);
export const mean = ({ count, sum }: Stats): number | null => (count > 0 ? sum / count : null);

/** A group has one name even where releases spell it differently: the last in alphabetical order. */
export const oneName = (a: string | null, b: string | null): string | null =>
  a === null || (b !== null && b > a) ? b : a;
