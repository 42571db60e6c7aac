import { readGrid, timeZoneFor } from '../lake/grid.js';
import { backtestOption } from '../base/backtest-period.js';
import { whole } from '../base/options.js';
import { MOST_HOURS } from '../forecast/history.js';
import { defineCommand, type OptionsOf, reportedRows } from './command.js';
import {
  AHEAD_OPTIONS,
  askAhead,
  notesOnSources,
  pastOf,
  type TimedAnswer,
  usedAhead,
} from './forecast/ask.js';
import { showTimedAnswer } from './forecast/local-time.js';
import { timeOfAsking } from './forecast/times.js';

const OPTIONS = {
  ...AHEAD_OPTIONS,
  hours: whole(
    'count',
    1,
    MOST_HOURS,
    `How many hours, up to ${MOST_HOURS}. 48 by default, and 24 in a backtest.`,
  ),
  backtest: backtestOption('Replay this period from each midnight, and give the errors.'),
};

const COLUMNS = { datetime: 'timestamp', carbon_intensity: 'double', low: 'double', high: 'double' } as const;

/** A zone's next hours, from the one that holds `at`. */
async function forecastHours(options: OptionsOf<typeof OPTIONS>): Promise<TimedAnswer> {
  const { backtest, hours } = options;
  const timeZone = await timeZoneFor(options);
  if (backtest !== undefined)
    return (await import('./forecast/backtest.js')).backtestForecast(
      options,
      backtest,
      hours ?? 24,
      timeZone,
    );
  const at = timeOfAsking(options.at, timeZone);
  const ahead = await askAhead(await readGrid({ ...options, dayAhead: 'public' }, pastOf(at)), options, at);
  const rows = ahead.forecast
    .hours(hours ?? 48)
    .map((hour) => ({ ...hour, datetime: new Date(hour.datetime) }));
  const weather = ahead.forecast.usedOperators ? '' : '. The forecast knows no weather';
  const { basis, warnings } = notesOnSources([ahead], timeZone);
  return {
    columns: COLUMNS,
    rows,
    basis: [`8 hours in 10 should fall between low and high${weather}`, ...basis],
    warnings: [...ahead.warnings, ...warnings],
    used: usedAhead([ahead], at),
    timeZone,
  };
}

export default defineCommand({
  name: 'forecast',
  about: "Forecasts one zone's next hours from its history and the expected wind and sun, with an 80% band.",
  examples: ['forecast --zone DE --hours 24 --tz local', 'forecast --zone DE --backtest 2024'],
  options: OPTIONS,
  printsRows: true,
  ignores: ({ backtest }) =>
    backtest !== undefined && { names: ['at'], when: 'in a backtest, which forecasts from each midnight' },
  call: async (options) => reportedRows(await forecastHours(options), options),
  show: async (options, screen) => showTimedAnswer(await forecastHours(options), screen),
});
