import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { history, query, restore, status } from '../../../dist/services/index.js';
import { shellWord } from '../../../dist/services/base/words.js';
import { answering } from '../fetching.ts';
import { DAY, following, HOUR, within } from '../following/following.ts';
import { twoHours } from '../../support/inputs.ts';
import { expectSameRows, VARIANTS } from '../../support/rows.ts';

const NOW = '2025-06-01T10:20Z';
const TIMES = Array.from({ length: 240 }, (_, hour) => Date.parse('2025-03-01') + hour * HOUR);
const RANGE = '2025-03-01..2025-03-10';
const NOON = Date.parse('2025-03-05T12:00Z');

/**
 * Sweden makes 600 MW of hydro and takes 400 from Denmark, which makes 100 of coal and takes 300 from Norway's hydro
 * and 900 from Germany, which is no neighbour here. So Sweden has 100 of coal, at 866 g, in 1,000.
 */
function region(changes = {}) {
  const all = {
    '/public_power se': { 'Hydro Run-of-River': 600, 'Hydro pumped storage': 5000 },
    '/public_power dk': { 'Fossil hard coal': 100 },
    '/public_power no': { 'Hydro Run-of-River': 2000 },
    '/public_power de': { 'Fossil hard coal': 9000 },
    '/cbpf se': { Denmark: 0.4, Norway: -1e-12, Finland: 0.02, sum: 0.37 },
    '/cbpf dk': { Sweden: -0.4, Norway: 0.3, Germany: 0.9 },
    '/cbpf no': { Sweden: 1e-12, Denmark: -0.3 },
  };
  const tableOf = (series) => ({
    times: TIMES,
    series: new Map(
      Object.entries(series).map(([name, mw]) => [
        name,
        TIMES.map((time) => (mw instanceof Function ? mw(time) : mw)),
      ]),
    ),
  });
  return new Map(Object.keys(all).map((key) => [key, tableOf({ ...all[key], ...changes[key] })]));
}
const atNoon = (value, usual) => (time) => (time === NOON ? value : usual);

async function sweden(changes) {
  const project = await following(NOW, { tables: region(changes) });
  await project.fetch([`consumption:SE:${RANGE}`]);
  const hours = await project.rows();
  return { ...project, hours, noon: hours[TIMES.indexOf(NOON)] };
}
const near = (value) => expect.closeTo(value, 6);

test('a zone and its neighbours are solved together, without storage or imports from elsewhere', async () => {
  const { hours, lake, said } = await sweden();
  const figures = {
    zone: 'SE',
    carbon_intensity: near(86.6),
    cfe: near(90),
    renewable: near(90),
    estimated: false,
  };
  expect(hours).toMatchObject(
    TIMES.map(() => ({ ...figures, carbon_intensity_lifecycle: near(92.6 + 6.6 + 7.2) })),
  );
  expect(said()).toMatch(/Imports from FI are left out.*2\.0%/);
  expect((await status({ lake })).zones).toMatchObject([
    { basis: expect.stringMatching(/^consumption[^%]*$/) },
  ]);
  const origins = [
    ['DK', 10, 100],
    ['NO', 30, 0],
    ['SE', 60, 0],
  ];
  const expected = origins.map(([origin, supply_pct, emissions_pct]) => ({
    zone: 'SE',
    year: 2025,
    month: 3,
    origin,
    supply_pct,
    emissions_pct,
  }));
  for (const variant of VARIANTS)
    expectSameRows(await query('imports_by_origin', { lake, ...variant }), expected);
});

test.each([
  ["a neighbour's hour", { '/public_power dk': { 'Fossil hard coal': atNoon(null, 100) } }, 86.6, true],
  ["one side's flow between neighbours", { '/cbpf dk': { Norway: atNoon(null, 0.3) } }, 86.6, false],
  [
    'both sides',
    { '/cbpf dk': { Norway: atNoon(null, 0.3) }, '/cbpf no': { Denmark: atNoon(null, -0.3) } },
    86.6,
    true,
  ],
  ['the flow from a neighbour with no data', { '/cbpf se': { Finland: atNoon(null, 0.02) } }, 86.6, false],
  ['its own generation', { '/public_power se': { 'Hydro Run-of-River': atNoon(null, 600) } }, null, false],
  ['its own flow', { '/cbpf se': { Denmark: atNoon(null, 0.4) } }, 86.6, true],
  [
    'most of its flows, as 0',
    { '/cbpf se': { Denmark: atNoon(0, 0.4), Finland: atNoon(0, 0.02) } },
    86.6,
    true,
  ],
  ['one cable, which is truly 0', { '/cbpf se': { Denmark: atNoon(0, 0.4) } }, 0, false],
])('an hour without %s', async (_, changes, intensity, estimated) => {
  const { noon, hours } = await sweden(changes);
  expect(noon).toMatchObject({ carbon_intensity: intensity && near(intensity), estimated });
  expect(hours.filter((hour) => hour.estimated || hour.cfe === null)).toEqual(
    estimated || intensity === null ? [noon] : [],
  );
});

