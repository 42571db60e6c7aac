import { setTimeout as sleep } from 'node:timers/promises';
import { MINUTE_MS } from '../../base/durations.js';
import { roughDuration } from '../../base/words.js';
import type { Screen } from '../command.js';

const LOOK_EVERY_MS = 5000;
const LATE_MS = 5 * MINUTE_MS;

/** Timers stand still while a laptop sleeps, so it keeps looking at the clock. */
export async function waitUntil(start: number, screen: Screen): Promise<void> {
  if (start > Date.now())
    screen.notice(`Waiting ${roughDuration(start - Date.now())} for the start. Ctrl-C gives up.`);
  while (start > Date.now()) await sleep(Math.min(LOOK_EVERY_MS, start - Date.now()));
  if (Date.now() - start > LATE_MS)
    screen.notice(`Warning: That start was ${roughDuration(Date.now() - start)} ago.`);
}
