import { expect, test } from 'vitest';
import { agreementOf } from '../../../dist/bench/cases/consumption.js';
import { europeTables } from '../../../dist/bench/energy-charts.js';
import { query, sql } from '../../../dist/services/index.js';
import { following } from '../following/following.ts';
import { describeWithRealData, realData } from '../../support/real-data.ts';

const FOSSIL = ['Fossil hard coal', 'Fossil gas', 'Fossil oil'];
/** The study took a blank for 0. It left Britain out and the Netherlands' "Others" whole, so Norway is not here. */
const STUDIED_MEANS = {
  SE: 3.645,
  CH: 42.744,
  AT: 109.146,
  IT: 240.799,
  DE: 322.99,
  FR: 32.025,
  PL: 658.365,
};
const sum = (values) => values.reduce((all, value) => all + Math.max(0, value ?? 0), 0);

describeWithRealData("Europe's 2023", () => {
  test('27 countries are blank only where a series that matters is null or generation leaps, and right elsewhere', async () => {
    const tables = europeTables(realData('data/europe'));
    const zones = [...tables.keys()].flatMap(
      (key) => /^\/public_power (\w+)/.exec(key)?.[1].toUpperCase() ?? [],
    );
    const { fetch, lake } = await following('2024-06-01', { tables });
    await fetch(zones.map((zone) => `production:${zone}:2023`));

    const blanks = {};
    for (const zone of zones) {
      const series = [...tables.get(`/public_power ${zone.toLowerCase()}`).series].filter(
        ([name]) => !name.includes('pumped'),
      );
      const hours = await sql('SELECT cfe FROM electricity ORDER BY datetime', { lake, zone });
      const totals = hours.map((_, hour) => sum(series.map(([, cells]) => cells[hour])));
      const clean = { SE: 0.9826, CH: 0.85 }[zone] ?? 0;
      const isOrdinary = (hour) => {
        const days = totals.filter((_, at) => (at - hour) % 24 === 0 && Math.abs(at - hour) <= 45 * 24);
        return Math.abs(totals[hour] / days.sort((a, b) => a - b)[days.length >> 1] - 1) < 0.25;
      };
      const faults = hours.filter(({ cfe }, hour) => {
        const nulls = series.filter(([, cells]) => cells[hour] === null);
        const lacksSun = zone === 'NL' && Object.fromEntries(series).Solar[hour - (hour % 24) + 11] === 0;
        if (cfe === null) return !lacksSun && nulls.length === 0 && totals[hour] > 0 && isOrdinary(hour);
        const week = (cells) => sum(cells.slice(Math.max(0, hour - 72), hour + 72));
        const fossil = sum(
          series.map(
            ([name, cells]) => cells[hour] * (name === 'Others' ? 1 - clean : Number(FOSSIL.includes(name))),
          ),
        );
        const share = 100 * (1 - fossil / totals[hour]);
        return (
          nulls.some(([, cells]) => week(cells) > 0.07 * week(totals)) ||
          // Part of the Netherlands' "Others" is clean.
          (zone === 'NL' ? Math.min(0, cfe - share) : cfe - share) ** 2 > 1e-18
        );
      });
      expect([zone, hours.length, faults.length]).toEqual([zone, 8760, 0]);
      const count = hours.filter(({ cfe }) => cfe === null).length;
      if (count > 0) blanks[zone] = count;
    }
    expect([zones.length, blanks]).toEqual([
      27,
      { DK: 2, EE: 1, ES: 2, FR: 6, GR: 4, IE: 109, ME: 767, NL: 10, RS: 2, SI: 16, SK: 63 },
    ]);
    // Spain's two hours of 101 MW in all had 575 g. This is its highest of the others.
    expect((await query('query1', { lake, zone: 'ES' }))[0].max_carbon_intensity).toBeCloseTo(309.440407, 5);
    // Electricity Maps has 99.5.
    expect((await query('query1', { lake, zone: 'SE' }))[0].avg_cfe).toBeGreaterThan(99.4);
  }, 300_000);

  test('traced zones follow Electricity Maps, and have the means of a separate study', async () => {
    const { server, lake } = await following('2024-06-01', { tables: europeTables(realData('data/europe')) });
    const zones = await agreementOf('energy-charts', lake, server.url, realData());
    const of = Object.fromEntries(zones.map((row) => [row.zone, row]));
    expect(zones.filter(({ hours }) => hours < 8600)).toEqual([]);
    expect(zones.filter(({ ratio }) => Math.abs(ratio - 1) <= 0.15).length).toBeGreaterThanOrEqual(18);
    expect(zones.filter(({ r }) => r >= 0.93).length).toBeGreaterThanOrEqual(22);
    expect([of.NL.ratio, of.NL.r]).toEqual([expect.closeTo(1.07, 2), expect.closeTo(0.94, 2)]);
    for (const [zone, mean] of Object.entries(STUDIED_MEANS))
      expect([zone, Math.abs(of[zone].mean / mean - 1) <= 0.01]).toEqual([zone, true]);
    expect(['SE', 'IT', 'AT', 'DE'].filter((zone) => !(of[zone].r >= 0.97))).toEqual([]);
    const urls = server.requests.map(({ url }) => url);
    expect(new Set(urls).size).toBe(urls.length);
  }, 300_000);

  test("with no neighbour fetched, Sweden's first figures are near Electricity Maps' 3.9 g", async () => {
    const intercept = (request, response) =>
      !request.url.includes('country=se') && Boolean(response.writeHead(403).end());
    const tables = europeTables(realData('data/europe'));
    const { fetch, lake } = await following('2024-06-01', { tables, intercept });
    await fetch(['SE:2023']);
    const [{ avg_carbon_intensity: mean, hours }] = await query('query1', { lake });
    expect([Math.abs(mean / 3.9 - 1) < 0.15, hours]).toEqual([true, 8760]);
  });
});