const since = (day, value, usual) => (time) => (time >= Date.parse(day) ? value : usual);

test.each([
  ['one border, in the newest hours', { Denmark: since('2025-03-10T21:00Z', 0, 0.4) }, 3, 90],
  ['most borders, for all the range', { Denmark: 0, Finland: 0 }, 240, 100],
])('flows of 0 on %s are not taken as true', async (_, flows, count, cfe) => {
  const { hours } = await sweden({ '/cbpf se': flows });
  expect(hours.map((hour) => [hour.cfe, hour.estimated])).toEqual([
    ...Array(240 - count).fill([near(90), false]),
    ...Array(count).fill([near(cfe), true]),
  ]);
});

test('missing flows take those of the days within a week, and else none', async () => {
  const lost = (gw) => since('2025-03-03', null, gw);
  const { hours } = await sweden({
    '/cbpf se': { Denmark: lost(0.4), Norway: lost(-1e-12), Finland: lost(0.02) },
  });
  expect(hours.map((hour) => [hour.carbon_intensity, hour.estimation_method])).toEqual([
    ...Array(2 * 24).fill([near(86.6), null]),
    ...Array(7 * 24).fill([near(86.6), 'the flows of the surrounding days']),
    ...Array(24).fill([0, 'production, for want of flows']),
  ]);
});

test("a flow that the publisher's own trade contradicts counts as missing", async () => {
  const { noon, hours } = await sweden({
    '/public_power se': { 'Hydro pumped storage': 0, Load: 1020, 'Cross border electricity trading': 420 },
    '/cbpf se': { Denmark: atNoon(4, 0.4) },
  });
  expect(noon.carbon_intensity).toEqual(near(86.6));
  expect(hours.filter(({ estimated }) => estimated)).toEqual([noon]);
});

test("Britain's power counts at its yearly mean, and its stub is never asked for", async () => {
  const { noon, server } = await sweden({ '/cbpf se': { 'United Kingdom': 1 } });
  expect(noon).toMatchObject({ carbon_intensity: near((86.6 + 105.7) / 2), estimated: false });
  expect(server.requests.filter(({ url }) => url.includes('country=uk'))).toEqual([]);
});

test('a neighbour that fails counts at its yearly mean, until a later run has it', async () => {
  const { fetch, rows, server, said } = await following(NOW, {
    tables: region(),
    intercept: answering('', 403, '/public_power?country=dk'),
  });
  await fetch([`SE:${RANGE}`]);
  const figures = {
    carbon_intensity: near(0.4 * 91),
    estimated: true,
    estimation_method: "a neighbour's yearly mean",
  };
  expect(await rows()).toMatchObject(TIMES.map(() => figures));
  expect(said()).toMatch(/neighbour DK could not be fetched.*403/);
  server.intercept = undefined;
  await fetch([`SE:${RANGE}`]);
  expect(await rows()).toEqual((await sweden()).hours);
  expect(said()).not.toContain('Check this revision');
});

test.each([400, 422])('a neighbour that gets %i has no data', async (code) => {
  const intercept = answering('no such country', code, '/public_power?country=fi');
  const { fetch, rows } = await following(NOW, { tables: region(), intercept });
  await fetch([`SE:${RANGE}`]);
  expect(await rows()).toEqual((await sweden()).hours);
});

test.each([404, 422])(
  'a zone whose flows get %i stays production, and says so, until they come',
  async (code) => {
    const intercept = answering('no content available', code, '/cbpf');
    const { fetch, rows, server, lake } = await following(NOW, { tables: region(), intercept });
    await fetch([`SE:${RANGE}`]);
    expect(await rows()).toMatchObject(TIMES.map(() => ({ carbon_intensity: 0, estimated: false })));
    expect((await status({ lake })).zones[0].basis).toMatch(/^production, as the publisher has no flows/);
    server.intercept = undefined;
    await fetch([`SE:${RANGE}`]);
    expect(await rows()).toEqual((await sweden()).hours);
  },
);

test("a neighbour's outage is estimated, however long it is and also where it comes as zeros", async () => {
  for (const value of [null, 0]) {
    const isOut = within('2025-01-20', '2025-06-02');
    const megawatts = ({ zone, series, time }) =>
      zone === 'AT' && isOut(time) && !/^(Italy|Germany|Switz)/.test(series) ? value : undefined;
    const { fetch, rows } = await following(NOW, { megawatts });
    await fetch(['consumption:IT:2025-01-01..2025-05-01']);
    expect(
      (await rows()).filter((hour) => hour.cfe === null || hour.estimated !== isOut(Number(hour.datetime))),
    ).toEqual([]);
  }
});

