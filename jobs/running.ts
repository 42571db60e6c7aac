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
  a === null || (b !== null && b !== a && b > a) ? b : a;

/** Changes `stats`, since a new object for each of millions of rows would take most of the time. */
export function addValue(stats: Stats, value: number | null): void {
  if (value === null) return;
  stats.count++;
  stats.sum += value;
  if (value < stats.min) stats.min = value;
  if (value > stats.max) stats.max = value;
}

/** Totals are few, and a task for each country would cost more than merging them. */
export const FEW_PARTITIONS = 2;

export interface Totals {
  carbon: Stats;
  cfe: Stats;
}

interface Hour {
  carbon_intensity: number | null;
  cfe: number | null;
}

export const startTotals = (hour: Hour): Totals => ({
  carbon: statsOf(hour.carbon_intensity),
  cfe: statsOf(hour.cfe),
});

export function addHour(totals: Totals, { carbon_intensity, cfe }: Hour): Totals {
  addValue(totals.carbon, carbon_intensity);
  addValue(totals.cfe, cfe);
  return totals;
}

export const mergeTotals = (a: Totals, b: Totals): Totals => ({
  carbon: mergeStats(a.carbon, b.carbon),
  cfe: mergeStats(a.cfe, b.cfe),
});
