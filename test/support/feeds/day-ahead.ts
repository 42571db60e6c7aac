import { readdirSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { realData } from '../real-data.js';
import { COUNTRIES, instantOf } from './energy-charts.js';
import { chosen, DAY, HOUR, inventedMix } from './invented.js';

const OPEN = 'AT BE CH CZ DE-LU DE-AT-LU DK1 DK2 FR HU IT-North NL NO2 PL SE4 SI'.split(' ');
const PRIVATE =
  'BG EE ES FI GR HR IT-Calabria IT-Centre-North IT-Centre-South IT-Sardinia IT-Sicily IT-South LT LV ME NO1 NO3 NO4 NO5 PT RO RS SE1 SE2 SE3 SK'.split(
    ' ',
  );
const OPEN_LICENCE = 'CC BY 4.0 (creativecommons.org/licenses/by/4.0) from Bundesnetzagentur | SMARD.de';
// No answer of a private zone was recorded, so this wording is invented.
const PRIVATE_LICENCE = 'For private and internal use only.';
const WITH_OFFSHORE = ['BE', 'DE', 'DK', 'FR', 'NL'];
const QUARTERS_FROM = Date.parse('2025-09-30T22:00Z');
const NOTHING = { status: 404, type: 'text/plain', body: 'no content available' };

export const isDayAhead = (pathname) => /^\/(price|public_power_forecast)$/.test(pathname);

let operators;
/** The real hours of a column such as `DE.solar`, each as a time and a value. */
export function operatorsColumn(name) {
  operators ??= gunzipSync(readFileSync(realData('data/day-ahead/operators_2022-2024.csv.gz')))
    .toString()
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  const at = operators[0].indexOf(name);
  if (at < 0) return [];
  return operators
    .slice(1)
    .map((cells) => [Date.parse(cells[0]), cells[at] === '' ? null : Number(cells[at])]);
}

function recordedPrices(biddingZone) {
  const folder = realData('data/feeds/energy-charts');
  const names = readdirSync(folder).filter((name) => name.startsWith(`price_${biddingZone}_`));
  return names.sort().flatMap((name) => {
    const answer = JSON.parse(readFileSync(`${folder}/${name}`, 'utf8'));
    return answer.unix_seconds.map((seconds, at) => [seconds * 1000, answer.price[at]]);
  });
}

/** Prices fall with the sun and the wind, to below 0. */
function inventedSteps(zone, series, start, end, settings) {
  const country = zone.slice(0, 2);
  if (series === 'wind_offshore' && !WITH_OFFSHORE.includes(country)) return [];
  const steps = [];
  for (let time = start - (start % HOUR); time <= end; time += time >= QUARTERS_FROM ? HOUR / 4 : HOUR) {
    const { solar, wind } = inventedMix(country, time);
    const price = (12_000 - solar - wind) / 100;
    const value = { price, solar, wind_onshore: wind - 10, wind_offshore: 10 }[series];
    steps.push([time, chosen(settings, { zone, series, time, value })]);
  }
  return steps;
}

/** Tomorrow appears at this hour. Here every country keeps Central European time. */
function publishedEnd(now, hour) {
  const offset = (time) =>
    Date.parse(`${new Date(time).toLocaleString('sv', { timeZone: 'Europe/Berlin' })}Z`) -
    (time - (time % 1000));
  const midnight = (Math.floor((now + offset(now) - hour * HOUR) / DAY) + 2) * DAY;
  return midnight - offset(midnight - HOUR);
}

export function dayAheadAnswer({ pathname, searchParams: query }, settings) {
  const isPrice = pathname === '/price';
  const zone = isPrice ? query.get('bzn') : query.get('country').toUpperCase();
  const series = isPrice ? 'price' : query.get('production_type');
  const start = instantOf(query.get('start'), 0);
  const asked = instantOf(query.get('end'), DAY - 1);
  const isKnown = isPrice
    ? [...OPEN, ...PRIVATE].includes(zone)
    : COUNTRIES.split(' ').includes(query.get('country'));
  if (!isKnown || !(start <= asked)) return { status: 422, body: { detail: [{ msg: 'invalid parameter' }] } };
  const end = Math.min(asked, publishedEnd(settings.now ?? Date.now(), isPrice ? 13 : 18) - 1);
  let all = [];
  if (settings.operators) all = operatorsColumn(`${zone.slice(0, 2)}.${series}`);
  else if (settings.recordings) all = isPrice ? recordedPrices(zone) : [];
  else if (!settings.tables && !settings.lacksDayAhead)
    all = inventedSteps(zone, series, start, end, settings);
  const steps = all.filter(([time]) => time >= start && time <= end);
  if (steps.length === 0) return NOTHING;
  const values = steps.map(([, value]) => value);
  const rest = isPrice
    ? {
        license_info: settings.licence ?? (OPEN.includes(zone) ? OPEN_LICENCE : PRIVATE_LICENCE),
        price: values,
        unit: 'EUR / MWh',
      }
    : {
        forecast_values: values,
        production_type: series,
        forecast_type: query.get('forecast_type') ?? 'current',
      };
  return { body: { unix_seconds: steps.map(([time]) => time / 1000), ...rest, deprecated: false } };
}
