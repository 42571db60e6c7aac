import fc from 'fast-check';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { status } from '../../../dist/services/index.js';
import { answering } from '../fetching.ts';
import { MODULAR_MAIN, start } from '../../support/gridlake.ts';
import { KILLED } from '../../support/systems.ts';
import { DAY, following, HOUR } from './following.ts';

const START = Date.parse('2025-12-27T10:20Z');
const FROM = '2025-12-15';
const PRELOADS = ['../../support/clock.js', '../../lake/fault.js'].flatMap((path) => [
  '--import',
  new URL(path, import.meta.url).href,
]);

const PUBLISHERS = [
  {
    sources: ['production:IT', 'production:DE'],
    series: ['Fossil gas', 'Fossil hard coal', 'Solar', 'Waste', 'Load'],
  },
  {
    sources: ['consumption:IT', 'consumption:CH', 'production:AT'],
    series: ['Fossil gas', 'Nuclear', 'Austria', 'Switzerland'],
  },
  { sources: ['neso:GB'], series: ['actual', 'gas', 'imports'] },
  { sources: ['eia:US', 'eia:US-TEX-ERCO'], series: ['Natural Gas', 'Coal', 'Geothermal'] },
];

/** What the publisher does before each fetch, and what goes wrong in it. Italy's step changes at the new year. */
const eventsOf = (series) =>
  fc.array(
    fc.record({
      hoursLater: fc.integer({ min: 1, max: 120 }),
      change: fc.record({
        series: fc.constantFrom(...series),
        factor: fc.constantFrom(null, null, 0, 0.8, 1.1, 1000),
        isAbroad: fc.boolean(),
        hoursAgo: fc.integer({ min: 0, max: 300 }),
        hours: fc.integer({ min: 1, max: 200 }),
      }),
      takesBack: fc.boolean(),
      trouble: fc.constantFrom('none', 'none', 'omits', 'down', 'empty', 'kill', 'kill'),
      killStep: fc.integer({ min: 1, max: 60 }),
      scheduled: fc.boolean(),
    }),
    { minLength: 8, maxLength: 8 },
  );

const CASES = PUBLISHERS.flatMap((publisher) =>
  fc
    .sample(eventsOf(publisher.series), { seed: 21, numRuns: 2 })
    .map((events, run) => ({ ...publisher, events, run })),
);

test.each(CASES)(
  'a lake that followed $sources equals a fresh one (run $run)',
  { tags: ['faults'] },
  async ({ sources, events }) => {
    const changes = [];
    const megawatts = ({ zone, series, time, value }) => {
      const change = changes.findLast(
        (each) =>
          each.series === series &&
          !(each.isAbroad && ['IT', 'ERCO'].includes(zone)) &&
          time >= each.from &&
          time < each.until,
      );
      return change && (change.factor === null || value === null ? null : value * change.factor);
    };
    const { fetch, wait, rows, server, lake, folder } = await following(START, {
      megawatts,
      authorities: ['ERCO', 'PJM'],
    });
    const named = sources.map((source) => `${source}:${FROM}..`);
    await fetch(named);
    for (const { hoursLater, change, takesBack, trouble, killStep, scheduled } of events) {
      wait(hoursLater * HOUR);
      if (takesBack) changes.shift();
      const from = Date.now() - change.hoursAgo * HOUR;
      changes.push({ ...change, from, until: from + change.hours * HOUR });
      server.omits = trouble === 'omits' ? [change.series] : [];
      server.intercept = { down: answering('', 403), empty: answering('', 404) }[trouble];
      if (trouble === 'kill') {
        const env = {
          GRIDLAKE_LAKE: lake,
          GRIDLAKE_MIRROR: server.url,
          TEST_NOW: Date.now(),
          FAULT: 'SIGKILL',
          FAULT_STEP: killStep,
        };
        const { code, signal } = await start(process.execPath, [...PRELOADS, MODULAR_MAIN, 'ingest'], { env })
          .ended;
        expect([0, KILLED]).toContain(signal ?? code);
      } else await fetch([], { scheduled }).catch((error) => expect(error.message).toMatch(/40[34]/));
    }

    // After a week, a plain command asks for all that can have changed.
    Object.assign(server, { omits: [], intercept: undefined, now: (wait(7 * DAY), Date.now()) });
    await fetch();
    const fresh = { lake: join(folder, 'fresh') };
    await fetch(named, fresh);
    for (const table of [
      'electricity',
      'generation',
      ...(sources[0].startsWith('consumption') ? ['supply'] : []),
    ]) {
      const expected = await rows(table, fresh);
      expect(expected.length).toBeGreaterThan(500);
      expect(await rows(table)).toEqual(expected);
    }
    expect((await status({ lake, verify: true })).damaged).toEqual([]);
  },
);
