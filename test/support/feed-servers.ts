import { createServer } from 'node:http';
import { answerFrom } from '../../dist/bench/energy-charts.js';
import { dayAheadAnswer, isDayAhead } from './feeds/day-ahead.js';
import { eiaFile } from './feeds/eia.js';
import { energyChartsAnswer } from './feeds/energy-charts.js';
import { nesoRange } from './feeds/neso.js';

const DELAY_MS = 2 * 3_600_000;

function answerTo(url, settings) {
  if (isDayAhead(url.pathname)) return dayAheadAnswer(url, settings);
  if (settings.tables) return answerFrom((key) => settings.tables.get(key), url, settings.newest);
  if (/^\/(public_power|cbpf)$/.test(url.pathname)) return energyChartsAnswer(url, settings);
  if (/^\/(intensity|generation)\b/.test(url.pathname)) return nesoRange(url.pathname, settings);
  return eiaFile(url.pathname.slice(1), settings) ?? { status: 404, type: 'text/plain', body: 'Not Found' };
}

/**
 * Stands in for Energy-Charts, NESO and EIA on one loopback port, with invented figures.
 *
 * These options are also properties of the server, which a test may change between requests:
 * - `recordings`: replay the answers in GRIDLAKE_TEST_DATA, and invent nothing.
 * - `tables`: answer for Energy-Charts from these, as bench/energy-charts.ts makes them.
 * - `now`: epoch milliseconds. The figures end two hours before it, and those of the day ahead as published by then.
 * - `authorities`: the codes in EIA's files. The default is the largest ones.
 * - `megawatts({ zone, series, time, value })`: another value for a series of any of them.
 *   Null is a blank, and undefined keeps the value. The day ahead has `price`, by bidding zone, `solar`,
 *   `wind_onshore` and `wind_offshore`.
 * - `operators`: answer for the day ahead with the real years in GRIDLAKE_TEST_DATA, 2022 to 2024.
 * - `lacksDayAhead`: invent nothing for the day ahead, so that a followed zone makes no version for it.
 * - `licence`: what every answer with prices states, in place of its bidding zone's own.
 * - `omits`: the series that Energy-Charts leaves out.
 * - `intercept(request, response)`: returns true if it has taken the request.
 */
export async function feedServer(options = {}) {
  const http = createServer((request, response) => {
    server.requests.push({ url: request.url, headers: request.headers });
    if (server.intercept?.(request, response)) return;
    const settings = { ...server, newest: (server.now ?? Date.now()) - DELAY_MS };
    const { status = 200, type, body, modified } = answerTo(new URL(request.url, server.url), settings);
    const headers = { 'content-type': type ?? 'application/json' };
    if (modified) headers['last-modified'] = new Date(modified).toUTCString();
    if (modified && request.headers['if-modified-since'] === headers['last-modified']) {
      return response.writeHead(304, headers).end();
    }
    const text = typeof body === 'string' ? body : JSON.stringify(body);
    response.writeHead(status, { ...headers, 'content-length': Buffer.byteLength(text) }).end(text);
  });
  await new Promise((listening) => http.listen(options.port ?? 0, options.host ?? '127.0.0.1', listening));
  const server = {
    ...options,
    url: `http://127.0.0.1:${http.address().port}`,
    requests: [],
    /** The addresses that were asked for the zones' own figures and their neighbours'. */
    gridUrls: () => server.requests.map(({ url }) => url).filter((url) => !isDayAhead(url.split('?')[0])),
    close: () => new Promise((closed) => http.close(closed).closeAllConnections()),
  };
  return server;
}
