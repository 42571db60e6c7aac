// Asks the Grafana at the given URL to run every panel's query, and fails if one gives no rows.
import { request } from 'undici';
import {
  BEST_TITLE,
  type Dashboard,
  FORECAST_TITLE,
  type Query,
  replay,
  UIDS_OF_FEEDS,
} from '../grafana/replay.js';

interface Frame {
  schema: { fields: { name: string }[] };
  data: { values: unknown[][] };
}

async function ask<T>(path: string, body?: object): Promise<T> {
  const reply = await request(new URL(path, process.argv[2]), {
    method: body ? 'POST' : 'GET',
    // Grafana answers to no other name.
    headers: { host: '127.0.0.1', 'content-type': 'application/json' },
    body: body && JSON.stringify(body),
  });
  if (reply.statusCode !== 200) throw new Error(`${path}: ${reply.statusCode} ${await reply.body.text()}`);
  return (await reply.body.json()) as T;
}

async function run(query: Query): Promise<Record<string, unknown>[]> {
  const body = { from: 'now-1h', to: 'now', queries: [query] };
  const { results } = await ask<{ results: { A: { frames: [Frame] } } }>('/api/ds/query', body);
  const [{ schema, data }] = results.A.frames;
  return (data.values[0] ?? []).map((_, row) =>
    Object.fromEntries(schema.fields.map(({ name }, column) => [name, data.values[column]![row]])),
  );
}

const found = await ask<{ uid: string }[]>('/api/search?tag=gridlake');
if (found.length === 0) throw new Error('Grafana has loaded no dashboard');
for (const { uid } of found) {
  const { dashboard } = await ask<{ dashboard: Dashboard }>(`/api/dashboards/uid/${uid}`);
  const panels = await replay(dashboard, run);
  // Without a zone of their kind of feed, these dashboards have nothing but their banner.
  const lacksFeed =
    UIDS_OF_FEEDS.includes(uid) && (await run(dashboard.templating.list![0]!.query)).length === 0;
  for (const [title, rows] of Object.entries(panels)) {
    // Only recent hours are forecast.
    const isOk =
      rows.length > 0 ||
      lacksFeed ||
      (title === FORECAST_TITLE && !panels[BEST_TITLE]!.some(({ start }) => start));
    console.log(`${isOk ? 'ok   ' : 'EMPTY'} ${uid}: ${title}`);
    if (!isOk) process.exitCode = 1;
  }
}
