import { isMatched, type Slot } from './slots.js';
import { groupBy } from '../../base/group-by.js';

/** Takes `fraction` of the energy of every hour of a day, and fills the day's cleanest hours with it up to the peak. */
function gramsSaved(day: Slot[], fraction: number, peakKw: number): number {
  let toPlace = day.reduce((sum, slot) => sum + slot.kwh * fraction, 0);
  let saved = 0;
  for (const { kwh, meteredHours, intensity } of day.sort((a, b) => a.intensity - b.intensity)) {
    const placed = Math.min(toPlace, peakKw * meteredHours - kwh * (1 - fraction));
    saved += (kwh * fraction - placed) * intensity;
    toPlace -= placed;
  }
  // Putting everything back is always possible, so less than nothing is a rounding error.
  return Math.max(saved, 0);
}

/** Energy without a grid value stays where it is, and none moves to an hour without a value or a reading. */
export function shiftSavingKg(slots: readonly Slot[], percent: number, peakKw: number): number {
  const days = [...groupBy(slots.filter(isMatched), (slot) => slot.day).values()];
  return days.reduce((sum, day) => sum + gramsSaved(day, percent / 100, peakKw), 0) / 1000;
}
