import { readdirSync, readFileSync } from 'node:fs';
import { realData } from '../real-data.js';
import { chosen, DAY, HOUR, inventedMix } from './invented.js';

export const COUNTRIES =
  'al am at az ba be bg by ch cy cz de dk ee es fi fr ge gr hr hu ie it lt lu lv md me mk mt nie nl no pl pt ro rs ru se si sk tr ua uk xk eu all';
const WITHOUT_DATA = ['al', 'am', 'az', 'by'];
const FIRST = Date.parse('2014-12-31T23:00Z');
const QUARTERS_FROM = Date.parse('2025-12-31T23:00Z');

const total = (mix) => Object.values(mix).reduce((sum, value) => sum + value);
const SERIES = {
  'Hydro pumped storage consumption': () => -200,
  'Cross border electricity trading': () => 1000,
  Nuclear: (mix) => mix.nuclear,
  'Hydro Run-of-River': (mix) => mix.hydro,
  Biomass: (mix) => mix.biomass - 200,
  'Fossil hard coal': (mix) => mix.coal,
  'Fossil oil': (mix) => mix.oil,
  'Fossil gas': (mix) => mix.gas,
  Geothermal: (mix) => mix.geothermal,
  'Hydro pumped storage': () => 150,
  Others: (mix) => mix.other,
  Waste: () => 200,
  'Wind offshore': () => 10,
  'Wind onshore': (mix) => mix.wind - 10,
  Solar: (mix) => mix.solar,
  Load: (mix) => total(mix) + 950,
  'Residual load': (mix) => total(mix) + 950 - mix.solar - mix.wind,
  'Renewable share of load': () => 45,
  'Renewable share of generation': () => 47,
};

function stepAt(country, time) {
  if (country === 'uk') return HOUR / 2;
  return country === 'de' || time >= QUARTERS_FROM ? HOUR / 4 : HOUR;
}

// Albania has no generation. Flows come two hours after generation, and are 0 until then.
const NAMES = { AL: 'Albania', AT: 'Austria', CH: 'Switzerland', DE: 'Germany', IT: 'Italy', SE: 'Sweden' };
const BORDERS = ['AL IT', 'AT CH', 'AT DE', 'AT IT', 'CH DE', 'CH IT', 'AL SE'].map((pair) =>
  pair.split(' '),
);

/** Gigawatts into a zone, by its neighbour's name. */
function flowsOf(zone, time, settings) {
  const flows = BORDERS.flatMap(([a, b], index) => {
    const gw = time > settings.newest - 2 * HOUR ? 0 : 0.6 + Math.sin(time / DAY + index);
    return zone === b ? [[NAMES[a], gw]] : zone === a ? [[NAMES[b], -gw]] : [];
  });
  return { ...Object.fromEntries(flows), sum: flows.reduce((sum, [, gw]) => sum + gw, 0) };
}

function invented(country, start, end, settings, isFlows) {
  if (WITHOUT_DATA.includes(country)) return [];
  const zone = country.toUpperCase();
  const steps = [];
  const last = Math.min(end, settings.newest);
  for (let time = Math.max(FIRST, start - (start % HOUR)); time <= last; time += stepAt(country, time)) {
    const mix = inventedMix(zone, time);
    const values = {};
    const given = isFlows
      ? Object.entries(flowsOf(zone, time, settings))
      : Object.entries(SERIES).map(([name, of]) => [name, of(mix)]);
    for (const [series, value] of given) values[series] = chosen(settings, { zone, series, time, value });
    steps.push({ time, values });
  }
  return steps;
}

function recorded(country) {
  const folder = realData('data/feeds/energy-charts');
  const days = readdirSync(folder).filter(
    (name) => /^public_power_(\w+)_[\d-]+\.json$/.exec(name)?.[1] === country,
  );
  return days.sort().flatMap((name) => {
    const day = JSON.parse(readFileSync(`${folder}/${name}`, 'utf8'));
    return day.unix_seconds.map((seconds, at) => ({
      time: seconds * 1000,
      values: Object.fromEntries(day.production_types.map(({ name, data }) => [name, data[at]])),
    }));
  });
}

// A date is a whole local day. Here every country keeps Central European winter time.
export function instantOf(text, intoDay) {
  if (/^\d+$/.test(text)) return text * 1000;
  if (/^\d{4}-\d\d-\d\d$/.test(text)) return Date.parse(`${text}T00:00+01:00`) + intoDay;
  return /^\d{4}-\d\d-\d\dT\d\d:\d\d(:\d\d)?(Z|[+-]\d\d:\d\d)$/.test(text) ? Date.parse(text) : NaN;
}

export function energyChartsAnswer({ pathname, searchParams: query }, settings) {
  const isFlows = pathname === '/cbpf';
  const country = query.get('country') ?? 'de';
  const from = query.get('start') ?? new Date(settings.newest).toISOString().slice(0, 10);
  const start = instantOf(from, 0);
  const end = instantOf(query.get('end') ?? from, DAY - 1);
  if (!COUNTRIES.split(' ').includes(country) || !(start <= end)) {
    return { status: 422, body: { detail: [{ msg: 'invalid parameter' }] } };
  }
  if (end - start > 2 * 366 * DAY) return { status: 500, type: 'text/plain', body: 'Internal Server Error' };
  const all = settings.recordings ? recorded(country) : invented(country, start, end, settings, isFlows);
  const steps = all.filter(({ time }) => time >= start && time <= end);
  if (steps.length === 0) return { status: 404, type: 'text/plain', body: 'no content available' };
  const names = [...new Set(steps.flatMap(({ values }) => Object.keys(values)))].filter(
    (name) => !settings.omits?.includes(name),
  );
  return {
    body: {
      unix_seconds: steps.map(({ time }) => time / 1000),
      [isFlows ? 'countries' : 'production_types']: names.map((name) => ({
        name,
        data: steps.map(({ values }) => values[name] ?? null),
      })),
      deprecated: false,
    },
  };
}
