import type { Command } from 'commander';
import { MOST_HOURS } from '../forecast/history.js';
import type { ForecastOptions } from '../commands/forecast.js';
import { atOption, printTimedAnswer, tzOption } from './ahead.js';
import { factorOption } from './answer.js';
import { addCommand, wholeNumber } from './flags.js';
import { type Flags, settingsOf } from './settings.js';

export function addForecast(program: Command): void {
  addCommand(
    program,
    'forecast',
    "forecast one zone's next hours from its own history, with an 80% band",
    ['lake', 'oneZone', 'asOf', 'output'],
    ['forecast --zone DE --hours 24 --tz local', 'forecast --zone DE --backtest 2024'],
  )
    .option(
      '--hours <count>',
      `how many, up to ${MOST_HOURS} (default: 48, and 24 in a backtest)`,
      wholeNumber(1, MOST_HOURS),
    )
    .addOption(atOption())
    .option(
      '--backtest <year>',
      'replay this year from each midnight, and give the errors',
      wholeNumber(1970, 9999),
    )
    .addOption(tzOption())
    .addOption(factorOption())
    .action(async (flags: Flags & ForecastOptions) => {
      const settings = await settingsOf(flags);
      const { forecastHours } = await import('../commands/forecast.js');
      await printTimedAnswer(await forecastHours({ ...settings, at: flags.at }), settings.output);
    });
}
