import type { Generation } from './generation.js';

const TIMES_THE_ZONE = 3;

function lowerMedian(values: Float64Array): number {
  const sorted = values.filter((value) => value > 0).sort();
  return sorted[(sorted.length - 1) >> 1] ?? 0;
}

/** Megawatts that no one series can reach: several times what the whole zone usually makes or uses. */
export function spikeLimit({ times, series, load, spikeFloor }: Generation): number {
  const totals = new Float64Array(times.length);
  for (const { fuel, values } of series) {
    if (fuel) values.forEach((value, step) => (totals[step]! += value > 0 ? value : 0));
  }
  return Math.max(spikeFloor, TIMES_THE_ZONE * Math.max(lowerMedian(totals), lowerMedian(load)));
}
