import { z } from 'zod';
import { HOUR_MS, MINUTE_MS } from '../../base/durations.js';
import { isWithin, type Period } from '../../base/periods.js';
import { printable } from '../../base/printable.js';
import { changedShape, excerpt, inShape, parseJson, refusedRequest, utcMinute } from './answers.js';
import { codeOfZone } from './energy-charts-zones.js';
import { checkSteps, HOST, isNoContent, stepsOf } from './energy-charts.js';
import type { FeedClient } from './feed.js';
import { hoursOfSteps } from './whole-hours.js';

export type Forecast = 'solar' | 'wind_offshore' | 'wind_onshore';

/** One series over one period. */
export interface DayAheadAnswer {
  /** The mean of each hour that has all its steps, by the hour's start. */
  hours: Map<number, number>;
  notices: string[];
  /** It has nothing, but not in the way in which the publisher says that there is nothing. */
  isDoubtful?: boolean;
  /** Of prices. */
  terms?: { biddingZone: string; licence: string; isPrivate: boolean };
}

const VALUES = z.array(z.number().nullable()).nullable();
const PRICES = z.object({ price: VALUES, unit: z.string().nullish(), license_info: z.unknown().optional() });
/** The publisher has once written "No Unit" over the same figures. */
const EUR_PER_MWH = /^(EUR ?\/ ?MWh|No Unit)$/i;
const MOST_LICENCE_LETTERS = 600;

/** A text that adds any condition to CC BY is not clear enough. */
const isOpenLicence = (text: string): boolean =>
  /^CC[ -]BY\b/i.test(text) &&
  !/\b(NC|ND|SA|no|not|only|except|private|internal|personal)\b|commercial|prohibit|restrict/i.test(text);

/** The end is included. The hour before the start shows whether a lone stamp is an hour or a first quarter. */
const rangeOf = ({ from, until }: Period): string =>
  `start=${utcMinute(from - HOUR_MS)}&end=${utcMinute(until - MINUTE_MS)}`;

function hourlyMeans(
  url: string,
  json: unknown,
  [name, values]: [string, (number | null)[] | null],
  period: Period,
): DayAheadAnswer {
  const { times, notices } = stepsOf(url, json);
  const hours = new Map<number, number>();
  if (!times || !values) return { hours, notices };
  checkSteps(url, times, [[name, values]]);
  for (const { hour, start, end, isWhole } of hoursOfSteps(times)) {
    const mean =
      values.slice(start, end).reduce<number>((sum, value) => sum + (value ?? NaN), 0) / (end - start);
    if (isWhole && !Number.isNaN(mean) && isWithin(hour, [period])) hours.set(hour, mean);
  }
  return { hours, notices };
}

function withoutData(url: string, status: number, body: string): DayAheadAnswer {
  if (!isNoContent(status, body)) throw refusedRequest(url, status, body);
  return { hours: new Map(), notices: [], isDoubtful: body.trim() === '' };
}

/** In EUR/MWh. */
export async function fetchPrices(
  biddingZone: string,
  period: Period,
  client: FeedClient,
): Promise<DayAheadAnswer> {
  const url = `${HOST}/price?bzn=${biddingZone}&${rangeOf(period)}`;
  const { status, body } = await client.text(url);
  if (status !== 200) return withoutData(url, status, body);
  const json = parseJson(url, body);
  const { price, unit, license_info: stated } = inShape(url, json, PRICES);
  if (unit && !EUR_PER_MWH.test(unit))
    throw changedShape(url, `its prices are in "${excerpt(unit)}", not in EUR/MWh`);
  const text = typeof stated === 'string' ? stated.replace(/\s+/g, ' ').trim() : '';
  const licence = printable(text.slice(0, MOST_LICENCE_LETTERS)) || 'No licence was stated';
  return {
    ...hourlyMeans(url, json, ['price', price], period),
    terms: { biddingZone, licence, isPrivate: !isOpenLicence(text) },
  };
}

/** In MW. The publisher's default type is revised through the day, and would let a backtest see ahead. */
export async function fetchForecast(
  zone: string,
  series: Forecast,
  period: Period,
  client: FeedClient,
): Promise<DayAheadAnswer> {
  const url = `${HOST}/public_power_forecast?country=${codeOfZone(zone).toLowerCase()}&production_type=${series}&forecast_type=day-ahead&${rangeOf(period)}`;
  const { status, body } = await client.text(url);
  if (status === 404 && series === 'wind_offshore') return { hours: new Map(), notices: [] };
  if (status !== 200) return withoutData(url, status, body);
  const json = parseJson(url, body);
  const shape = z.object({
    forecast_values: VALUES,
    production_type: z.literal(series).nullish(),
    forecast_type: z.literal('day-ahead').nullish(),
  });
  return hourlyMeans(url, json, [series, inShape(url, json, shape).forecast_values], period);
}
