import { z, type ZodType } from 'zod';
import { DAY_MS, HOUR_MS } from '../../runtime/durations.js';
import type { Period } from '../../runtime/periods.js';
import { HIGHEST_INTENSITY } from '../datasets/neso-limit.js';
import { changedShape, excerpt, inShape, parseJson, refusedRequest, utcMinute } from './answers.js';
import type { Fuel } from './factors.js';
import type { Feed, FeedClient, FeedHour } from './feed.js';
import { HourNotices } from './hour-notices.js';
import { addTo, type Mix, sharesOf } from './mix.js';
import { LARGE_SHARE } from './null-rule.js';

const HOST = 'https://api.carbonintensity.org.uk';
const HALF_HOUR_MS = HOUR_MS / 2;
const LONGEST_RANGE_MS = 13 * DAY_MS;

const FUEL_OF = new Map<string, Fuel>([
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
type Percentages = z.infer<typeof GENERATION>['generationmix'];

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
  return data;
}

async function mixesOf(client: FeedClient, period: Period): Promise<Map<number, Percentages>> {
  const rows = await halfHours(client, 'generation', period, GENERATION);
  const { until } = period;
  // The mix stops at the end of the year, which can cost it the half hour that ends at midnight.
  if (until === nextNewYear(period.from) && rows.length > 0 && !rows.some(({ to }) => to === until)) {
    rows.push(
      ...(await halfHours(client, 'generation', { from: until, until: until + HALF_HOUR_MS }, GENERATION)),
    );
  }
  return new Map(rows.map(({ from, generationmix }) => [from, generationmix]));
}

type Note = (finding: string) => void;

function intensityOf(first: number | null, second: number | null, note: Note): number | null {
  if (first === null || second === null) return null;
  if (Math.min(first, second) <= 0) note('left blank, as NESO gives a false 0');
  else if (Math.max(first, second) > HIGHEST_INTENSITY) note('left blank, as NESO gives an impossible spike');
  else return (first + second) / 2;
  return null;
}

/** Of domestic generation: imports are not broken down by fuel. */
function domesticMix(halves: (Percentages | undefined)[], note: Note): Mix | null {
  const mix: Mix = {};
  for (const half of halves) {
    let known = 0;
    for (const { fuel: name, perc } of half ?? []) {
      const fuel = FUEL_OF.get(name);
      if (fuel) addTo(mix, fuel, perc ?? 0);
      if (fuel || name === 'imports') known += perc ?? 0;
      else note(`left the unknown fuel "${excerpt(name)}" out of the shares`);
    }
    if (Math.abs(known / 100 - 1) > LARGE_SHARE) {
      note(
        `no carbon-free or renewable share, as ${half ? 'the known fuels do not add up' : 'NESO has no mix'}`,
      );
      return null;
    }
  }
  return mix;
}

export const neso: Feed = {
  name: 'neso',
  pace: { burst: 2, everyMs: 1000 },
  newsEveryMs: HALF_HOUR_MS,
  first: Date.UTC(2017, 8),
  zones: new Map([['GB', { id: 'GB', name: 'Great Britain', country: 'Great Britain', basis: 'neso' }]]),

  split(_zone, { from, until }) {
    const ranges: Period[] = [];
    for (let start = from; start < until; start = ranges.at(-1)!.until) {
      ranges.push({ from: start, until: Math.min(until, start + LONGEST_RANGE_MS, nextNewYear(start)) });
    }
    return ranges;
  },

  async fetch(zone, period, client) {
    const rows = await halfHours(client, 'intensity', period, INTENSITY);
    if (rows.length === 0) return { hours: [], notices: [] };
    const actuals = new Map(rows.map(({ from, intensity }) => [from, intensity.actual]));
    const mixes = await mixesOf(client, period);
    // Rows after the newest actual are forecasts, unless they are too old for that.
    const measured = rows.filter(
      ({ to, intensity }) => intensity.actual !== null || to < Date.now() - DAY_MS,
    );
    const until = Math.min(period.until, Math.max(...measured.map(({ to }) => to)));
    const notices = new HourNotices(zone.id, period);
    const hours: FeedHour[] = [];
    for (let datetime = period.from; datetime + HOUR_MS <= until; datetime += HOUR_MS) {
      const halves = [datetime, datetime + HALF_HOUR_MS];
      const [first, second] = halves.map((start) => actuals.get(start));
      if (first === undefined || second === undefined) continue;
      const note: Note = (finding) => notices.add(datetime, finding);
      hours.push({
        datetime,
        carbon_intensity: intensityOf(first, second, note),
        carbon_intensity_lifecycle: null,
        ...sharesOf(
          domesticMix(
            halves.map((start) => mixes.get(start)),
            note,
          ),
        ),
        estimated: false,
      });
    }
    return { hours, notices: notices.list() };
  },
};
