import { onTestFinished, vi } from 'vitest';
import { sql } from '../../dist/services/index.js';
import { ingestFeeds } from '../../dist/services/feeds/following/ingest-feeds.js';
import { parseFeed } from '../../dist/services/feeds/following/request.js';
import { openStorage } from '../../dist/services/storage/open.js';
import { feedServer } from '../support/feed-servers.js';
import { tempFolder } from '../support/folders.js';

export const at = (text) => Date.parse(text.includes('T') ? `${text}Z` : text);
export const during = (from, until) => ({ from: at(from), until: at(until) });
export const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
export const blanksOf = ({ hours }) =>
  hours.filter((hour) => hour.carbon_intensity === null).map((hour) => hour.datetime);

/** An `intercept` that gives this answer to every request, or to those whose path begins so. */
export const answering =
  (body, status = 200, path = '/') =>
  (request, response) =>
    request.url.startsWith(path) &&
    Boolean(response.writeHead(status).end(typeof body === 'string' ? body : JSON.stringify(body)));

/** A zone's hours and notices in a new lake, from a stand-in server with these options, and the requests that it took. */
export async function fetched(feed, name, period, options = {}) {
  const server = await feedServer(options);
  onTestFinished(server.close);
  const [lake, notices] = [tempFolder(), []];
  vi.stubEnv('XDG_CACHE_HOME', tempFolder());
  const request = {
    ...parseFeed(`${feed.name === 'energy-charts' ? 'production' : feed.name}:${name}`),
    ...period,
  };
  const reporter = { notice: (text) => notices.push(text.replace(/^\S+: /, '')), progress() {} };
  const { hoursAdded } = await ingestFeeds(
    await openStorage(lake),
    [request],
    { mirror: server.url },
    reporter,
  );
  const rows = hoursAdded > 0 ? await sql('FROM electricity ORDER BY datetime', { lake }) : [];
  return {
    lake,
    hours: rows.map((row) => ({ ...row, datetime: row.datetime.getTime() })),
    notices: notices.join('\n'),
    requests: server.requests.map(({ url }) => url),
  };
}
