import type { BestWindow } from '../../forecast/outlook.js';
import { HOUR_MS } from '../../base/durations.js';
import { roughDuration, timesIn100 } from '../../base/words.js';
import type { Forecast } from './figures.js';
import { element } from './kit/dom.js';
import { fixed, hourly } from './kit/format.js';
import type { Clock } from './local-time.js';
import { CARBON } from './metrics.js';

const RUN_AGAIN = 'Run gridlake again for a new forecast.';

const ago = (time: number, now: number): string =>
  now - time < 90_000 ? 'just now' : `${roughDuration(now - time)} ago`;

const warning = (text: string): HTMLElement => element('p', { class: 'advice warning' }, text);
const verdict = (headline: string, reason: string): HTMLElement =>
  element('p', { class: 'advice' }, element('b', {}, headline), ' ', reason);

function windowAdvice(best: BestWindow, made: number, clock: Clock, now: number): HTMLElement {
  const span = `${clock.moment(best.start)}–${clock.time(best.start + best.hours * HOUR_MS)}`;
  const expected = `About ${hourly(best.expected)} ${CARBON.unit}`;
  if (best.startNow) {
    return now < made + HOUR_MS
      ? verdict('Start now', `${expected} for ${best.hours} hours. A later start would save next to nothing.`)
      : warning(`The advice of ${clock.moment(made)} was to start at once. ${RUN_AGAIN}`);
  }
  if (now >= best.start + best.hours * HOUR_MS)
    return warning(`The best ${best.hours} hours, ${span}, have passed. ${RUN_AGAIN}`);
  const saving = fixed((100 * (best.now - best.expected)) / best.now);
  const odds = best.chance === null ? '' : ` By past errors, it is cleaner ${timesIn100(best.chance)}.`;
  const begun = now >= best.start ? ' They have begun.' : '';
  return verdict(
    `Best ${best.hours} hours: ${span}`,
    `${expected}, ${saving}% less than with a start at ${clock.time(made)}.${odds}${begun}`,
  );
}

/** When to start, as it reads at the time `now`, which may be days after the page was made. */
export const adviceOf = (forecast: Forecast, clock: Clock, now: number): HTMLElement[] =>
  'refusal' in forecast
    ? [warning(forecast.refusal)]
    : [windowAdvice(forecast.best, forecast.made, clock, now), ...forecast.warnings.map(warning)];

export const agesOf = (forecast: Forecast, clock: Clock, now: number): string =>
  `Newest hour: ${clock.moment(forecast.newest)}, ended ${ago(forecast.newest + HOUR_MS, now)}.\n` +
  `${'refusal' in forecast ? 'Checked' : 'Forecast made'}: ${clock.moment(forecast.made)}, ${ago(forecast.made, now)}.`;
