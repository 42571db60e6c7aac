import { type Command, InvalidArgumentError, Option } from 'commander';
import type { CleanestOptions } from '../commands/cleanest.js';
import { factorOption, printAnswer } from './answer.js';
import { addCommand, wholeNumber } from './flags.js';
import { type Flags, settingsOf } from './settings.js';

/** "6-8", "1,7", or "11-2" over the new year. */
function monthsIn(text: string): number[] {
  const months = text.split(',').flatMap((range) => {
    const [, from, to = from] = /^(0?[1-9]|1[0-2])(?:-(0?[1-9]|1[0-2]))?$/.exec(range.trim()) ?? [];
    if (!from) throw new InvalidArgumentError('Give months from 1 to 12, as in 6-8, 11-2 or 1,7.');
    const length = ((Number(to) - Number(from) + 12) % 12) + 1;
    return Array.from({ length }, (_, step) => ((Number(from) + step - 1) % 12) + 1);
  });
  return [...new Set(months)];
}

export function addCleanest(program: Command): void {
  addCommand(
    program,
    'cleanest',
    'rank the times of day at which to start a load in one zone',
    ['lake', 'oneZone', 'from', 'to', 'asOf', 'output'],
    ['cleanest --zone IT --hours 3 --tz Europe/Rome --months 6-8 --days weekdays'],
  )
    .option('--hours <count>', 'how long the load runs (default: 1)', wholeNumber(1, 24))
    .option(
      '--tz <zone>',
      "the time zone of the hours, days and months; local is the zone's own (default: UTC)",
    )
    .option('--months <months>', 'only these, as in 6-8, 11-2 or 1,7', monthsIn)
    .addOption(
      new Option('--days <days>', 'only these (default: all)').choices(['all', 'weekdays', 'weekends']),
    )
    .addOption(factorOption())
    .action(async (flags: Flags & CleanestOptions) => {
      const settings = await settingsOf(flags);
      const { cleanestHours } = await import('../commands/cleanest.js');
      await printAnswer(await cleanestHours(settings), settings.output);
    });
}
