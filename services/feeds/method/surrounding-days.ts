import { DAY_MS, HOUR_MS } from '../../base/durations.js';
import type { Hours } from './hours.js';

/** On each side of an hour's own UTC day. */
const SURROUNDING_DAYS = 3;

/** What hourly values are usually like around an hour. They are NaN where null. */
export class SurroundingDays {
  private readonly hoursIntoDay: number;
  private readonly days: number;
  private readonly levels: number[] = [];
  private readonly lastSearch: { day: number; gap: number }[] = [];
  /** For each hour of the day, whether it has a value on any day. */
  private readonly isSeen = new Uint8Array(24);

  /** With `darkWhereNull`, an hour of the day that never has a value is taken for night. */
  constructor(
    { first }: Hours,
    private readonly values: Float64Array,
    private readonly darkWhereNull = false,
  ) {
    this.hoursIntoDay = (first % DAY_MS) / HOUR_MS;
    this.days = this.dayOf(values.length - 1) + 1;
    for (let hour = 0; hour < values.length; hour++)
      if (!Number.isNaN(values[hour])) this.isSeen[this.clockOf(hour)] = 1;
  }

  /**
   * The mean over the surrounding days, or NaN with no value at all. Each hour of the day is taken from the
   * nearest days that have it, so that solar power is not judged by its nights when its days are null.
   */
  levelAt(hour: number): number {
    const day = this.dayOf(hour);
    return (this.levels[day] ??= this.levelOfDay(day));
  }

  /** The mean of this hour of the day on the surrounding days, or NaN if they have no value then. */
  nearAt(hour: number): number {
    return this.meanOf(this.clockOf(hour), this.dayOf(hour), SURROUNDING_DAYS);
  }

  /** Likewise, or else on the days that are at most a week away. */
  closeAt(hour: number): number {
    const near = this.nearAt(hour);
    return Number.isNaN(near) ? this.meanOf(this.clockOf(hour), this.dayOf(hour), 7) : near;
  }

  /** The mean of this hour of the day on the nearest days that have it, or else the level. */
  usualAt(hour: number): number {
    return this.isEverSeen(hour)
      ? this.nearestMeanOf(this.clockOf(hour), this.dayOf(hour))
      : this.levelAt(hour);
  }

  /** Whether this hour of the day has a value on any day. */
  isEverSeen(hour: number): boolean {
    return this.isSeen[this.clockOf(hour)] === 1;
  }

  private dayOf(hour: number): number {
    return Math.floor((hour + this.hoursIntoDay) / 24);
  }

  private clockOf(hour: number): number {
    return (hour + this.hoursIntoDay) % 24;
  }

  private valueAt(clock: number, day: number): number {
    const hour = day * 24 + clock - this.hoursIntoDay;
    return hour >= 0 && hour < this.values.length ? this.values[hour]! : NaN;
  }

  private levelOfDay(day: number): number {
    const clocks = [...this.isSeen.keys()].filter((clock) => this.isSeen[clock]);
    const sum = clocks.reduce((all, clock) => all + this.nearestMeanOf(clock, day), 0);
    return clocks.length === 0 ? NaN : sum / (this.darkWhereNull ? 24 : clocks.length);
  }

  private nearestMeanOf(clock: number, day: number): number {
    // The search goes on from the day before, or a gap of years would cost its square.
    const last = this.lastSearch[clock];
    let gap = last ? Math.max(0, last.gap - Math.abs(day - last.day)) : 0;
    while (
      gap < this.days &&
      Number.isNaN(this.valueAt(clock, day - gap)) &&
      Number.isNaN(this.valueAt(clock, day + gap))
    )
      gap++;
    this.lastSearch[clock] = { day, gap };
    // Several days beyond a long gap, since one alone may be calm or overcast.
    return this.meanOf(
      clock,
      day,
      gap <= SURROUNDING_DAYS ? SURROUNDING_DAYS : gap + 2 * SURROUNDING_DAYS,
      gap,
    );
  }

  private meanOf(clock: number, day: number, reach: number, gap = 0): number {
    let sum = 0;
    let count = 0;
    for (let other = day - reach; other <= day + reach; other++) {
      if (other === day - gap + 1 && gap > 0) other = day + gap;
      const value = this.valueAt(clock, other);
      if (Number.isNaN(value)) continue;
      sum += value;
      count++;
    }
    return sum / count;
  }
}
