import { z } from 'zod';
import type { Fuel } from '../../lake/datasets.js';
import { timeZoneOf } from '../../lake/time-zones.js';
import { HOUR_MS, MINUTE_MS } from '../../base/durations.js';
import { TimeZone } from '../../base/time-zone.js';
import { changedShape, excerpt, inShape, parseJson, refusedRequest, tableOf, utcMinute } from './answers.js';
import { codeOfZone, ENERGY_CHARTS_ZONES } from './energy-charts-zones.js';
import type { Feed, FeedAnswer, FeedZone, Meanings, Offer } from './feed.js';

export const HOST = 'https://api.energy-charts.info';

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

export const ENERGY_CHARTS_MEANINGS: Meanings = {
  fuels: FUEL_OF,
  storage: ['Hydro pumped storage', 'Hydro pumped storage consumption', 'Battery', 'Battery Consumption'],
  load: ['Load', 'Load (incl. self-consumption)'],
  balance: { trade: 'Cross border electricity trading' },
  others: ['Residual load', 'Renewable share of load', 'Renewable share of generation'],
  plantMw: 1000,
};

const SERIES = z
  .array(z.object({ name: z.string(), data: z.array(z.number().nullable()).nullable() }))
  .nullable();
const ANSWER = z.object({
  // The bound refuses milliseconds.
  unix_seconds: z.array(z.int().min(0).max(1e10)).nullable(),
  deprecated: z.boolean().nullish(),
});

/** The path of each table, and the key of its series in an answer. */
const ENDPOINTS = {
  generation: { path: 'public_power', key: 'production_types' },
  flows: { path: 'cbpf', key: 'countries' },
};
type Kind = keyof typeof ENDPOINTS;

const DEPRECATED =
  'Energy-Charts has deprecated this feed, and may withdraw it after six months. Update gridlake.';

export const isNoContent = (status: number, body: string): boolean =>
  status === 404 && /^\s*$|no content available/i.test(body);

/** What the answers of all endpoints have. */
export function stepsOf(url: string, json: unknown): { times?: number[]; notices: string[] } {
  const { unix_seconds: seconds, deprecated } = inShape(url, json, ANSWER);
  return { times: seconds?.map((second) => second * 1000), notices: deprecated ? [DEPRECATED] : [] };
}

export function checkSteps(
  url: string,
  times: readonly number[],
  series: readonly (readonly [name: string, data: readonly unknown[]])[],
): void {
  if (times.some((time, step) => time <= times[step - 1]!))
    throw changedShape(url, 'its times are out of order, or repeat');
  for (const [name, data] of series) {
    if (data.length !== times.length)
      throw changedShape(url, `"${excerpt(name)}" has ${data.length} values for ${times.length} times`);
  }
}

function answerOf(url: string, kind: Kind, table: string, body: string): FeedAnswer {
  const [json, { key }] = [parseJson(url, body), ENDPOINTS[kind]];
  const { times, notices } = stepsOf(url, json);
  const given = inShape(url, json, z.object({ [key]: SERIES }))[key] ?? [];
  // A null in place of a whole array says nothing of any step.
  const series = given.flatMap(({ name, data }) => (data ? [[name, data] as const] : []));
  if (!times || series.length === 0) return { tables: new Map(), notices };
  checkSteps(url, times, series);
  if (kind === 'generation' && times.length > 0 && !given.some(({ name }) => FUEL_OF.has(name)))
    throw changedShape(url, 'it has no series of generation that gridlake knows');
  return { tables: new Map([[table, tableOf(url, times, series)]]), notices };
}

/**
 * A zone's generation in megawatts, or its net imports over each border in gigawatts. With `mayRefuse`, a 400 or 422
 * says that there are none.
 */
export function offerOf({ id }: FeedZone, kind: Kind = 'generation', { mayRefuse = false } = {}): Offer {
  const name = `energy-charts-${id}${kind === 'flows' ? '-flows' : ''}`;
  return {
    name,
    about: { zone: id, kind },
    // To the new year of the zone's own clocks, since the next year may have another step.
    reach(from) {
      const clocks = new TimeZone(timeZoneOf(id)!);
      return clocks.instantsOf(Date.UTC(new Date(clocks.wallClock(from)).getUTCFullYear() + 1, 0))[0]!;
    },
    async fetch({ from, until }, client) {
      // The end is included.
      const end = Math.max(from, Math.min(until - MINUTE_MS, Date.now()));
      const url = `${HOST}/${ENDPOINTS[kind].path}?country=${codeOfZone(id).toLowerCase()}&start=${utcMinute(from)}&end=${utcMinute(end)}`;
      const { status, body } = await client.text(url);
      if (isNoContent(status, body))
        return { tables: new Map(), notices: [], isDoubtful: body.trim() === '' };
      if (mayRefuse && (status === 400 || status === 422)) return { tables: new Map(), notices: [] };
      if (status !== 200) throw refusedRequest(url, status, body);
      return answerOf(url, kind, name, body);
    },
  };
}

export const energyCharts: Feed = {
  name: 'energy-charts',
  // Two a minute are allowed, and pauses of 31 seconds are known to pass.
  pace: { burst: 4, everyMs: 31_000 },
  newsEveryMs: HOUR_MS,
  first: Date.UTC(2015, 0),
  zones: ENERGY_CHARTS_ZONES,
  offerOf,
};
