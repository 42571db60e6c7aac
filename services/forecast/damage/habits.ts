import { WEEK } from '../signals.js';
import { PERSISTENCE, UsualDay } from '../usual-day.js';

/** So many typical misses make a jump. Real jumps mostly land among recent values, so there it takes more. */
const JUMP_INSIDE = 6;
const JUMP_OUTSIDE = 3.5;
/** Outside is beyond the recent range by this share of it. */
const MARGIN = 0.05;
/** A change of under 4% is never a jump. */
const LEAST_JUMP = 0.01;
const MISS_MEMORY_HOURS = 2 * WEEK;
const RANGE_MEMORY_HOURS = 6 * WEEK;
const HOURS_TO_RETURN_TO = 4;

/** The fourth root, on which a false dip stands out as a spike does. The offset keeps steps near 0 from looking huge. */
export const levelOf = (intensity: number): number => Math.sqrt(Math.sqrt(intensity + 0.2));

/** What the believed hours of a zone say of its next one. Values are levels, and hours come in order. */
export class Habits {
  private readonly usual = new UsualDay();
  private readonly lastDepartures = new Float64Array(HOURS_TO_RETURN_TO);
  private count = 0;
  private lastHour = -1;
  /** The mean squares of the miss after one hour, and of the departure from the usual day. */
  private stepSquare = 0;
  private departureSquare = 0;
  private lowest = 0;
  private highest = 0;
  private lowestEver = Infinity;
  private highestEver = 0;

  /** How far it is above the usual day, and what is left of the last departure from that. */
  miss(hour: number, level: number): number {
    const since = hour - this.lastHour;
    const left = since === 1 ? PERSISTENCE : PERSISTENCE ** since;
    return this.usual.departure(hour, level) - left * this.lastDepartures[this.count % HOURS_TO_RETURN_TO]!;
  }

  isJump(hour: number, level: number): boolean {
    // After more than a day, anything that the zone has ever had may come.
    if (hour - this.lastHour > 24 && level >= this.lowestEver && level <= this.highestEver) return false;
    const { lowest, highest, stepSquare, departureSquare } = this;
    const margin = MARGIN * (highest - lowest);
    const misses = level < lowest - margin || level > highest + margin ? JUMP_OUTSIDE : JUMP_INSIDE;
    // The longer since the last believed hour, the further the grid may have gone.
    const square = Math.min(stepSquare * (hour - this.lastHour), Math.max(stepSquare, departureSquare));
    const limit = Math.max(LEAST_JUMP * level, misses * Math.sqrt(square));
    if (this.count < WEEK || Math.abs(this.miss(hour, level)) <= limit) return false;
    // The way back from a bad hour that slipped through is no jump.
    const departure = this.usual.departure(hour, level);
    return this.lastDepartures.every((last) => Math.abs(departure - last) > limit / 2);
  }

  learn(hour: number, level: number): void {
    const departure = this.usual.departure(hour, level);
    const weight = Math.min(this.count + 1, MISS_MEMORY_HOURS);
    this.stepSquare += (this.miss(hour, level) ** 2 / (hour - this.lastHour) - this.stepSquare) / weight;
    this.departureSquare += (departure ** 2 - this.departureSquare) / weight;
    const fading = this.count === 0 ? 1 : 1 / RANGE_MEMORY_HOURS;
    this.lowest = Math.min(level, this.lowest + fading * (level - this.lowest));
    this.highest = Math.max(level, this.highest + fading * (level - this.highest));
    this.lowestEver = Math.min(level, this.lowestEver);
    this.highestEver = Math.max(level, this.highestEver);
    this.usual.learn(hour, level);
    this.lastDepartures[++this.count % HOURS_TO_RETURN_TO] = departure;
    this.lastHour = hour;
  }
}
