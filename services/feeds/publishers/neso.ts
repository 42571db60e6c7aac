import { z, type ZodType } from 'zod';
import type { Fuel } from '../../lake/datasets.js';
import { DAY_MS, HOUR_MS } from '../../base/durations.js';
import type { Period } from '../../base/periods.js';
import { changedShape, inShape, parseJson, refusedRequest, tableOfRows, utcMinute } from './answers.js';
import type { Feed, FeedClient, Offer } from './feed.js';

const HOST = 'https://api.carbonintensity.org.uk';
const HALF_HOUR_MS = HOUR_MS / 2;
const LONGEST_RANGE_MS = 13 * DAY_MS;

/** NESO's own intensity, in the series `actual`, and its mix in percent. */
export const NESO_TABLES = { intensity: 'neso-GB-intensity', mix: 'neso-GB-mix' };

export const NESO_FUELS: ReadonlyMap<string, Fuel> = new Map<string, Fuel>([
  ...(['biomass', 'coal', 'gas', 'nuclear', 'hydro', 'solar', 'wind'] as const).map(
    (fuel) => [fuel, fuel] as const,
  ),
  ['other', 'unknown'],
]);

const TIME = z.iso.datetime({ precision: -1 }).or(z.iso.datetime()).transform(Date.parse);
const HALF_HOUR = z.object({ from: TIME, to: TIME });
const INTENSITY = HALF_HOUR.extend({ intensity: z.object({ actual: z.number().nullable() }) });
const GENERATION = HALF_HOUR.extend({
  generationmix: z.array(z.object({ fuel: z.string(), perc: z.number().nullable() })),
});
const REFUSAL = z.object({ error: z.object({ message: z.string() }) });

const nextNewYear = (time: number): number => Date.UTC(new Date(time).getUTCFullYear() + 1, 0);

/** The half hours that end within the period, so the first starts before it. */
async function halfHours<Row extends z.infer<typeof HALF_HOUR>>(
  client: FeedClient,
  path: 'intensity' | 'generation',
  { from, until }: Period,
  row: ZodType<Row>,
): Promise<Row[]> {
  const url = `${HOST}/${path}/${utcMinute(from)}/${utcMinute(until)}`;
  const { status, body } = await client.text(url);
  if (status === 404 && path === 'generation') return [];
  if (status !== 200) throw refusedRequest(url, status, body);
  const answer = parseJson(url, body);
  // An unknown path is refused with status 200.
  const refusal = REFUSAL.safeParse(answer);
  if (refusal.success) throw refusedRequest(url, status, refusal.data.error.message);
  const { data } = inShape(url, answer, z.object({ data: z.array(row) }));
  if (data.some(({ from, to }) => to - from !== HALF_HOUR_MS || from % HALF_HOUR_MS !== 0)) {
    throw changedShape(url, 'its rows are not half hours');
  }
  // The rest are forecasts.
  return data.filter(({ to }) => to <= Date.now());
}

async function mixesOf(client: FeedClient, period: Period): Promise<z.infer<typeof GENERATION>[]> {
  const rows = await halfHours(client, 'generation', period, GENERATION);
  const { until } = period;
  // The mix stops at the end of the year, which can cost it the half hour that ends at midnight.
  if (
    until === nextNewYear(period.from) &&
    until <= Date.now() &&
    rows.length > 0 &&
    !rows.some(({ to }) => to === until)
  ) {
    rows.push(
      ...(await halfHours(client, 'generation', { from: until, until: until + HALF_HOUR_MS }, GENERATION)),
    );
  }
  return rows;
}

const OFFER: Offer = {
  name: 'neso-GB',
  reach: (from) => Math.min(from + LONGEST_RANGE_MS, nextNewYear(from)),
  async fetch(period, client) {
    const rows = await halfHours(client, 'intensity', period, INTENSITY);
    if (rows.length === 0) return { tables: new Map(), notices: [] };
    const actuals = rows.map(({ from, intensity }) => [from, new Map(Object.entries(intensity))] as const);
    const mixes = (await mixesOf(client, period)).map(
      ({ from, generationmix }) =>
        [from, new Map(generationmix.map(({ fuel, perc }) => [fuel, perc]))] as const,
    );
    const tables = new Map([
      [NESO_TABLES.intensity, tableOfRows(`${HOST}/intensity`, new Map(actuals))],
      [NESO_TABLES.mix, tableOfRows(`${HOST}/generation`, new Map(mixes))],
    ]);
    return { tables, notices: [] };
  },
};

export const neso: Feed = {
  name: 'neso',
  pace: { burst: 2, everyMs: 1000 },
  newsEveryMs: HALF_HOUR_MS,
  first: Date.UTC(2017, 8),
  zones: new Map(
    ['GB', 'UK'].map((id) => [id, { id: 'GB', name: 'Great Britain', country: 'Great Britain' }]),
  ),
  offerOf: () => OFFER,
};