test('a border that has ended on both sides is closed, and an island is its own production', async () => {
  const isClosed = ({ zone, series, time }) =>
    time >= Date.parse('2025-02-01') && ['ITAustria', 'ATItaly'].includes(zone + series);
  const { fetch, rows } = await following(NOW, { megawatts: (cell) => (isClosed(cell) ? null : undefined) });
  await fetch(['consumption:IT:2025-01-01..2025-03-31', 'consumption:CY:2025-01-01']);
  expect((await rows()).filter(({ cfe }) => cfe === null)).toEqual([]);
  await fetch(['production:CY:2025-01-01'], { as: 'CY-P' });
  const figuresOf = async (zone) =>
    (await rows('electricity', { zone })).map((hour) => hour.carbon_intensity);
  expect(await figuresOf('CY')).toEqual((await figuresOf('CY-P')).map(near));
});

test('power passes through a neighbour that generates nothing', async () => {
  const { noon } = await sweden({ '/public_power dk': { 'Fossil hard coal': 0 } });
  expect(noon).toMatchObject({ carbon_intensity_lifecycle: near(0.6 * 11 + 0.4 * 24), estimated: false });
});

test('the basis says when neighbours with no data give over 5%, and an unknown one is named', async () => {
  const { lake, said } = await sweden({ '/cbpf se': { Atlantis: 0.04 } });
  expect((await status({ lake })).zones[0].basis).toContain(
    'Over 5% of its supply comes from neighbours with no data',
  );
  expect(said()).toContain('"Atlantis"');
});

test("neighbours are fetched once for all, and change no zone's figures by being held", async () => {
  const { fetch, rows, server, hours } = await sweden();
  server.requests.length = 0;
  await fetch([`production:DK:${RANGE}`, `consumption:NO:${RANGE}`]);
  expect(server.gridUrls()).toEqual([]);
  await fetch([`production:DE:${RANGE}`]);
  expect(await rows('electricity', { zone: 'SE' })).toEqual(hours);
  expect((await rows()).length).toBe(4 * 240);

  server.tables = region({ '/public_power dk': { 'Fossil hard coal': atNoon(200, 100) } });
  expect((await fetch([`production:DK:${RANGE}`])).hoursRevised).toBeGreaterThan(0);
  expect((await rows('electricity', { zone: 'SE' }))[TIMES.indexOf(NOON)].cfe).toBeCloseTo(84, 6);
});

test('the newest hours are estimated until their flows come, and a refresh asks only for recent days', async () => {
  const { fetch, rows, server, wait } = await following(NOW);
  await fetch(['consumption:IT:2025-05-01..']);
  const newest = async () => (await rows()).at(-1);
  expect(await newest()).toMatchObject({ datetime: new Date('2025-06-01T08:00Z'), estimated: true });
  server.requests.length = 0;
  wait(HOUR);
  expect(await fetch()).toMatchObject({ hoursAdded: 1 });
  expect((await rows()).slice(-3).map(({ estimated }) => estimated)).toEqual([false, true, true]);
  const starts = server.gridUrls().map((url) => Date.parse(/start=([^&]+)/.exec(url)[1]));
  expect([starts.length, starts.every(within(new Date(Date.now() - 6 * DAY), NOW))]).toEqual([7, true]);
});

test('--replace takes a zone over in one version, once its own series are fetched, and restore undoes it', async () => {
  const { fetch, rows, server, lake, folder } = await following(NOW, { tables: region() });
  await fetch([`production:SE:${RANGE}`]);
  const production = await rows();
  expect((await status({ lake })).warnings[0]).toContain(
    `gridlake run consumption:SE --replace --lake ${shellWord(lake)}`,
  );
  await expect(fetch(['consumption:SE'])).rejects.toThrow(/one basis[^]*--replace/);

  server.intercept = answering('', 403, '/cbpf?country=se');
  await expect(fetch([`consumption:SE:${RANGE}`], { replace: true })).rejects.toThrow('403');
  expect([await rows(), (await history({ lake })).length]).toEqual([production, 1]);
  Object.assign(server, { intercept: undefined, requests: [] });
  await fetch([`consumption:SE:${RANGE}`], { replace: true });
  expect([server.gridUrls().length, (await history({ lake })).length, (await rows())[0].cfe]).toEqual([
    6,
    2,
    near(90),
  ]);

  await restore(1, { lake });
  expect(await fetch()).toMatchObject({ feeds: ['production:SE'] });
  expect(await rows()).toEqual(production);
  await expect(rows('supply')).rejects.toThrow('no supply data');
  await expect(fetch(['consumption:SE:2024'], { replace: true })).rejects.toThrow('stays as it is');

  writeFileSync(join(folder, 'se.csv'), twoHours('SE', 20));
  await fetch([join(folder, 'se.csv')], { replace: true });
  expect((await status({ lake })).zones).toMatchObject([{ publisher: 'Electricity Maps', hours: 2 }]);
  await expect(rows('generation')).rejects.toThrow('no generation data');
});
