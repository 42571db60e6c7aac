import { HOUR_MS, MINUTE_MS } from '../../base/durations.js';
import { counted } from '../../base/words.js';
import { distinct, usualStep } from '../../table/steps.js';

/** Operators add a row between the usual ones when they dispatch again. This share of the times may be such. */
const MOST_EXTRA = 0.1;

/** A time between the usual steps stands for a step beside it that has no row, and is otherwise made NaN. */
export function onUsualSteps(times: Float64Array, notices: string[]): Float64Array {
  const [step, all] = [usualStep(times), distinct(times)];
  const extra = all.filter((time) => time % step !== 0);
  if (step < MINUTE_MS || step >= HOUR_MS / 4 || extra.length > MOST_EXTRA * all.length) return times;
  const [taken, moved] = [new Set(all), new Map<number, number>()];
  for (const time of extra) {
    const before = time - (time % step);
    const free = [before, before + step].find(
      (mark) => mark > all[0]! && mark < all.at(-1)! && !taken.has(mark),
    );
    taken.add(free ?? time);
    moved.set(time, free ?? NaN);
  }
  const left = [...moved.values()].filter(Number.isNaN).length;
  if (left > 0) notices.push(`${counted(left, 'time')} between the usual steps left out`);
  return times.map((time) => moved.get(time) ?? time);
}
