import { z } from 'zod';
import { timeZoneOf } from '../../lake/time-zones.js';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../runtime/durations.js';
import type { Period } from '../../runtime/periods.js';
import { TimeZone } from '../../runtime/time-zone.js';
import { changedShape, excerpt, inShape, parseJson, refusedRequest, utcMinute } from './answers.js';
import { codeOfZone, ENERGY_CHARTS_ZONES } from './energy-charts-zones.js';
import { EUROPEAN_FACTORS, type Fuel, MEDIAN_FACTORS } from './factors.js';
import type { Feed, FeedAnswer, FeedZone } from './feed.js';
import type { Generation } from './generation.js';
import { HourNotices } from './hour-notices.js';
import { hourlyMixes } from './hourly-mixes.js';
import { hourOfMix } from './mix.js';
import { SURROUNDING_DAYS } from './surrounding-days.js';
import { hourOf, wholeHours } from './whole-hours.js';

const ENDPOINT = 'https://api.energy-charts.info/public_power';

const FUEL_OF = new Map<string, Fuel>([
  ['Fossil brown coal / lignite', 'coal'],
  ['Fossil hard coal', 'coal'],
  ['Fossil peat', 'coal'],
  ['Fossil oil shale', 'coal'],
  ['Fossil gas', 'gas'],
  ['Fossil coal-derived gas', 'gas'],
  ['Fossil oil', 'oil'],
  ['Biomass', 'biomass'],
  ['Waste', 'biomass'],
  ['Hydro Run-of-River', 'hydro'],
  ['Hydro water reservoir', 'hydro'],
  ['Nuclear', 'nuclear'],
  ['Geothermal', 'geothermal'],
  ['Solar', 'solar'],
  ['Wind onshore', 'wind'],
  ['Wind offshore', 'wind'],
  ['Others', 'unknown'],
  ['Other renewables', 'unknown'],
  ['Marine', 'unknown'],
]);
const STORAGE = [
  'Hydro pumped storage',
  'Hydro pumped storage consumption',
  'Battery',
  'Battery Consumption',
];
const TRADE = 'Cross border electricity trading';
const LOADS = ['Load', 'Load (incl. self-consumption)'];
const DERIVED = ['Residual load', 'Renewable share of load', 'Renewable share of generation'];
const NOT_GENERATION = new Set([...STORAGE, TRADE, ...LOADS, ...DERIVED]);

/** Plants that have closed for good: from then on, a null is no gap. */
const CLOSED = [{ zone: 'DE', name: 'Nuclear', since: Date.parse('2023-04-15T22:00Z') }];

const ANSWER = z.object({
  // The bound refuses milliseconds.
  unix_seconds: z.array(z.int().min(0).max(1e10)),
  production_types: z.array(z.object({ name: z.string(), data: z.array(z.number().nullable()) })),
  deprecated: z.boolean().nullish(),
});
type Answer = z.infer<typeof ANSWER>;

/** The calendar year around a time, by the zone's own clocks. */
function localYear(zone: FeedZone, time: number): Period {
  const clocks = new TimeZone(timeZoneOf(zone.id)!);
  const year = new Date(clocks.wallClock(time)).getUTCFullYear();
  const startOf = (year: number) => clocks.instantsOf(Date.UTC(year, 0))[0]!;
  return { from: startOf(year), until: startOf(year + 1) };
}

/** With the days around the period, by which nulls and spikes are judged. */
function urlOf(zone: FeedZone, { from, until }: Period): string {
  const year = localYear(zone, from);
  const padding = SURROUNDING_DAYS * DAY_MS;
  const start = Math.max(year.from, from - padding);
  // The end is included, and the next year may have another step.
  const last = Math.min(Math.max(until, Math.min(year.until, until + padding)) - MINUTE_MS, Date.now());
  const country = codeOfZone(zone.id).toLowerCase();
  return `${ENDPOINT}?country=${country}&start=${utcMinute(start)}&end=${utcMinute(Math.max(start, last))}`;
}

