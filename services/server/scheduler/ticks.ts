import { createTask, parse } from 'node-cron';
import { HOUR_MS, MINUTE_MS } from '../../base/durations.js';

const LONGEST_CLOCK_CHANGE_MS = 2 * HOUR_MS;

export interface Ticks {
  next(): Date;
  stop(): void;
}

/** Calls `onTick` whenever the zone's clock shows a time of the schedule. Ticks that were slept through count as one. */
export function startTicks(cron: string, tz: string, onTick: () => void): Ticks {
  const task = createTask(cron, onTick, { timezone: tz });
  const { second, minute, hour } = parse(cron);
  const isOnceADay = second.length * minute.length * hour.length === 1;

  /** node-cron's own search finds only one pass of an hour that the clocks repeat, which is right for a daily run. */
  function next(): Date {
    const now = Date.now();
    const found = task.getNextRuns(1)[0]!;
    if (isOnceADay) return found;
    const until = Math.min(found.getTime(), now + LONGEST_CLOCK_CHANGE_MS);
    for (let start = now - (now % MINUTE_MS); start < until; start += MINUTE_MS) {
      const first = Math.min(...second.map((each) => start + each * 1000).filter((time) => time > now));
      if (first < until && task.match(new Date(first))) return new Date(first);
    }
    return found;
  }

  let due = next();
  let timer: NodeJS.Timeout;
  function wait(): void {
    const isDue = Date.now() >= due.getTime();
    const found = next();
    if (isDue || found < due) due = found;
    // A timer stands still while the machine sleeps, so none is long.
    timer = setTimeout(wait, Math.min(due.getTime() - Date.now(), MINUTE_MS));
    if (isDue) onTick();
  }
  wait();
  return { next: () => due, stop: () => (clearTimeout(timer), void task.destroy()) };
}
