import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { history, query, restore, run, status } from '../../../dist/services/index.js';
import { answering } from '../fetching.ts';
import { inventedMix } from '../../support/feeds/invented.ts';
import { DAY, following, HOUR, setting, within } from './following.ts';

const NOW = '2025-06-01T10:20Z';
const ITALY = 'production:IT:2025-05-01..';

function truth(time) {
  const mix = inventedMix('IT', Number(time));
  const emissions = 1015 * mix.coal + 400 * mix.gas + 905 * mix.oil + 575 * mix.other;
  return emissions / Object.values(mix).reduce((sum, mw) => sum + mw);
}

/** How many hours are blank. All the others must be right. */
async function blanksIn(rows) {
  const hours = await rows;
  const isWrong = (hour) =>
    hour.carbon_intensity !== null && Math.abs(hour.carbon_intensity - truth(hour.datetime)) > 1e-9;
  expect(hours.filter(isWrong)).toEqual([]);
  return hours.filter((hour) => hour.carbon_intensity === null && hour.cfe === null).length;
}

test.each([null, 0])(
  'coal that is %s for 12 days is blank in a lake that follows the feed',
  async (value) => {
    const megawatts = setting('Fossil hard coal', value, within('2025-06-02', '2025-06-14'));
    const { fetch, wait, rows, said } = await following(NOW, { megawatts });
    await fetch([ITALY]);
    for (let day = 0; day < 16; day += 2) {
      wait(2 * DAY);
      await fetch();
      await blanksIn(rows());
    }
    expect(await blanksIn(rows())).toBe(12 * 24);
    expect(said()).toContain(`left blank, as "Fossil hard coal" is ${value}`);
  },
);

test('a series that an answer omits keeps its values, and is null for new hours', async () => {
  const { fetch, wait, rows, said, server } = await following(NOW);
  await fetch([ITALY]);
  const before = await rows();
  wait(3 * DAY);
  server.omits = ['Fossil gas'];
  expect(await fetch()).toMatchObject({ hoursAdded: 72, hoursRevised: 0 });
  expect((await rows()).slice(0, before.length)).toEqual(before);
  expect(await blanksIn(rows())).toBe(72);
  expect(said()).toContain('"Fossil gas" is null');
});

test('a null withdraws a value, with its fuels, and a value can come back', async () => {
  const { fetch, rows, server } = await following(NOW);
  await fetch([ITALY]);
  const whole = await rows('generation');
  for (const value of [0, null]) {
    server.megawatts = setting('Fossil gas', value, within('2025-05-30T06:00Z', '2025-05-30T12:00Z'));
    await fetch();
    expect([await blanksIn(rows()), (await rows('generation')).length]).toEqual([6, whole.length - 60]);
  }
  server.megawatts = undefined;
  expect((await fetch()).hoursRevised).toBe(6);
  expect(await rows('generation')).toEqual(whole);
});

test('a plant that was idle for some days has not ended, while others show its hole', async () => {
  const isIdle = (time) => within('2025-05-20', NOW)(time) && !within('2025-05-26', '2025-05-27')(time);
  function megawatts({ series, time, value }) {
    if (series === 'Fossil hard coal' && time >= Date.parse('2025-05-20')) return null;
    return series === 'Load' && isIdle(time) ? value - inventedMix('IT', time).coal : undefined;
  }
  const { fetch, rows } = await following(NOW, { megawatts });
  await fetch([ITALY]);
  const running = (await rows()).filter(({ datetime }) => !isIdle(Number(datetime)));
  expect(await blanksIn(running)).toBe(24);
});

test('a false 0 shows by the step in the hole, though the totals are noisy', async () => {
  const isLost = within('2025-05-20T06:00Z', '2025-05-20T12:00Z');
  const megawatts = ({ series, time, value }) =>
    series === 'Load'
      ? value + 2500 * Math.sin(time / DAY)
      : series === 'Fossil hard coal' && isLost(time)
        ? 0
        : undefined;
  const { fetch, rows } = await following(NOW, { megawatts });
  await fetch([ITALY]);
  expect(await blanksIn(rows())).toBe(6);
});

