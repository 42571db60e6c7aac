import { z } from 'zod';
import { lastRuns } from '../lake/run-records.js';
import { HOUR_MS } from '../base/durations.js';
import { JSON_TYPE, NO_QUERY, route } from './route.js';
import { versionKey } from './served-lake.js';

export const HEALTH_PATH = '/health';

type Sample = [labels: Record<string, string>, value: number];

/** In Prometheus' text format. A label's value is never a user's text. */
function gauge(name: string, help: string, samples: Sample[]): string {
  const lines = samples.map(([labels, value]) => {
    const pairs = Object.entries(labels).map(([label, text]) => `${label}="${text}"`);
    return `${name}${pairs.length > 0 ? `{${pairs.join(',')}}` : ''} ${value}\n`;
  });
  return `# HELP ${name} ${help}\n# TYPE ${name} gauge\n${lines.join('')}`;
}

export const MONITORING_ROUTES = [
  route({
    path: '/metrics',
    summary: "For Prometheus: each zone's intensity and age, and the last run's outcome",
    query: NO_QUERY,
    answers: { 'text/plain': z.string() },
    async answer(_, { lake, reply }) {
      const state = await lake.state();
      const { version, gauges } = await lake.keep('gauges', { zones: state.scope }, versionKey(state));
      const runs = await lastRuns(lake.storage, 1);
      const intensities = gauges.flatMap(({ zone, factor, hour }): Sample[] => {
        if (!hour || !factor) return [];
        // Others' rules and dashboards query this name, by these labels.
        const labels = { location: zone, provider: 'gridlake', units: 'gCO2e per kWh' };
        const own = { is_estimated: String(hour.estimatedBy !== undefined), emission_factor_type: factor };
        return [[{ ...labels, ...own }, Math.round(hour.intensity)]];
      });
      const ages = gauges.flatMap(({ zone, newest }): Sample[] =>
        newest === null
          ? []
          : [[{ location: zone }, Math.max(0, Math.round((Date.now() - newest - HOUR_MS) / 1000))]],
      );
      reply.type('text/plain; version=0.0.4; charset=utf-8');
      return [
        gauge('grid_intensity_carbon_average', 'Carbon intensity of the hour under way.', intensities),
        gauge('gridlake_newest_hour_age_seconds', "Time since the end of the zone's newest figure.", ages),
        gauge(
          'gridlake_last_run_success',
          '1 if the last run succeeded, and 0 if it failed.',
          runs.map(({ outcome }) => [{}, Number(outcome === 'ok')]),
        ),
        gauge(
          'gridlake_last_run_timestamp_seconds',
          'When the last run started.',
          runs.map(({ start }) => [{}, Date.parse(start) / 1000]),
        ),
        gauge('gridlake_lake_version', "The lake's version.", [[{}, version]]),
      ].join('');
    },
  }),
  route({
    path: HEALTH_PATH,
    summary: 'Whether the lake can be read. It needs no token',
    query: NO_QUERY,
    answers: { [JSON_TYPE]: z.object({ status: z.literal('ok'), lakeVersion: z.int() }) },
    answer: async (_, { lake }) => ({ status: 'ok', lakeVersion: (await lake.state()).manifest.version }),
  }),
];
