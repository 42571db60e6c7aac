import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { drop } from '../../dist/services/index.js';
import { AnswerCache } from '../../dist/services/server/answer-cache.js';
import { button, describeInBrowser, openAddress, settled } from '../support/browser.ts';
import { feedServer } from '../support/feed-servers.ts';
import { tempFolder } from '../support/folders.ts';
import { HOUR, START } from '../support/grids.ts';
import { CODE_AFTER_SIGTERM } from '../support/systems.ts';
import { expectOneVersionAnAnswer } from './commits.ts';
import { fillLake, GRID, ingestRows, NOW, rowsOf, startServer, timeOf } from './served.ts';

const eventually = (check) => vi.waitFor(check, { timeout: 90_000, interval: 200 });

test('while hours, a restore and a prune go on, no request fails and none mixes two versions', () =>
  expectOneVersionAnAnswer(join(tempFolder(), 'lake')));

test('an earlier answer stands in only while the next is made, and for two seconds at most', async () => {
  vi.useFakeTimers({ toFake: ['performance'] });
  onTestFinished(() => vi.useRealTimers());
  const cache = new AnswerCache();
  let finish;
  const slowly = vi.fn(() => new Promise((resolve) => (finish = resolve)));
  expect(await cache.get('zone', 'a', async () => 'first')).toBe('first');
  vi.advanceTimersByTime(1999);
  expect(await cache.get('zone', 'b', slowly)).toBe('first');
  vi.advanceTimersByTime(1);
  const waiting = cache.get('zone', 'b', slowly);
  finish('second');
  expect([await waiting, slowly.mock.calls.length]).toEqual(['second', 1]);
  vi.advanceTimersByTime(2000);
  await expect(cache.get('zone', 'c', () => Promise.reject(new Error('down')))).rejects.toThrow('down');
  expect(await cache.get('zone', 'c', async () => 'third')).toBe('third');
});

test('latest follows the clock into the next hour, and a dropped zone goes', async () => {
  const folder = tempFolder();
  await fillLake(join(folder, 'lake'));
  const server = await startServer(folder, [], { now: START + (NOW + 1) * HOUR - 6000 });
  const latest = () => server.get('/v3/carbon-intensity/latest?zone=DE');
  await eventually(async () => expect((await latest()).body.datetime).toBe(timeOf(NOW + 1)));
  await drop('DE', { lake: join(folder, 'lake') });
  await eventually(async () => expect((await latest()).status).toBe(404));
});

test('with --cron and a feed it is a whole installation', async () => {
  const now = Date.UTC(2025, 1, 10, 12, 20);
  const feeds = await feedServer({ now });
  onTestFinished(feeds.close);
  const args = ['production:SE:2025-01-01..', '--cron', '0 0 1 1 *', '--lake', 'named'];
  const clock = { now, NODE_OPTIONS: `--import ${new URL('../support/clock.js', import.meta.url)}` };
  const server = await startServer(tempFolder(), args, { ...clock, GRIDLAKE_MIRROR: feeds.url });
  await eventually(async () =>
    expect((await server.get('/metrics')).body).toMatch(/^gridlake_last_run_success 1$/m),
  );
  // A new version may take a few seconds longer to show than the run's record.
  await eventually(async () =>
    expect((await server.get('/v3/carbon-intensity/latest?zone=SE')).body).toMatchObject({
      datetime: '2025-02-10T12:00:00.000Z',
      flowTraced: false,
      credit: expect.stringMatching(/^Energy-Charts.info/),
    }),
  );
  // The command's warning names the lake.
  expect((await server.get('/api/when?zone=SE')).body.warnings).toContainEqual(
    expect.stringMatching(/consumption:SE --replace$/),
  );
  expect((await server.stop()).code).toBe(CODE_AFTER_SIGTERM);
});

test('with --cron and no source, a new lake starts on the open feeds', async () => {
  const feeds = await feedServer({ intercept: (_, response) => response.writeHead(400).end() });
  onTestFinished(feeds.close);
  const server = await startServer(tempFolder(), ['--cron', '0 0 1 1 *'], { GRIDLAKE_MIRROR: feeds.url });
  const failure = await eventually(() => server.log().find(({ event }) => event === 'run_failed').error);
  expect(failure).toMatch(/^the open feeds failed: /);
  expect(feeds.requests[0].url).toMatch(/^\/public_power\?country=(it|se)&/);
  const { status, headers } = await server.get('/');
  expect([status, headers.get('refresh')]).toEqual([503, '3']);
  await server.stop();
});

describeInBrowser('the served page', () => {
  test('says that the lake is empty, and becomes the report by itself', async () => {
    const folder = tempFolder();
    const server = await startServer(folder);
    const { page, problems } = await openAddress(server.url, { time: START + NOW * HOUR });
    await page.getByRole('heading', { name: 'No data yet' }).waitFor();
    await fillLake(join(folder, 'lake'));
    await page.getByRole('heading', { name: 'My zones' }).waitFor();
    await settled(page);
    expect(new Set(problems.splice(0))).toEqual(new Set([expect.stringContaining('status of 503')]));
    await page.close();
    await server.stop();
  });

  test("takes a new hour by itself, keeps the reader's view, and says when the server is gone", async () => {
    const folder = tempFolder();
    await fillLake(join(folder, 'lake'));
    const server = await startServer(folder, [], { GRIDLAKE_TOKEN: 'secret' });
    const { page, problems } = await openAddress(`${server.url}/#view=zone&zone=DE`, {
      time: START + NOW * HOUR,
      httpCredentials: { username: '', password: 'secret' },
    });
    const hoursShown = async () =>
      Number(/([\d,]+) hourly/.exec(await page.locator('header .lead').innerText())[1].replace(',', ''));
    const before = await hoursShown();
    await button(page.locator('#zone'), 'Table').click();
    const lastRow = () =>
      page
        .locator('#zone tbody tr', { hasText: timeOf(NOW - 2).replace('.000', '') })
        .locator('td')
        .nth(2);
    expect(await lastRow().textContent()).toBe('–');
    await ingestRows(join(folder, 'lake'), rowsOf('DE', [NOW - 2]));
    await eventually(async () => expect(await hoursShown()).toBe(before + 1));
    // A reload would have folded the table.
    await eventually(async () => expect(Number(await lastRow().textContent())).toBeCloseTo(GRID[NOW - 2], 0));
    expect(problems).toEqual([]);
    await server.stop();
    await page.evaluate('scrollTo(0, 9999)');
    const { y } = await page.getByText('may be out of date').boundingBox();
    expect([y > 0 && y < 900, (await page.evaluate('scrollY')) > 0]).toEqual([true, true]);
    await page.close();
    problems.length = 0;
  });
});
