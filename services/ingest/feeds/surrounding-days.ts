import { DAY_MS, HOUR_MS } from '../../runtime/durations.js';

/** On each side of an hour's own day. */
export const SURROUNDING_DAYS = 3;

/** What a series is usually like around a time. Values are in step with `times`, and NaN where null. */
export class SurroundingDays {
  private readonly firstDay: number;
  private readonly days: number;
  private readonly sums: Float64Array;
  private readonly counts: Uint16Array;
  private readonly levels: number[] = [];

  /** With `darkWhereNull`, an hour of the day that never has a value is taken for night. */
  constructor(
    times: readonly number[],
    values: ArrayLike<number>,
    private readonly darkWhereNull = false,
  ) {
    this.firstDay = Math.floor((times[0] ?? 0) / DAY_MS);
    this.days = this.dayOf(times.at(-1) ?? 0) + 1;
    this.sums = new Float64Array(this.days * 24);
    this.counts = new Uint16Array(this.days * 24);
    times.forEach((time, step) => {
      if (Number.isNaN(values[step])) return;
      const hour = Math.floor(time / HOUR_MS) - this.firstDay * 24;
      this.sums[hour]! += values[step]!;
      this.counts[hour]!++;
    });
  }

  /**
   * The mean over the surrounding days, or NaN with no value at all. Each hour of the day is taken from the
   * nearest days that have it, so that solar power is not judged by its nights when its days are null.
   */
  levelAt(time: number): number {
    const day = this.dayOf(time);
    return (this.levels[day] ??= this.levelOfDay(day));
  }

  /** Whether this time's hour of the day has a value within so many days. */
  hasValueNear(time: number, reach = this.days): boolean {
    return !Number.isNaN(this.meanOf(Math.floor(time / HOUR_MS) % 24, this.dayOf(time), reach));
  }

  private dayOf(time: number): number {
    return Math.floor(time / DAY_MS) - this.firstDay;
  }

  private levelOfDay(day: number): number {
    const means = Array.from({ length: 24 }, (_, hour) => this.nearestMeanOf(hour, day));
    const known = means.filter((mean) => !Number.isNaN(mean));
    if (known.length === 0) return NaN;
    return known.reduce((sum, mean) => sum + mean) / (this.darkWhereNull ? 24 : known.length);
  }

  private nearestMeanOf(hour: number, day: number): number {
    const has = (other: number) => (this.counts[other * 24 + hour] ?? 0) > 0;
    let gap = 0;
    while (gap < this.days && !has(day - gap) && !has(day + gap)) gap++;
    // Several days beyond a long gap, since one alone may be calm or overcast.
    return this.meanOf(hour, day, gap <= SURROUNDING_DAYS ? SURROUNDING_DAYS : gap + 2 * SURROUNDING_DAYS);
  }

  private meanOf(hour: number, day: number, reach: number): number {
    let [sum, count] = [0, 0];
    for (let other = Math.max(0, day - reach); other <= Math.min(this.days - 1, day + reach); other++) {
      sum += this.sums[other * 24 + hour]!;
      count += this.counts[other * 24 + hour]!;
    }
    return sum / count;
  }
}
