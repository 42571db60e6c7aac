/** How much of a departure from the usual is left an hour later, where nothing better is known. */
export const PERSISTENCE = 0.97;
const LEARNING = 0.2;

/** The usual value of each hour of the day, over about the last five days that were learned. */
export class UsualDay {
  private readonly values = new Float64Array(24).fill(NaN);

  /** NaN until that hour of the day has had a value. */
  at(hour: number): number {
    return this.values[hour % 24]!;
  }

  departure(hour: number, value: number): number {
    return value - this.at(hour) || 0;
  }

  learn(hour: number, value: number): void {
    this.values[hour % 24] = value - (1 - LEARNING) * this.departure(hour, value);
  }
}
