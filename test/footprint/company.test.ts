import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { footprint, ingest } from '../../dist/services/index.js';
import { describeInBrowser, openPage, texts, words } from '../support/browser.ts';
import { tempFolder } from '../support/folders.ts';
import { gridlake, succeeds } from '../support/gridlake.ts';
import { companyFiles, gridCsv, SITES, trueRows } from './company.ts';

const folder = tempFolder({ ...companyFiles(), 'grid.csv': gridCsv() });
const lake = join(folder, 'lake');
const ask = (more) => footprint({ lake, sites: join(folder, 'sites.csv'), ...more });

beforeAll(() => ingest({ lake, sources: [join(folder, 'grid.csv')] }));

const isNear = (got, wanted) =>
  wanted === null || got === null
    ? got === wanted
    : Math.abs(got - wanted) <= 1e-9 * Math.max(1, Math.abs(wanted));

function expectTrue(rows, by, isWanted) {
  const expected = trueRows(by, isWanted);
  const ids = rows.map((row) => JSON.stringify(by.map((name) => row[name])));
  expect(ids.toSorted()).toEqual([...expected.keys()].sort());
  const wrong = rows.flatMap((row, at) =>
    Object.entries(expected.get(ids[at])).flatMap(([name, value]) =>
      isNear(row[name], value) ? [] : [[ids[at], name, row[name], value]],
    ),
  );
  expect(wrong.slice(0, 5)).toEqual([]);
}

test.each(['', 'site', 'zone', 'hour', 'day', 'month', 'year', 'site,month', 'year,zone'])(
  'twelve sites by "%s" agree with an independent calculation, and so add up to one total',
  async (names) => {
    const by = names.split(',').filter(Boolean);
    const rows = await ask({ by: names || undefined });
    expect(Object.keys(rows[0]).slice(0, by.length)).toEqual(by);
    expectTrue(rows, by);
  },
);

test("the period is in each site's own time, and sites keep the table's order", async () => {
  const rows = await ask({ by: 'site', from: '2024-10-27', to: 2024 });
  expectTrue(rows, ['site'], ({ day }) => day >= '2024-10-27' && day < '2025');
  expect(rows.map((row) => [row.site, row.intensity_basis])).toEqual(
    SITES.map(({ name, intensity }) => [name, intensity ? 'fixed' : 'hourly']),
  );
});

test("a site's hours can be multiplied and added", async () => {
  const rows = await ask({ by: ['site', 'hour'], from: '2024-12-24', to: '2024-12-24' });
  expect(rows.filter(({ site }) => site === 'Pune')).toHaveLength(25);
  for (const row of rows)
    expect((row.energy_kwh * row.avg_carbon_intensity) / 1000).toBeCloseTo(row.emissions_kg, 10);
});

describeInBrowser('the page for a manager', () => {
  test('has the figures of the table, which ends with its total', async () => {
    const args = 'footprint --sites sites.csv --by site --html year.html'.split(' ');
    const { stdout } = await succeeds(gridlake(folder, args));
    const [total] = trueRows([]).values();
    const shown = (value, decimals) =>
      value.toLocaleString('en', { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
    expect(stdout.split('\n')[14]).toMatch(
      new RegExp(`^total +${shown(total.energy_kwh, 2)} .* ${shown(total.emissions_kg, 2)} .* mixed$`),
    );
    expect(stdout).toContain('Nairobi: Fixed intensity: 112.5 gCO2eq/kWh');

    const { page } = await openPage(readFileSync(join(folder, 'year.html'), 'utf8'), {
      viewport: { width: 390, height: 800 },
    });
    const cells = (id) =>
      page
        .locator(`#${id} tbody tr`)
        .evaluateAll((rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent.trim())));
    const tonnes = (by) =>
      [...trueRows([by]).values(), total].map((row) => shown(row.emissions_kg / 1000, 1)).sort();
    for (const [id, by] of Object.entries({ sites: 'site', zones: 'zone', periods: 'month' }))
      expect((await cells(id)).map((row) => row[3]).sort(), id).toEqual(tonnes(by));
    expect(await words(page.locator('.card').first())).toBe(
      `Emissions ${shown(total.emissions_kg / 1000, 1)} tonnes CO₂eq ${shown(total.annual_emissions_kg / 1000, 1)} at annual means`,
    );
    const quality = new Map((await cells('gaps')).map(([name, ...row]) => [name, row]));
    expect(quality.get('Milan').slice(2, 4)).toEqual(['7.50', '1.0%']);
    expect(quality.get('Pune')[4]).toMatch(/^14\.\d%$/);
    expect([...quality.keys()].slice(-2)).toEqual(['=<b>Hull</b>', 'Nairobi (fixed intensity)']);
    expect(await texts(page, '#provenance li')).toHaveLength(17);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);

    // On paper no table is cut off.
    await page.setViewportSize({ width: 688, height: 900 });
    await page.emulateMedia({ media: 'print' });
    const widths = await page
      .locator('table')
      .evaluateAll((all) => all.map((each) => each.getBoundingClientRect().right));
    await page.emulateMedia({ media: null });
    expect(Math.max(...widths)).toBeLessThanOrEqual(688);
  });
});