function parseAnswer(url: string, body: string): Answer {
  const answer = inShape(url, parseJson(url, body), ANSWER);
  const { unix_seconds: stamps, production_types: types } = answer;
  if (stamps.some((stamp, step) => step > 0 && stamp <= stamps[step - 1]!)) {
    throw changedShape(url, 'its times are out of order, or repeat');
  }
  for (const [at, { name, data }] of types.entries()) {
    if (data.length !== stamps.length) {
      throw changedShape(url, `"${excerpt(name)}" has ${data.length} values for ${stamps.length} times`);
    }
    if (types.findIndex((other) => other.name === name) < at)
      throw changedShape(url, `it has "${excerpt(name)}" twice`);
  }
  if (stamps.length > 0 && !types.some(({ name }) => FUEL_OF.has(name))) {
    throw changedShape(url, 'it has no series of generation that gridlake knows');
  }
  return answer;
}

function generationOf(zone: FeedZone, answer: Answer, hours: ReadonlySet<number>): Generation {
  const stamps = answer.unix_seconds.map((seconds) => seconds * 1000);
  const steps = [...stamps.keys()].filter((step) => hours.has(hourOf(stamps[step]!)));
  const times = steps.map((step) => stamps[step]!);
  const all = answer.production_types.map(({ name, data }) => {
    const closed =
      CLOSED.find((plants) => plants.zone === zone.id && plants.name === name)?.since ?? Infinity;
    const values = Float64Array.from(steps, (step) => data[step] ?? (stamps[step]! >= closed ? 0 : NaN));
    return { name: excerpt(name), fuel: FUEL_OF.get(name), values };
  });
  const valuesOf = (wanted: string) => all.find(({ name }) => name === wanted)?.values;
  const load = LOADS.map(valuesOf).find(Boolean) ?? new Float64Array(times.length).fill(NaN);
  const trade = valuesOf(TRADE);
  const supply = all.filter(({ name, fuel }) => fuel ?? STORAGE.includes(name));
  const shortfall = load.map((demand, step) =>
    supply.reduce((rest, { values }) => rest - (values[step] || 0), demand - (trade?.[step] ?? NaN)),
  );
  const series = all.filter(({ name }) => !NOT_GENERATION.has(name));
  return { times, series, load, shortfall, addsUp: false, spikeFloor: 1000 };
}

function hoursOf(zone: FeedZone, period: Period, answer: Answer): FeedAnswer {
  const notices = new HourNotices(zone.id, period);
  const stamps = answer.unix_seconds.map((seconds) => seconds * 1000);
  const whole = wholeHours(stamps);
  const newest = hourOf(stamps.at(-1) ?? 0);
  for (const hour of stamps.map(hourOf)) {
    if (hour !== newest && !whole.has(hour)) notices.add(hour, 'skipped, as some steps are missing');
  }
  const factors = EUROPEAN_FACTORS.get(zone.id) ?? MEDIAN_FACTORS;
  const hours = hourlyMixes(generationOf(zone, answer, whole))
    .filter(({ datetime }) => datetime >= period.from && datetime < period.until)
    .map(({ datetime, mix, findings }) => {
      for (const finding of findings) notices.add(datetime, finding);
      return hourOfMix(datetime, mix, factors);
    });
  return { hours, notices: notices.list() };
}

export const energyCharts: Feed = {
  name: 'energy-charts',
  // Two a minute are allowed, and pauses of 31 seconds are known to pass.
  pace: { burst: 4, everyMs: 31_000 },
  newsEveryMs: HOUR_MS,
  first: Date.UTC(2015, 0),
  zones: ENERGY_CHARTS_ZONES,

  split(zone, { from, until }) {
    const years: Period[] = [];
    for (let start = from; start < until; start = years.at(-1)!.until) {
      years.push({ from: start, until: Math.min(until, localYear(zone, start).until) });
    }
    return years;
  },

  async fetch(zone, period, client) {
    const url = urlOf(zone, period);
    const { status, body } = await client.text(url);
    if (status === 404 && /^\s*$|no content available/i.test(body)) return { hours: [], notices: [] };
    if (status !== 200) throw refusedRequest(url, status, body);
    const answer = parseAnswer(url, body);
    const { hours, notices } = hoursOf(zone, period, answer);
    if (hours.length > 0 && !EUROPEAN_FACTORS.has(zone.id)) {
      notices.push(`${zone.id} has no emission factors of its own, so it takes the median of Europe's.`);
    }
    if (answer.deprecated) {
      notices.push(
        'Energy-Charts has deprecated this feed, and may withdraw it after six months. Update gridlake.',
      );
    }
    return { hours, notices };
  },
};
