import { writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { feedServer } from '../../support/feed-servers.js';
import { tempFolder } from '../../support/folders.js';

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

function clientOf(server) {
  return {
    async text(url) {
      const { pathname, search } = new URL(url);
      const response = await fetch(server.url + pathname + search);
      return { status: response.status, body: await response.text() };
    },
    async file(url) {
      const response = await fetch(`${server.url}/${basename(url)}`);
      const body = await response.text();
      if (response.status === 404) return undefined;
      const path = join(tempFolder(), basename(url));
      writeFileSync(path, body);
      return path;
    },
  };
}

/** A zone's hours and notices from a stand-in server with these options, and the requests that it took. */
export async function fetched(feed, name, period, options = {}) {
  const server = await feedServer(options);
  onTestFinished(server.close);
  const zone = feed.zones.get(name);
  const answers = [];
  for (const part of feed.split(zone, period)) answers.push(await feed.fetch(zone, part, clientOf(server)));
  return {
    hours: answers.flatMap(({ hours }) => hours),
    notices: answers.flatMap(({ notices }) => notices).join('\n'),
    requests: server.requests.map(({ url }) => url),
  };
}
