import { HOUR_MS } from '../../runtime/durations.js';

const FINEST_STEPS_AN_HOUR = 4;

export const hourOf = (time: number): number => time - (time % HOUR_MS);

/** The hours that have all their steps. The step is taken from the stamps, and may change among them. */
export function wholeHours(times: readonly number[]): Set<number> {
  const stamps = new Map<number, number[]>();
  for (const time of times) stamps.set(hourOf(time), [...(stamps.get(hourOf(time)) ?? []), time]);
  const hours = [...stamps].map(([start, within]) => {
    const isEven = within.every((time, step) => time === start + (step * HOUR_MS) / within.length);
    return { start, steps: isEven ? within.length : 0 };
  });
  // A lone stamp on the hour may be a first quarter, so a neighbour has to have that step too.
  const whole = hours.filter(
    ({ steps }, at) =>
      steps >= FINEST_STEPS_AN_HOUR ||
      (steps > 0 && [hours[at - 1]?.steps, hours[at + 1]?.steps].includes(steps)),
  );
  return new Set(whole.map(({ start }) => start));
}