test.each([null, 0])('gas that is %s from soon after dusk blanks no hour before it', async (value) => {
  const isLost = within('2025-05-20T19:00Z', '2025-05-21T05:00Z');
  function megawatts({ series, time, value: mw }) {
    if (series === 'Fossil gas' && isLost(time)) return value;
    // Solar goes from much to nothing, as it does far south.
    return series === 'Solar' && mw < 1 ? 0 : undefined;
  }
  const { fetch, rows } = await following(NOW, { megawatts });
  await fetch([ITALY]);
  expect(await blanksIn(rows())).toBe(10);
});

test('a zone that is always short has true zeros, and false ones where the hole grows', async () => {
  const [isOff, isLost] = [within('2025-05-10', '2025-05-12'), within('2025-05-20', '2025-05-21')];
  function megawatts({ series, time, value }) {
    if (series === 'Load') return value * 1.25;
    if (series === 'Fossil gas' && (isOff(time) || isLost(time))) return 0;
    if (series === 'Cross border electricity trading' && isOff(time))
      return value + inventedMix('IT', time).gas;
    return series === 'Wind offshore' && isOff(time) ? null : undefined;
  }
  const { fetch, rows } = await following(NOW, { megawatts });
  await fetch([ITALY]);
  const blanks = (await rows())
    .filter((hour) => hour.carbon_intensity === null)
    .map((hour) => Number(hour.datetime));
  expect([blanks.length, blanks.every(isLost)]).toEqual([24, true]);
});

test.each([
  ['an empty 404, by the next command', '', 0, {}],
  ['an empty 404 under a schedule, after a week', '', 7 * DAY, { scheduled: true }],
  ['a year without content, after a week', 'no content available', 7 * DAY, {}],
])('%s, is asked for again', async (_, body, later, options) => {
  const intercept = (request, response) =>
    request.url.includes('start=2024-01') && answering(body, 404)(request, response);
  const { fetch, wait, server, lake } = await following(NOW, { intercept });
  const hoursOf2024 = async () => (await query('query1', { lake }))[0].hours;
  await fetch(['production:IT'], options);
  expect(await hoursOf2024()).toBe(1);
  server.intercept = undefined;
  wait(later);
  await fetch([], options);
  expect(await hoursOf2024()).toBe(8784);
});

test.each([
  ['null', {}, null],
  ['null, under a schedule', { scheduled: true }, null],
  ['0', {}, 0],
  ['null in its gas', {}, null, 'Fossil gas'],
])('a recheck that is all %s changes nothing, and is asked again soon', async (_, options, value, only) => {
  const { fetch, wait, server, rows, said } = await following(NOW);
  await fetch([ITALY]);
  const before = await rows();
  wait(7 * DAY);
  server.megawatts = ({ series }) => (!only || series === only ? value : undefined);
  await fetch([], options);
  expect([await rows(), said()]).toEqual([before, expect.stringContaining('withdraws most values')]);
  server.megawatts = setting('Fossil oil', 121, within('2025-05-02', '2025-05-03'));
  wait(HOUR);
  expect(await fetch([], options)).toMatchObject({ hoursAdded: 7 * 24 + 1, hoursRevised: 24 });
});

test('a withdrawal that the publisher repeats for a week is believed', async () => {
  const { fetch, wait, server, rows } = await following(NOW);
  await fetch([ITALY]);
  server.megawatts = () => null;
  for (const isBelieved of [false, true]) {
    wait(7 * DAY);
    await fetch();
    expect((await rows()).every(({ cfe }) => cfe === null)).toBe(isBelieved);
  }
});

test('old nulls are asked for again, small ones too', async () => {
  const megawatts = setting('Fossil oil', null, within('2025-01-10', '2025-01-11'));
  const { fetch, wait, server, rows } = await following(NOW, { megawatts });
  await fetch(['production:IT:2025..']);
  server.megawatts = undefined;
  wait(7 * DAY);
  expect((await fetch()).hoursRevised).toBe(24);
  expect(await blanksIn(rows())).toBe(0);
});

test.each([
  { unix_seconds: null, production_types: null },
  { unix_seconds: [1735000000], production_types: null },
  { unix_seconds: [1735000000], production_types: [{ name: 'Solar', data: null }] },
])('%j does not stop a backfill', async (answer) => {
  const intercept = (request, response) =>
    request.url.includes('start=2023-12-31') && answering(answer)(request, response);
  const { fetch, rows, said } = await following(NOW, { intercept });
  await fetch(['production:IT:2023-12-30..2025-01-02']);
  expect((await rows()).length).toBe(47 + 49);
  expect(said()).toContain('there is no data for 2023-12-31..2024-12-31');
});

