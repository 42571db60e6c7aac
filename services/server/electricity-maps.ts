// The part of Electricity Maps' API that carbon-aware tools read.
import { z } from 'zod';
import { whole } from '../base/options.js';
import { hourOf, isStale, MOST_HOURS, staleness } from '../forecast/history.js';
import { countryOfZone } from '../lake/datasets.js';
import { newestOf } from '../lake/manifest.js';
import { provenanceOf } from '../lake/provenance.js';
import { instantOf } from '../commands/forecast/times.js';
import { DAY_MS, HOUR_MS } from '../base/durations.js';
import type { GridlakeError } from '../base/errors.js';
import { TimeZone } from '../base/time-zone.js';
import { Refusal } from './refusal.js';
import { JSON_TYPE, NO_QUERY, parameterOf, type Route, route, TIME } from './route.js';
import type { ServedLake } from './served-lake.js';
import type { ZoneSource, Hour } from './filled-hours.js';

const MOST_DAYS = 31;
const ESTIMATION_METHODS = { source: 'SOURCE_ESTIMATE', forecast: 'GRIDLAKE_FORECAST' } as const;
const COUNTRIES = new Intl.DisplayNames('en', { type: 'region', fallback: 'none' });

const FACTOR = z.enum(['lifecycle', 'direct']);
const HOURLY = z.literal('hourly');
const MOMENT = z.iso.datetime({ precision: 3 });

// Clients send more than this, such as coordinates, which is passed over.
const OF_ZONE = z.object({
  zone: z.string().optional().describe("The zone's id or name. It is needed, under one of these three names"),
  zoneKey: z.string().optional(),
  countryCode: z.string().optional(),
  emissionFactorType: FACTOR.default('lifecycle').describe('A zone with no life-cycle figure answers direct'),
  temporalGranularity: HOURLY.optional(),
});
const OF_HOURS = OF_ZONE.extend({ disableEstimations: z.stringbool().default(false) });

const ABOUT = z.object({
  zone: z.string(),
  emissionFactorType: FACTOR,
  temporalGranularity: HOURLY,
  updatedAt: MOMENT,
});
const CREDITED = z.object({ basis: z.string(), credit: z.string() });
const POINT = z.object({ carbonIntensity: z.int().min(0), datetime: MOMENT });
const ROW = ABOUT.extend({
  ...POINT.shape,
  createdAt: MOMENT,
  isEstimated: z.boolean(),
  estimationMethod: z.enum(Object.values(ESTIMATION_METHODS)).nullable(),
  flowTraced: z.boolean(),
});
const answerOf = (shape: z.ZodRawShape) => ({ [JSON_TYPE]: ABOUT.extend({ ...shape, ...CREDITED.shape }) });

const about = ({ zone, factor, updatedAt }: ZoneSource): z.infer<typeof ABOUT> => ({
  zone,
  emissionFactorType: factor,
  temporalGranularity: 'hourly',
  updatedAt,
});

const bodies = new WeakMap<ZoneSource, Record<string, Buffer>>();

/** Each variant of a kept read is written once, since writing it takes longer than all the rest of a request. */
function bodyOf(source: ZoneSource, variant: string, fields: () => object): Buffer {
  const { basis, credit } = source;
  if (!bodies.has(source)) bodies.set(source, {});
  return (bodies.get(source)![variant] ??= Buffer.from(
    JSON.stringify({ ...about(source), ...fields(), basis, credit }),
  ));
}

const pointOf = ({ time, intensity }: Hour): z.infer<typeof POINT> => ({
  carbonIntensity: Math.round(intensity),
  datetime: new Date(time).toISOString(),
});

const rowOf = (source: ZoneSource, hour: Hour): z.infer<typeof ROW> => ({
  ...about(source),
  ...pointOf(hour),
  createdAt: source.updatedAt,
  isEstimated: hour.estimatedBy !== undefined,
  estimationMethod: hour.estimatedBy ? ESTIMATION_METHODS[hour.estimatedBy] : null,
  flowTraced: source.isTraced,
});

const shown = (hours: Hour[], { disableEstimations }: z.infer<typeof OF_HOURS>): Hour[] =>
  disableEstimations ? hours.filter(({ estimatedBy }) => !estimatedBy) : hours;

async function askedIn(lake: ServedLake, query: z.infer<typeof OF_ZONE>) {
  const [given, ...others] = new Set([query.zone, query.zoneKey, query.countryCode].filter(Boolean));
  if (given === undefined || others.length > 0)
    throw new Refusal(400, 'name one zone, as in ?zone=DE. Coordinates are not looked up');
  const summary = await lake.zone(given);
  return { summary, zone: summary.zone, factor: query.emissionFactorType };
}

async function presentOf(lake: ServedLake, query: z.infer<typeof OF_ZONE>, hoursAhead = 1) {
  const { summary, zone, factor } = await askedIn(lake, query);
  // By whole days, so that few forecasts are kept.
  const count = Math.ceil(hoursAhead / 24) * 24;
  return lake.keep('present', { zone, factor, count }, summary.key);
}

