import { expect, test } from 'vitest';
import { agreementOf, isAsStudied } from '../../dist/bench/cases/consumption.js';
import { europeTables } from '../../dist/bench/energy-charts.js';
import { query, sql } from '../../dist/services/index.js';
import { following } from '../ingest/following/following.ts';
import { describeWithRealData, realData } from '../support/real-data.ts';

const FOSSIL = ['Fossil hard coal', 'Fossil gas', 'Fossil oil'];
const sum = (values) => values.reduce((all, value) => all + Math.max(0, value ?? 0), 0);

describeWithRealData("Europe's 2023", () => {
  test('27 countries are blank only where a series that matters is null, and right elsewhere', async () => {
    const tables = europeTables(realData('data/europe'));
    const zones = [...tables.keys()].flatMap(
      (key) => /^\/public_power (\w+)/.exec(key)?.[1].toUpperCase() ?? [],
    );
    const { fetch, lake } = await following('2024-06-01', { tables });
    await fetch(zones.map((zone) => `energy-charts:${zone}:2023`));

    const blanks = {};
    for (const zone of zones) {
      const series = [...tables.get(`/public_power ${zone.toLowerCase()}`).series].filter(
        ([name]) => !name.includes('pumped'),
      );
      const hours = await sql('SELECT cfe FROM electricity ORDER BY datetime', { lake, zone });
      const totals = hours.map((_, hour) => sum(series.map(([, cells]) => cells[hour])));
      const clean = { SE: 0.9826, CH: 0.85 }[zone] ?? 0;
      const faults = hours.filter(({ cfe }, hour) => {
        const nulls = series.filter(([, cells]) => cells[hour] === null);
        if (cfe === null)
          return (
            nulls.length === 0 &&
            totals[hour] > 0 &&
            series.every(([, cells]) => cells[hour] < 1000 || cells[hour] < 2 * totals[hour - 24])
          );
        const week = (cells) => sum(cells.slice(Math.max(0, hour - 72), hour + 72));
        const fossil = sum(
          series.map(
            ([name, cells]) => cells[hour] * (name === 'Others' ? 1 - clean : Number(FOSSIL.includes(name))),
          ),
        );
        return (
          nulls.some(([, cells]) => week(cells) > 0.07 * week(totals)) ||
          Math.abs(cfe - 100 * (1 - fossil / totals[hour])) > 1e-9
        );
      });
      expect([zone, hours.length, faults.length]).toEqual([zone, 8760, 0]);
      const count = hours.filter(({ cfe }) => cfe === null).length;
      if (count > 0) blanks[zone] = count;
    }
    expect([zones.length, blanks]).toEqual([
      27,
      { DK: 2, EE: 1, FR: 5, GR: 4, IE: 109, ME: 767, SI: 16, SK: 29 },
    ]);
    // Electricity Maps has 99.5.
    expect((await query('query1', { lake, zone: 'SE' }))[0].avg_cfe).toBeGreaterThan(99.4);
  });

  test('eight traced zones have the means of a separate study, and follow Electricity Maps', async () => {
    const { server, lake } = await following('2024-06-01', { tables: europeTables(realData('data/europe')) });
    const zones = await agreementOf('consumption', lake, server.url, realData());
    expect(zones.filter((zone) => !isAsStudied(zone) || zone.hours < 8700)).toEqual([]);
    const urls = server.requests.map(({ url }) => url);
    expect(new Set(urls).size).toBe(urls.length);
  });
});