const near = (value) => expect.closeTo(value, 9);

test.each([
  ['SE', 'Others', { carbon_intensity: near(2.9), cfe: near(99.826), renewable: near(9.826) }],
  ['CH', 'Others', { carbon_intensity: near(8.7), cfe: near(98.5), renewable: near(8.5) }],
  ['IT', 'Others', { carbon_intensity: near(57.5), cfe: near(90) }],
  ['NO', 'Hydro Run-of-River', { carbon_intensity_lifecycle: near(2.4 + 4.5) }],
  ['DK', 'Fossil hard coal', { carbon_intensity: near(86.6), carbon_intensity_lifecycle: near(92.6 + 4.5) }],
])('%s has its own figures for a tenth of "%s"', async (zone, name, figures) => {
  const { fetch, rows } = await following(NOW, {
    megawatts: ({ series }) => ({ [name]: 500, Nuclear: 4500 })[series] ?? 0,
  });
  await fetch([`production:${zone}:2025-05-01`]);
  expect((await rows())[0]).toMatchObject(figures);
});

test('a restore takes the series back too, so the next fetch does not bring an old revision again', async () => {
  const { fetch, rows, server, lake, wait } = await following(NOW);
  await fetch([ITALY]);
  const [hours, fuels] = [await rows(), await rows('generation')];
  server.megawatts = setting('Fossil gas', 9000, () => true);
  await fetch(['production:IT:2025-05-03']);
  expect(await rows('generation')).not.toEqual(fuels);
  expect(await rows('generation', { asOf: 1 })).toEqual(fuels);

  await restore(1, { lake });
  expect(await rows('generation')).toEqual(fuels);
  server.megawatts = undefined;
  wait(HOUR);
  expect(await fetch()).toMatchObject({ hoursAdded: 1, hoursRevised: 0 });
  expect((await rows()).slice(0, -1)).toEqual(hours);
});

test('damaged series are refused, and after a repair are fetched again', async () => {
  const { fetch, rows, lake, wait } = await following(NOW);
  await fetch([ITALY]);
  const before = await rows();
  rmSync(join(lake, 'series/parquet/energy-charts-IT.parquet'));
  wait(HOUR);
  await expect(fetch()).rejects.toThrow(/damaged[^]*--repair/);
  expect((await status({ lake, repair: true })).damaged).toEqual([]);
  expect(await rows()).toEqual(before);
  await fetch();
  expect([await blanksIn(rows()), (await rows()).length]).toEqual([0, before.length + 1]);
});

test('with other factors, zones are derived again with no request, as a version with a notice', async () => {
  const { fetch, rows, lake, folder, server, reporter, said } = await following(NOW);
  const { europeanFactors } = await import('../../../dist/services/feeds/method/factors.js');
  const { gas } = europeanFactors('IT');
  // The lake is made as a release with another factor would have made it.
  gas[0] = 500;
  await fetch([ITALY]).finally(() => (gas[0] = 400));
  const manifest = join(lake, 'manifest.json');
  writeFileSync(
    manifest,
    readFileSync(manifest, 'utf8').replace(/"derivedBy":"3-\w+"/, '"derivedBy":"3-other"'),
  );
  const old = await rows();

  server.requests.length = 0;
  await run({ lake, ingest: false, out: join(folder, 'out'), reporter });
  expect([server.requests, await blanksIn(rows())]).toEqual([[], 0]);
  expect(said()).toMatch(/Derived IT again .* by method 3: [\d,]+ hours revised, as version 2/);
  expect((await history({ lake }))[1]).toMatchObject({
    sources: 'production:IT by method 3',
    hours_revised: old.length,
  });
  expect(await rows('electricity', { asOf: 1 })).toEqual(old);
  expect((await status({ lake })).zones[0].basis).toContain('(method 3)');
});

test('a change to the factors comes with a new number for the method', async () => {
  expect((await import('../../../dist/services/feeds/method/recipes.js')).METHOD_STAMP).toBe('3-78bfc16d');
});
