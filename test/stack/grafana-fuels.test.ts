import { afterAll, expect, test } from 'vitest';
import { run } from '../../dist/services/index.js';
import { feedServer } from '../support/feed-servers.ts';
import { inventedMix } from '../support/feeds/invented.ts';
import { twoHours } from '../support/inputs.ts';
import { column, deployed, NONE } from './dashboards.ts';

const GAP = Date.parse('2024-01-30T05:00Z');
const server = await feedServer({ megawatts: ({ time }) => (time === GAP ? null : undefined) });
afterAll(server.close);

const { options, panels } = deployed({ 'in/at.csv': twoHours('AT', 50) });
const shown = async (choices) => Object.values(await panels('fuels', choices)).slice(1);
const total = (row) => Math.round(row.slice(1).reduce((sum, cell) => sum + parseFloat(cell), 0));
const LABELS = 'Coal Oil Gas Nuclear Hydro Wind Solar Geothermal Biomass Unknown'.split(' ');

test('without a feed, each panel says where fuels come from', async () => {
  expect(await shown()).toEqual(Array(3).fill('No zone has fuels. They come from feeds'));
});

test("a zone's fuels lie under its intensity, hour for hour, and a blank hour is a gap", async () => {
  const sources = ['production:FR:2024-01-20..2024-02-02', 'neso:GB:2024-03-14..2024-03-15'];
  await run({ ...options, sources, mirror: server.url });
  const [carbon, week, months] = await shown();
  expect(carbon[0]).toEqual(['Hour (UTC)', 'France (FR)']);
  expect(week[0]).toEqual(['Hour (UTC)', ...LABELS.map((label) => `${label} (MW)`)]);
  const hours = column(week, 'Hour (UTC)');
  expect([hours.length, hours[0], hours.at(-1)]).toEqual([168, '27 Jan 2024 00:00', '2 Feb 2024 23:00']);
  expect(column(carbon, 'Hour (UTC)')).toEqual(hours);
  const { gas } = inventedMix('FR', Date.parse('2024-01-27T00:00Z'));
  expect(column(week, 'Gas (MW)')[0]).toBe(gas.toLocaleString('en'));
  expect([...carbon, ...week].filter((row) => row.includes(NONE))).toEqual([
    ['30 Jan 2024 05:00', NONE],
    ['30 Jan 2024 05:00', ...LABELS.map(() => NONE)],
  ]);
  expect(months[0]).toEqual(['Month', ...LABELS]);
  expect(months.slice(1).map((row) => [row[0], total(row)])).toEqual([
    ['2024-01', 100],
    ['2024-02', 100],
  ]);
});

test('a zone without megawatts has shares', async () => {
  const [, week, months] = await shown({ fuel_zone: ['GB'] });
  expect(week).toHaveLength(1 + 48);
  expect(column(week, 'Gas (%)')[0]).toMatch(/^\d\d\.\d%$/);
  expect([total(week[1]), months[1][0], total(months[1])]).toEqual([100, '2024-03', 100]);
});

test("a traced zone's power and emissions are split by origin, itself first", async () => {
  const origins = async () => Object.values(await panels('origins')).slice(1);
  expect(await origins()).toEqual(Array(2).fill(expect.stringMatching(/^No zone is traced/)));
  await run({ ...options, sources: ['consumption:IT:2024-03-30..2024-04-02'], mirror: server.url });
  const [supply, emissions] = await origins();
  for (const [header, ...months] of [supply, emissions]) {
    expect(header).toEqual(['Month', 'IT', 'AT', 'CH']);
    expect(months.map((row) => [row[0], total(row.filter((cell) => cell !== NONE))])).toEqual([
      ['2024-03', 100],
      ['2024-04', 100],
    ]);
  }
  expect(supply).not.toEqual(emissions);
});

test('the pipeline dashboard puts a late feed first, with its age', async () => {
  const day = (daysAgo) => new Date(Date.now() - daysAgo * 86_400_000).toISOString().slice(0, 10);
  await run({ ...options, sources: [`production:PL:${day(2)}..`], mirror: server.url });
  server.now = Date.now() - 10 * 86_400_000;
  await run({ ...options, sources: [`production:SK:${day(12)}..`], mirror: server.url });
  const [, late, current, other] = (await panels('pipeline'))['Age of every zone'];
  expect(late).toEqual(['Slovakia (SK)', 'production:SK', expect.stringMatching(/^1\.\d week/), 'Late']);
  expect([current[3], other[3]]).toEqual(['Current', expect.not.stringMatching(/Late|Current/)]);
});
