import type { Load } from './load.js';

/**
 * The grams saved in each slot by taking `percent` of the energy of every hour of a day, and filling the day's cleanest
 * hours with it up to the peak. Energy without a grid value stays where it is, and none moves to an hour without a value or
 * a reading.
 */
export function gramsSaved(load: Load, intensity: Float64Array, percent: number): Float64Array {
  const { kwh, meteredHours, peakKw } = load;
  const { day } = load.slots;
  const fraction = percent / 100;
  const saved = new Float64Array(day.length);
  for (let first = 0, next = 0; first < day.length; first = next) {
    const slots: number[] = [];
    for (; day[next] === day[first]; next++) if (!Number.isNaN(intensity[next])) slots.push(next);
    let toPlace = slots.reduce((sum, slot) => sum + kwh[slot]! * fraction, 0);
    for (const slot of slots.sort((a, b) => intensity[a]! - intensity[b]!)) {
      const placed = Math.min(toPlace, peakKw * meteredHours[slot]! - kwh[slot]! * (1 - fraction));
      saved[slot] = (kwh[slot]! * fraction - placed) * intensity[slot]!;
      toPlace -= placed;
    }
    // Putting everything back is always possible, so less than nothing is a rounding error.
    if (slots.reduce((sum, slot) => sum + saved[slot]!, 0) < 0) saved.fill(0, first, next);
  }
  return saved;
}
