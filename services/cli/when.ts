import { setTimeout as sleep } from 'node:timers/promises';
import { type Command, InvalidArgumentError } from 'commander';
import { LEAST_LOAD_HOURS, MOST_HOURS } from '../forecast/history.js';
import type { WhenOptions } from '../commands/when.js';
import { MINUTE_MS } from '../base/durations.js';
import { roughDuration } from '../base/words.js';
import { atOption, printTimedAnswer, tzOption } from './ahead.js';
import { factorOption } from './answer.js';
import { addCommand } from './flags.js';
import { type Flags, settingsOf } from './settings.js';
import { terminal } from './terminal.js';

const LOOK_EVERY_MS = 5000;
const LATE_MS = 5 * MINUTE_MS;

const decimal =
  (holds: (value: number) => boolean, needs: string) =>
  (text: string): number => {
    if (/^(\d{1,15}(\.\d+)?|\.\d+)$/.test(text) && holds(Number(text))) return Number(text);
    throw new InvalidArgumentError(`Give ${needs}.`);
  };

/** Timers stand still while a laptop sleeps, so it keeps looking at the clock. */
async function waitUntil(start: number): Promise<void> {
  if (start > Date.now())
    terminal.notice(`Waiting ${roughDuration(start - Date.now())} for the start. Ctrl-C gives up.`);
  while (start > Date.now()) await sleep(Math.min(LOOK_EVERY_MS, start - Date.now()));
  if (Date.now() - start > LATE_MS)
    terminal.notice(`Warning: That start was ${roughDuration(Date.now() - start)} ago.`);
}

export function addWhen(program: Command): void {
  addCommand(
    program,
    'when',
    'find the cleanest start for a load before its deadline, in one zone or in each of several',
    ['lake', 'zone', 'asOf', 'output'],
    [
      'when --zone DE --hours 3 --before 07:00 --tz local --kw 11',
      'when --zone DE --hours 3 --wait --or-now && make train',
      'when --zone DE --zone FR --zone SE --hours 3',
    ],
  )
    .option(
      '--hours <count>',
      'how long the load runs, as in 3 or 1.5 (default: 1)',
      decimal(
        (hours) => hours >= LEAST_LOAD_HOURS && hours <= MOST_HOURS,
        `a number from ${LEAST_LOAD_HOURS} to ${MOST_HOURS}`,
      ),
    )
    .option(
      '--before <time>',
      'when it must have ended, as in 07:00 or 2024-06-04T07:00 (default: in 24 hours)',
    )
    .addOption(atOption())
    .option(
      '--kw <power>',
      "the load's power, to add kWh and kg",
      decimal((kw) => kw > 0, 'kilowatts above 0, as in 11 or 3.7'),
    )
    .option('--wait', 'print the answer, and then sleep until the start of the first row')
    .option('--or-now', 'if no advice can be given, warn and say to start now')
    .addOption(tzOption())
    .addOption(factorOption())
    .action(async (flags: Flags & WhenOptions & { wait?: boolean }) => {
      const settings = await settingsOf(flags);
      const { bestStart } = await import('../commands/when.js');
      // An empty variable in a script must not lift the deadline.
      const answer = await bestStart({ ...settings, at: flags.at, before: flags.before });
      // A closed pipe would otherwise end it with 0, and so start the load.
      if (flags.wait) process.stdout.removeAllListeners('error').on('error', () => {});
      await printTimedAnswer(answer, settings.output);
      if (flags.wait) await waitUntil(answer.start);
    });
}
