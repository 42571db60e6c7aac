import { HOUR_MS, hourOf } from '../../base/durations.js';

const FINEST_STEPS_AN_HOUR = 4;

/** The rows from `start` until `end` are the steps that an hour has. */
export interface HourSteps {
  hour: number;
  start: number;
  end: number;
  /** It has all its steps. */
  isWhole: boolean;
}

/** The hours of sorted stamps. The step is taken from the stamps, and may change among them. */
export function hoursOfSteps(times: ArrayLike<number>): HourSteps[] {
  const hours: HourSteps[] = [];
  const evenSteps: number[] = [];
  for (let start = 0, end = 0; start < times.length; start = end) {
    const hour = hourOf(times[start]!);
    while (times[end]! < hour + HOUR_MS) end++;
    let step = start;
    while (step < end && times[step] === hour + ((step - start) * HOUR_MS) / (end - start)) step++;
    evenSteps.push(step === end ? end - start : 0);
    hours.push({ hour, start, end, isWhole: false });
  }
  const hasQuarters = (at: number): boolean => at in hours && hours[at]!.end - hours[at]!.start > 2;
  // A lone stamp on the hour may be a first quarter, so a neighbour has to have that step too.
  evenSteps.forEach((steps, at) => {
    const isShared = steps > 0 && (evenSteps[at - 1] === steps || evenSteps[at + 1] === steps);
    hours[at]!.isWhole =
      steps >= FINEST_STEPS_AN_HOUR ||
      isShared ||
      (steps === 2 && !hasQuarters(at - 1) && !hasQuarters(at + 1));
  });
  return hours;
}
