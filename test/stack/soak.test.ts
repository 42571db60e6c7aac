import { renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { query, status } from '../../dist/services/index.js';
import { serverNamed } from '../../dist/stack/servers.js';
import { DAY, following } from '../feeds/following/following.ts';
import { gridlake, succeeds } from '../support/gridlake.ts';
import { expectSameRows } from '../support/rows.ts';
import { startScheduler } from '../support/scheduler.ts';
import { tcpProxy } from '../support/tcp-proxy.ts';
import { newDatabase } from './stack.ts';

const START = Date.parse('2025-01-10T10:20Z');
const PUBLISHERS = {
  'production:DE': { zone: 'DE', path: /public_power/, hangs: 2, silent: [8, 10, 12] },
  'neso:GB': { zone: 'GB', path: /intensity|generation/, hangs: 6, silent: [16, 18] },
  'eia:US-TEX-ERCO': { zone: 'US-TEX-ERCO', path: /EIA930/, hangs: 14, silent: [20, 22, 24] },
};
const [MONGO_STALLS, REVISED] = [4, 26];

const SLOW_JOB = `export default { name: 'slow', columns: { before: 'int', after: 'int' }, async dataframe(lake) {
  const before = await lake.electricity().count();
  await new Promise((done) => setTimeout(done, 4000));
  return [{ before, after: await lake.electricity().count() }];
} };`;

test(
  'a month of outages ends with the figures of a fresh lake, and each is in the log',
  { timeout: 900_000 },
  async () => {
    let day = 0;
    const { folder, lake, server, fetch, rows, wait } = await following(START, {
      authorities: ['ERCO'],
      now: START,
    });
    const clock = join(folder, 'clock');
    function begin(next) {
      wait((next - day) * DAY);
      day = next;
      server.now = START + day * DAY;
      writeFileSync(`${clock}.new`, String(server.now));
      renameSync(`${clock}.new`, clock);
    }
    server.intercept = ({ url }) =>
      Object.values(PUBLISHERS).some(({ path, hangs }) => hangs === day && path.test(url));
    server.megawatts = ({ zone, series, time, value }) => {
      const { silent } = Object.values(PUBLISHERS).find((each) => each.zone.endsWith(zone));
      if (silent.includes(day) && time > START + (silent[0] - 2) * DAY) return null;
      return day >= REVISED && /gas|actual/i.test(series) && value !== null ? value + 1 : undefined;
    };
    const { uri, database } = await newDatabase();
    const port = await tcpProxy(serverNamed('mongod').port, (bytes) =>
      day === MONGO_STALLS && bytes.includes('update') ? 'swallow' : undefined,
    );
    const mongo = `${uri.replace(/:\d+\//, `:${port}/`)}&socketTimeoutMS=3000`;
    const sources = Object.keys(PUBLISHERS).map((source) => `${source}:2025-01-05..`);

    begin(0);
    const { log, events, stop } = startScheduler(
      folder,
      [...sources, '--cron', '* * * * * *', '--mongo', mongo],
      {
        GRIDLAKE_MIRROR: server.url,
        GRIDLAKE_HTTP_TIMEOUT: '2',
        TEST_NOW_FILE: clock,
        NODE_OPTIONS: `--import=${new URL('../support/clock.js', import.meta.url).href}`,
      },
    );
    writeFileSync(join(folder, 'slow.ts'), SLOW_JOB);
    const logged = new Map();
    const reads = [];
    for (let next = 0; next <= 34; next += 2) {
      begin(next);
      if (day % 10 === 2) reads.push(succeeds(gridlake(folder, ['query', './slow.ts', '--output', 'json'])));
      // The run under way began the day before.
      const from = log().length;
      const today = () =>
        log()
          .slice(from)
          .filter((_, at, all) => all.slice(0, at).some(({ event }) => event === 'run_started'));
      await vi.waitFor(() => expect(today().some(({ event }) => /^run_f/.test(event))).toBe(true), {
        timeout: 120_000,
        interval: 200,
      });
      logged.set(day, today());
    }
    await stop();

    const found = (when, fields) => expect(logged.get(when)).toContainEqual(expect.objectContaining(fields));
    for (const [source, { zone, hangs, silent }] of Object.entries(PUBLISHERS)) {
      found(hangs, { event: 'source_failed', source });
      found(silent.at(-1), { event: 'feed_late', zone, level: 'warn' });
    }
    found(MONGO_STALLS, { event: 'run_failed', error: expect.stringContaining('MongoDB') });
    expect(events('run_failed').filter(({ error }) => !/MongoDB|cut off/.test(error))).toEqual([]);
    for (const { stdout } of await Promise.all(reads)) {
      const [{ before, after }] = JSON.parse(stdout);
      expect([before > 0, after]).toEqual([true, before]);
    }

    const fresh = { lake: join(folder, 'fresh') };
    await fetch(sources, fresh);
    for (const table of ['electricity', 'generation'])
      expect(await rows(table)).toEqual(await rows(table, fresh));
    const published = await database
      .collection('query1_yearly')
      .find()
      .project({ _id: 0, date: 0 })
      .toArray();
    expectSameRows(published, await query('query1', fresh));
    expect((await status({ lake, verify: true })).damaged).toEqual([]);
  },
);