async function recentHours(lake: ServedLake, query: z.infer<typeof OF_HOURS>, needsCurrent: boolean) {
  const recent = await presentOf(lake, query);
  const hours = shown(recent.hours, query);
  if (recent.whyNoForecast && !recent.isCurrent && (needsCurrent || hours.length === 0))
    throw new Refusal(503, recent.whyNoForecast);
  if (hours.length === 0)
    throw new Refusal(404, `each of the last 24 hours of ${recent.zone} is an estimate`);
  return { source: recent, hours };
}

function timeOf(name: string, text: string): number {
  try {
    return instantOf(name, text, new TimeZone());
  } catch (error) {
    throw new Refusal(400, `${(error as GridlakeError).reason}. Write it as 2024-06-03T14:00:00Z`);
  }
}

const ROUTES: Route[] = [
  route({
    path: 'carbon-intensity/latest',
    summary: 'The hour under way. With disableEstimations, the newest measured hour of the last 24',
    query: OF_HOURS,
    answers: answerOf(ROW.shape),
    async answer(query, { lake }) {
      const { source, hours } = await recentHours(lake, query, !query.disableEstimations);
      return bodyOf(source, `latest ${query.disableEstimations}`, () => rowOf(source, hours.at(-1)!));
    },
  }),
  route({
    path: 'carbon-intensity/history',
    summary: 'The last 24 hours, up to the one under way',
    query: OF_HOURS,
    answers: answerOf({ history: z.array(ROW) }),
    async answer(query, { lake }) {
      const { source, hours } = await recentHours(lake, query, false);
      return bodyOf(source, `history ${query.disableEstimations}`, () => ({
        history: hours.map((hour) => rowOf(source, hour)),
      }));
    },
  }),
  route({
    path: 'carbon-intensity/forecast',
    summary: 'The next hours, from the one under way',
    query: OF_ZONE.extend({
      horizonHours: parameterOf(whole('count', 1, MOST_HOURS, 'How many hours')).default(24),
    }),
    answers: answerOf({ forecast: z.array(POINT) }),
    async answer(query, { lake }) {
      const present = await presentOf(lake, query, query.horizonHours);
      if (present.whyNoForecast) throw new Refusal(503, present.whyNoForecast);
      return bodyOf(present, `forecast ${query.horizonHours}`, () => ({
        forecast: present.ahead.slice(0, query.horizonHours).map(pointOf),
      }));
    },
  }),
  route({
    path: 'carbon-intensity/past-range',
    summary: `The hours from the one that holds start, up to end, which is excluded. At most ${MOST_DAYS} days`,
    query: OF_HOURS.extend({ start: TIME, end: TIME }),
    answers: answerOf({ data: z.array(ROW) }),
    async answer(query, { lake, request }) {
      const [start, end, now] = [timeOf('start', query.start), timeOf('end', query.end), Date.now()];
      if (end <= start) throw new Refusal(400, 'end must be after start');
      if (end - start > MOST_DAYS * DAY_MS)
        throw new Refusal(400, `a range has at most ${MOST_DAYS} days. Ask for it in parts`);
      const { summary, zone, factor } = await askedIn(lake, query);
      const [from, until] = [hourOf(start), Math.min(Math.ceil(end / HOUR_MS), hourOf(now) + 1)];
      if (until <= from) throw new Refusal(404, 'that range has not begun. Ask for the forecast');
      const newest = newestOf(summary) ?? summary.last;
      if (until > hourOf(now) && isStale(newest, now))
        throw new Refusal(503, staleness(zone, newest, now).reason);
      const range = await lake.ask('range', { zone, factor, from, until }, request.signal);
      const data = shown(range.hours, query).map((hour) => rowOf(range, hour));
      if (data.length === 0) throw new Refusal(404, `${zone} has no hour in that range`);
      return bodyOf(range, String(query.disableEstimations), () => ({ data }));
    },
  }),
  route({
    path: 'zones',
    summary: 'The zones, by id',
    query: NO_QUERY,
    answers: {
      [JSON_TYPE]: z.record(
        z.string(),
        CREDITED.extend({ zoneName: z.string(), countryName: z.string(), access: z.array(z.literal('*')) }),
      ),
    },
    async answer(_, { lake }) {
      const { manifest, zones } = await lake.state();
      const described = zones.map((summary) => {
        const { description: basis, credit } = provenanceOf(manifest, [summary])[0]!;
        const [zoneName, country] = [summary.name ?? summary.zone, countryOfZone(summary.zone)];
        const isReal = !manifest.generated && /^[A-Z]{2}$/.test(country);
        const countryName = (isReal && COUNTRIES.of(country)) || zoneName;
        return [summary.zone, { zoneName, countryName, access: ['*'], basis, credit }] as const;
      });
      return Object.fromEntries(described);
    },
  }),
];

export const ELECTRICITY_MAPS_ROUTES = ['v3', 'v4'].flatMap((version) =>
  ROUTES.map((each) => ({ ...each, path: `/${version}/${each.path}` })),
);
