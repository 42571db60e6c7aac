import { readGrid, timeZoneFor } from '../lake/grid.js';
import { type AheadOptions, askAhead, notesOnSources, pastOf, type TimedAnswer } from './forecast/ask.js';
import { timeOfAsking, wrongCall } from './forecast/times.js';

export interface ForecastOptions extends AheadOptions {
  /** How many hours, up to 96. 48 by default, and 24 in a backtest. */
  hours?: number;
  /** Instead, replays this year from each midnight, and gives the errors. */
  backtest?: number;
}

const COLUMNS = { datetime: 'timestamp', carbon_intensity: 'double', low: 'double', high: 'double' } as const;

/** A zone's next hours, from the one that holds `at`. */
export async function forecastHours(options: ForecastOptions): Promise<TimedAnswer> {
  const { backtest, hours } = options;
  if (backtest !== undefined && options.at !== undefined)
    throw wrongCall(
      '--backtest forecasts from each midnight, so it takes no --at',
      'leave one out. --tz moves the midnight',
    );
  const timeZone = await timeZoneFor(options);
  if (backtest !== undefined)
    return (await import('./forecast/backtest.js')).backtestYear(options, backtest, hours ?? 24, timeZone);
  const at = timeOfAsking(options.at, timeZone);
  const ahead = await askAhead(await readGrid(options, pastOf(at)), options, at);
  const { basis, warnings } = notesOnSources([ahead], timeZone);
  return {
    columns: COLUMNS,
    rows: ahead.forecast.hours(hours ?? 48).map((hour) => ({ ...hour, datetime: new Date(hour.datetime) })),
    basis: ['8 hours in 10 should fall between low and high. The forecast knows no weather', ...basis],
    warnings: [...ahead.warnings, ...warnings],
    timeZone,
  };
}
