import { HOUR_MS } from '../../base/durations.js';
import { counted } from '../../base/words.js';
import { between, type History, RECENT_DAYS, utc } from '../history.js';
import { falseZeros } from './false-zeros.js';
import { jumps } from './jumps.js';
import { stuckHours } from './stuck-hours.js';

/** Each sees the history without what those before it found, and is told of for as many days as it matters. */
const CHECKS = [
  { find: stuckHours, days: RECENT_DAYS, what: 'of one repeated value', why: 'the feed seems stuck' },
  { find: falseZeros, days: RECENT_DAYS, what: 'of exactly 0', why: 'this grid is never near 0' },
  { find: jumps, days: 2, what: 'far from those before', why: 'this grid seldom jumps so' },
];

/** The history without the hours that look like faults of the feed, and a sentence for each recent kind. */
export function screen(history: History): { usable: History; setAside: string[] } {
  const intensity = history.intensity.slice();
  const setAside: string[] = [];
  for (const { find, days, what, why } of CHECKS) {
    const hours = find(intensity);
    for (const hour of hours) intensity[hour] = NaN;
    const recent = hours.filter((hour) => hour >= intensity.length - days * 24);
    const last = recent.at(-1);
    if (last === undefined) continue;
    const value = `${Number(history.intensity[last]!.toFixed(2))} g/kWh at ${utc((history.firstHour + last) * HOUR_MS)}`;
    setAside.push(
      `${counted(recent.length, 'recent hour')} ${what} counted as missing, since ${why}. The latest is ${value}`,
    );
  }
  return { usable: between({ ...history, intensity }, -Infinity, Infinity), setAside };
}
