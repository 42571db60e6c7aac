import { Habits, levelOf } from './habits.js';

/** A jump that holds for longer is a real change. */
const MOST_HOURS = 3;
/** One to about half or twice the expected intensity must hold for longer. */
const GROSS = 0.16;
const MOST_GROSS_HOURS = 12;

/** The hours of each spike or dip: a jump from which the zone soon came back, or which is too new to tell. */
export function jumps(intensity: Float64Array): number[] {
  const habits = new Habits();
  const bad: number[] = [];
  const doubted: number[] = [];
  const jumpedTo = new Map<number, number>();
  for (let hour = 0, lastMiss = 0; hour < intensity.length; hour++) {
    const level = levelOf(intensity[hour]!);
    if (Number.isNaN(level)) continue;
    let isJump = habits.isJump(hour, level);
    if (isJump || doubted.length > 0) {
      const miss = habits.miss(hour, level);
      if (isJump) jumpedTo.set(hour, level);
      // The same jump on a third day is a new shape of the day, as after a clock change.
      isJump &&= ![24, 48].every(
        (ago) => Math.abs(level - (jumpedTo.get(hour - ago) ?? NaN)) < Math.abs(miss) / 2,
      );
      const isAway = isJump || (doubted.length > 0 && Math.abs(miss - lastMiss) < Math.abs(miss));
      const isGross = isJump && Math.abs(miss) > GROSS * (level - miss);
      lastMiss = miss;
      if (!isAway) bad.push(...doubted.splice(0));
      else if (doubted.length < (isGross ? MOST_GROSS_HOURS : MOST_HOURS)) {
        doubted.push(hour);
        continue;
      } else for (const real of doubted.splice(0)) habits.learn(real, levelOf(intensity[real]!));
    }
    habits.learn(hour, level);
  }
  return [...bad, ...doubted];
}
