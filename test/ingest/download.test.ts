import { once } from 'node:events';
import { createServer } from 'node:http';
import { afterEach, beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { defaultSources } from '../../dist/services/ingest/default-sources.js';
import { DownloadError } from '../../dist/services/storage/download/failure.js';
import { LIMITS } from '../../dist/services/base/limits.js';
import { textIn } from '../support/folders.ts';
import { CLEAN, CLEAN_ROWS, hour, hourly, plant, plants, zip } from './inputs.js';
import { fileWith, TestLake } from './lake.js';

beforeEach(() => {
  for (const name of ['http_proxy', 'https_proxy', 'no_proxy']) {
    vi.stubEnv(name, undefined);
    vi.stubEnv(name.toUpperCase(), undefined);
  }
});
afterEach(() => vi.unstubAllEnvs());

/** A loopback server. `answer` also gets the number of the request, from 1. */
async function serve(answer) {
  const requests = [];
  const server = createServer((request, response) => answer(response, requests.push(request), request));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const close = () => {
    server.close();
    server.closeAllConnections();
  };
  onTestFinished(close);
  return { url: `http://127.0.0.1:${server.address().port}`, requests, server, close };
}

async function failureOf(sources) {
  const error = await new TestLake().refusal(sources);
  expect(error).toBeInstanceOf(DownloadError);
  return error.message;
}

async function rowsFrom(url) {
  const lake = new TestLake();
  await lake.ingest(url);
  return lake.rows();
}

const cutShort = (response, headers = {}) =>
  response.writeHead(200, headers).write(hourly(hour(5, 120.5)), () => response.destroy());

describe('the default sources', () => {
  test('follow the pattern, or the mirror by file name', () => {
    expect(defaultSources({})).toHaveLength(9);
    const config = {
      zones: ['DE'],
      years: [2020],
      urlPattern: 'http://a.test/{year}/{zone}.csv',
      plantsUrl: 'http://a.test/p.zip?x',
    };
    expect(defaultSources(config)).toEqual(['http://a.test/2020/DE.csv', 'http://a.test/p.zip?x']);
    expect(defaultSources({ ...config, mirror: 'http://b.test/m/?key=1' })).toEqual([
      'http://b.test/m/DE.csv?key=1',
      'http://b.test/m/p.zip?key=1',
    ]);
    expect(() => defaultSources({ urlPattern: 'http://a.test/{zone}.csv' })).toThrow('no {year}');
  });

  test('are fetched four at a time', async () => {
    const waiting = [];
    let most = 0;
    const { url } = await serve((response, count, request) => {
      const [, zone, year] = /(\w\w)_(\d{4})_hourly/.exec(request.url) ?? [];
      const body = zone
        ? hourly(hour(`${year}-06-01 12:00`, 1, { zone }))
        : zip({ 'p.csv': plants(plant('A')) });
      most = Math.max(
        most,
        waiting.push(() => response.end(body)),
      );
      if (count % 4 === 0 || count === 9)
        setTimeout(() => waiting.splice(0).forEach((finish) => finish()), 100);
    });
    expect(await new TestLake().ingest(defaultSources({ mirror: url }))).toMatchObject({
      hoursAdded: 8,
      plants: 1,
    });
    expect(most).toBe(4);
  });
});

describe('recovers from', () => {
  test.each([
    ['a server error', (response) => response.writeHead(502).end()],
    ['a dropped connection', (response) => response.destroy()],
    ['a body cut short', cutShort],
    ['silence', () => {}],
    ['a body that stalls', (response) => response.write('Datetime')],
  ])('%s', async (_, fault) => {
    vi.stubEnv('GRIDLAKE_HTTP_TIMEOUT', '0.5');
    const { url } = await serve((response, count) => (count === 1 ? fault(response) : response.end(CLEAN)));
    expect(await rowsFrom(url)).toEqual(CLEAN_ROWS);
  });

  test('being told to wait', async () => {
    let open = Infinity;
    const { url, requests } = await serve((response) => {
      open = Math.min(open, Date.now() + 950);
      return Date.now() < open ? response.writeHead(429, { 'retry-after': '1' }).end() : response.end(CLEAN);
    });
    expect(await rowsFrom(url)).toEqual(CLEAN_ROWS);
    expect(requests).toHaveLength(2);
  });
});

describe('gives up on', () => {
  const status =
    (code, headers = {}) =>
    (response) =>
      response.writeHead(code, headers).end();
  test.each([
    ['401', status(401), /401.*account.*browser/s, 1],
    ['403', status(403), /403.*account.*browser/s, 1],
    ['404', status(404), /404 Not Found/, 1],
    ['part of a file', status(206), /206/, 1],
    ['a lasting 503', status(503), /503.*4 tries/, 4],
    [
      'a long Retry-After',
      status(429, { 'retry-after': new Date(Date.now() + 9e6).toUTCString() }),
      /asks to wait/,
      1,
    ],
    ['a redirect loop', status(302, { location: '/again' }), /redirects more than/, 11],
    ['a redirect to a file', status(302, { location: 'file:///data.csv' }), /not valid/, 1],
    ['a login page', (response) => response.end('<html><form>Sign in'), /web page.*sign in.*browser/s, 1],
    ['a body short of its length', (response) => cutShort(response, { 'content-length': 9999 }), /cut/, 4],
    ['a body short of its last chunk', cutShort, /cut/, 4],
    [
      'a body with no stated end',
      (response) => response.socket.end(`HTTP/1.0 200 OK\r\n\r\n${CLEAN}`),
      /where the file ends/,
      1,
    ],
    [
      'a huge file',
      (response) => response.writeHead(200, { 'content-length': 5e9 }).write('x'),
      /larger than the limit/,
      1,
    ],
  ])('%s', async (_, answer, message, tries) => {
    const { url, requests } = await serve(answer);
    expect(await failureOf(`${url}/a.csv`)).toMatch(message);
    expect(requests).toHaveLength(tries);
  });

  test('a host that never answers, or refuses', async () => {
    vi.stubEnv('GRIDLAKE_HTTP_TIMEOUT', '0.1');
    const { url, close } = await serve(() => {});
    expect(await failureOf(url)).toMatch(/did not answer.*2 tries/);
    close();
    vi.stubEnv('GRIDLAKE_HTTP_TIMEOUT', '5');
    expect(await failureOf(url)).toContain('refused the connection');
  });

  test('a body that trickles past the time limit', async () => {
    const { downloadSeconds } = LIMITS;
    onTestFinished(() => void Object.assign(LIMITS, { downloadSeconds }));
    LIMITS.downloadSeconds = 0.5;
    const { url } = await serve((response) => {
      const timer = setInterval(() => response.write('x'), 20);
      response.on('close', () => clearInterval(timer));
    });
    expect(await failureOf(url)).toContain('longer than the limit');
  });

  test('all downloads at the first that fails', async () => {
    vi.stubEnv('GRIDLAKE_HTTP_TIMEOUT', '3600');
    const { url, requests } = await serve(
      (response, _, request) => request.url === '/3.csv' && response.writeHead(404).end(),
    );
    expect(await failureOf([1, 2, 3, 4, 5, 6].map((name) => `${url}/${name}.csv`))).toContain('/3.csv: ');
    expect(requests.length).toBeLessThanOrEqual(4);
  });

  test('only the failed download, when bad files are skipped', async () => {
    const { url } = await serve(status(404));
    const summary = await new TestLake().ingest([`${url}/a.csv`, fileWith(CLEAN)], { skipBad: true });
    expect(summary).toMatchObject({ hoursAdded: 2, refused: [{ file: `${url}/a.csv` }] });
  });
});

test.each([
  ['etag', 'if-none-match', ['"a"', '"b"']],
  ['last-modified', 'if-modified-since', ['Mon, 01 May 2023 00:00:00 GMT', 'Tue, 02 May 2023 00:00:00 GMT']],
])('fetches again only what has changed, by %s', async (validator, condition, values) => {
  let [version, sent] = [0, 0];
  const { url } = await serve((response, _, request) => {
    if (request.headers[condition] === values[version]) return response.writeHead(304).end();
    sent++;
    response.setHeader(validator, values[version]).end(hourly(hour(5, 10 + version)));
  });
  const lake = new TestLake();
  await lake.ingest(url);
  expect([await lake.ingest(url), sent]).toMatchObject([{ filesUnchanged: 1 }, 1]);
  version = 1;
  expect([await lake.ingest(url), sent]).toMatchObject([{ hoursRevised: 1 }, 2]);
  expect((await lake.refusal([url, fileWith(hourly(hour(5, 99)))])).message).toContain('disagrees');
});

test('sends secrets to their host, and to no other, no message and no manifest', async () => {
  const store = await serve((response, _, request) =>
    request.url === '/good.csv' ? response.end(CLEAN) : response.writeHead(404).end(),
  );
  const portal = await serve((response, _, request) =>
    response.writeHead(307, { location: store.url + request.url.split('?')[0] }).end(),
  );
  const address = (path) =>
    `${portal.url.replace('//', '//user:p%40ssw0rd@')}${path}?zone=PT&token=t0ken#fr4g`;
  const lake = new TestLake();
  await lake.ingest(address('/good.csv'));
  expect(portal.requests[0].url).toBe('/good.csv?zone=PT&token=t0ken');
  expect(portal.requests[0].headers.authorization).toBe(`Basic ${btoa('user:p@ssw0rd')}`);
  expect(store.requests[0].headers.authorization).toBeUndefined();
  const shown = [JSON.stringify(await lake.manifest()), await failureOf(address('/bad'))];
  for (const invalid of [address('/').replace('127', '['), address('/').replace('http', 'ftp')])
    shown.push((await lake.refusal(invalid)).message);
  expect(shown[0]).toContain('/good.csv?zone=PT');
  expect(shown.join()).not.toMatch(/ssw0rd|t0ken|fr4g/);
});

describe('the proxy variables', () => {
  test('route a download, unless NO_PROXY names its host', async () => {
    const [proxy, origin] = [
      await serve((response) => response.end(CLEAN)),
      await serve((response) => response.writeHead(404).end()),
    ];
    vi.stubEnv('HTTP_PROXY', new URL(proxy.url).host);
    expect(await rowsFrom(`${origin.url}/a.csv`)).toEqual(CLEAN_ROWS);
    expect(proxy.requests[0].url).toBe(`${origin.url}/a.csv`);
    vi.stubEnv('NO_PROXY', '127.0.0.1');
    expect(await failureOf(`${origin.url}/a.csv`)).toContain('404');
    vi.stubEnv('HTTP_PROXY', 'http://[');
    expect(await failureOf(origin.url)).toContain('HTTP_PROXY is not a valid URL');
  });

  test.each([
    ['refuses', (socket) => socket.end('HTTP/1.1 403 Forbidden\r\n\r\n'), '5', /proxy answered 403/],
    ['never opens', () => {}, '0.1', /did not answer/],
  ])('fail clearly when the proxy %s a tunnel', async (_, answer, seconds, message) => {
    const proxy = await serve(() => {});
    proxy.server.on('connect', (_, socket) => answer(socket.on('error', () => {})));
    vi.stubEnv('HTTPS_PROXY', proxy.url);
    vi.stubEnv('GRIDLAKE_HTTP_TIMEOUT', seconds);
    expect(await failureOf(proxy.url.replace('http', 'https'))).toMatch(message);
  });
});

test("keeps only the host and the file's name of a share link, and still tells links apart", async () => {
  // A zip holds the time at which it was made.
  const zips = Object.fromEntries(
    ['PT', 'ES'].map((zone) => [zone, zip({ 'in.csv': hourly(hour(5, 1, { zone })) })]),
  );
  const { url } = await serve((response, _, { url }) => {
    const zone = /SECRET-(PT|ES)/.exec(url)?.[1];
    return zone ? response.end(zips[zone]) : response.writeHead(404).end();
  });
  const lake = new TestLake();
  const links = [`${url}/s/SECRET-PT/data.zip`, `${url}/s/SECRET-ES/data.zip`, `${url}/u/s!SECRET-PT`];
  expect(await lake.ingest(links)).toMatchObject({ filesRead: 3, hoursAdded: 2 });
  expect(await lake.ingest(links)).toMatchObject({ filesRead: 0, filesUnchanged: 3 });
  expect((await lake.manifest()).sources.map(({ origin }) => origin.replace(/hidden-\w{8}/, '#'))).toEqual([
    `${url}/…/data.zip?#!in.csv`,
    `${url}/…/data.zip?#!in.csv`,
    `${url}/…?#!in.csv`,
  ]);
  expect(textIn(lake.folder) + (await failureOf(`${url}/s/SECRET/data.zip`))).not.toContain('SECRET');
});
