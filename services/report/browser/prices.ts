import type { LineSeriesOption, YAXisComponentOption } from 'echarts';
import { HOUR_MS } from '../../base/durations.js';
import type { Figure, Forecast, Prices } from './figures.js';
import { hourLine } from './hour-lines.js';
import { valueAxis } from './kit/axes.js';
import { element } from './kit/dom.js';
import { fixed } from './kit/format.js';
import { color } from './kit/theme.js';
import type { Clock } from './local-time.js';

export const PRICE = { label: 'Price', unit: 'EUR/MWh' };
const TONE = 'accent';

export const priceAt = (prices: Prices | undefined, time: number): Figure =>
  prices?.hours[Math.floor((time - prices.start) / HOUR_MS)] ?? null;

/** The price at the reader's own time, and that of the advised window until it has passed. */
export function priceSummary(prices: Prices, forecast: Forecast, clock: Clock, now: number): HTMLElement {
  const figure = (price: Figure) =>
    price === null ? 'not known' : element('strong', {}, `${fixed(price, 2)} ${PRICE.unit}`);
  const parts = ['Price this hour: ', figure(priceAt(prices, now)), '.'];
  if ('best' in forecast) {
    const { start, hours } = forecast.best;
    const end = start + hours * HOUR_MS;
    if (now < end) parts.push(` From ${clock.time(start)} to ${clock.time(end)}: `, figure(prices.best), '.');
  }
  return element('p', { class: 'prices' }, ...parts);
}

export const priceCredit = ({ biddingZone, credit }: Prices): string =>
  `Day-ahead prices in ${biddingZone}, which are wholesale and no bill. ${credit}.`;

/** Prices as that part of a chart, with one of `hours` for each place on its time axis. */
export const priceStrip = (hours: Figure[], part: number) => ({
  legend: { label: PRICE.label, color: `var(--${TONE})` },
  yAxis: (): YAXisComponentOption => ({
    ...valueAxis(),
    // A price can be negative.
    min: undefined,
    splitNumber: 2,
    gridIndex: part,
    name: `${PRICE.label}, ${PRICE.unit}`,
    nameGap: 8,
    nameTextStyle: { color: color('muted'), align: 'left' },
  }),
  series: (): LineSeriesOption => ({ ...hourLine(hours, TONE), xAxisIndex: part, yAxisIndex: part }),
});
