import { createServer } from 'node:http';
import { expect, onTestFinished, test, vi } from 'vitest';
import { renderReport } from '../../dist/services/report/report.js';
import { describeInBrowser, openPage, texts, tooltipOf, words } from '../support/browser.js';
import { cellMeans, digestOf, reportData } from '../support/report-data.js';

const open = async (data, options) => (await openPage(renderReport(data), options)).page;
const eventually = (check) => vi.waitFor(check, { timeout: 20_000 });

async function pick(page, text) {
  await page.getByRole('combobox', { name: 'Add a' }).fill(text);
  await page.keyboard.press('Enter');
}

describeInBrowser('the report in Chromium', () => {
  test('draws every chart with its figures, units and table', async () => {
    const page = await open(reportData());
    expect(await page.locator('.chart svg').count()).toBe(14);
    expect(await words(page.locator('.card').first())).toBe(
      'Emberland XA 280 gCO₂eq/kWh Mean of 2024 Since 2021 ▼ 30.0% Carbon-free 72.0% Fossil capacity 60.0%',
    );
    const chart = (section) => page.locator(`${section} .chart`).first();
    expect(await texts(chart('#yearly'), 'text')).toEqual(expect.arrayContaining(['2021', '400', '281']));
    expect(await tooltipOf(chart('#yearly'))).toMatch(
      /gCO₂eq\/kWh.* Emberland 3[26]0\.0 \(100–800\) Cascadora/,
    );
    const lines = await chart('#monthly')
      .locator('path[stroke-width="2"][fill="none"]')
      .evaluateAll((paths) => paths.map((path) => path.getAttribute('d').split('L').length));
    expect(lines).toEqual([48, 48]);
    expect(await tooltipOf(chart('#rankings'))).toContain(
      'Emberland, May 2024 Carbon intensity 281.57 gCO₂eq/kWh',
    );
    expect(await tooltipOf(page.locator('#fuel-mix .chart').last())).toContain(
      'Gas 3,000 GWh 75.0% Hydro 1,000 GWh 25.0% Solar – no figure',
    );
    expect(await texts(page, '.caveat')).toEqual([
      expect.stringContaining('Solar in Emberland (10% of capacity)'),
    ]);
    await page.getByText('Table: yearly figures').click();
    expect(await words(page.locator('#yearly tbody tr').first())).toBe(
      'Emberland (XA) 2021 400.00 100.00 800.00 60.00 10.00 90.00 8,760',
    );
  });

  test('draws a range from the minimum to the maximum, with the mean between', async () => {
    const page = await open(reportData({ zones: 1 }));
    const marks = page.locator('#yearly .chart').first().locator('path[fill="#2a6fdb"]');
    const [range, mean] = [await marks.nth(0).boundingBox(), await marks.nth(1).boundingBox()];
    expect((mean.y + mean.height / 2 - range.y) / range.height).toBeCloseTo((800 - 400) / (800 - 100), 2);
  });

  test('draws a cell for each hour and month that has a mean, darker where it is dirtier', async () => {
    const data = reportData({ zones: 1 });
    data.inputs.digests = [digestOf('XA', [3.4, null, ...cellMeans().slice(2)])];
    const page = await open(data);
    // The scale has a transparent box behind it.
    const cells = page.locator('#heat-map path[fill^="rgb("]:not([fill-opacity="0"])');
    expect(await cells.count()).toBe(287);
    expect([await cells.first().getAttribute('fill'), await cells.last().getAttribute('fill')]).toEqual([
      'rgb(228,244,230)',
      'rgb(122,42,28)',
    ]);
    await cells.last().hover({ force: true });
    expect(await words(page.locator('#heat-map .tooltip'))).toBe('Dec, 23:00 UTC gCO₂eq/kWh Emberland 377');
    await page.getByText('Table: hours by month').click();
    expect(await words(page.locator('#heat-map tbody tr').first())).toMatch(
      /^Emberland \(XA\) UTC Jan 3\.4 – 92\.0 /,
    );
  });

  test('ranks every zone in the chosen year, and shows which are selected', async () => {
    const data = reportData({ zones: 6 });
    data.results.query1_yearly.find((row) => row.zone === 'XE' && row.year === 2022).avg_carbon_intensity =
      12;
    const page = await open(data);
    const items = page.locator('#zones ol').first().locator('li');
    expect([
      await items.count(),
      await page.locator('#zones ol').first().locator('.selected').count(),
    ]).toEqual([6, 4]);
    expect(await words(items.first())).toBe('1 Emberland XA 280.0');
    await page.getByRole('group', { name: 'Year to rank' }).getByText('2022').click();
    expect(await words(items.first())).toMatch(/^1 .* XE 12\.0$/);
  });

  test('marks the figures that rest on mostly estimated or thin data, and no others', async () => {
    const data = reportData({ zones: 1 });
    data.results.report_estimates = Array.from({ length: 12 }, (_, index) => ({
      zone: 'XA',
      year: 2021,
      month: index + 1,
      estimated: index === 5 ? 100 : 720,
    }));
    data.results.query1_yearly[1].hours = 4000;
    const page = await open(data);
    const yearly = page.locator('#yearly .chart').first();
    expect(await texts(yearly, 'text')).toEqual(expect.arrayContaining(['400*', '360†', '320', '280']));
    expect(await words(page.locator('.card'))).toContain('Since 2021* ▼ 30.0%*');
    expect(
      await page.locator('#monthly .chart').first().locator('path[fill="#ffffff"][stroke="#2a6fdb"]').count(),
    ).toBe(11);
    expect(await texts(page, '#rankings text')).toEqual(expect.arrayContaining(['408.43*', '280.14']));
    await page.getByRole('group', { name: 'Year to rank' }).getByText('2021').click();
    expect(await page.locator('#zones li').first().getAttribute('title')).toBe('92% estimated');
  });

  test('finds, adds and removes any of 350 zones with the keyboard', async () => {
    const page = await open(reportData({ zones: 350 }));
    await page.getByRole('combobox', { name: 'Add a' }).press('ArrowDown');
    expect(await page.getByRole('listbox').getByRole('option').count()).toBe(350);
    await page.keyboard.type('region ZEPHYR');
    expect(await page.getByRole('listbox').getByRole('option').count()).toBe(8);
    for (const key of ['ArrowDown', 'Enter', 'Escape']) await page.keyboard.press(key);
    expect(await page.getByRole('listbox').isVisible()).toBe(false);
    expect((await texts(page, '#monthly .legend li')).at(-1)).toBe('Zephyria Region 2');
    for (const key of ['Tab', 'Enter']) await page.keyboard.press(key);
    expect(await texts(page, '.card h3 .note')).toEqual(['XB', 'XC', 'XD', 'XC-02']);

    await page.getByRole('group', { name: 'Zone to rank' }).getByText('Zephyria Region 2').click();
    expect(await texts(page, '#rankings text')).toContain('364.14');
  });

  test('stops at eight zones, says so, and keeps the scroll position', async () => {
    const page = await open(reportData({ zones: 12 }));
    for (const zone of ['XE', 'XF', 'XG', 'XH']) await pick(page, zone);
    await page.evaluate('scrollTo(0, 900)');
    await page.keyboard.type('XI\n');
    expect(await page.locator('.card').count()).toBe(8);
    expect(await page.getByRole('status').textContent()).toContain('8 is the most');
    expect(await page.evaluate('scrollY')).toBe(900);
  });

  test('adds a country that has only plants, and recovers from an empty selection', async () => {
    const page = await open(reportData({ zones: 1 }));
    await page.getByRole('button', { name: 'Remove Emberland' }).click();
    expect(await page.locator('.chart:visible').count()).toBe(0);
    await page.getByRole('combobox', { name: 'Add a' }).click();
    await page.getByRole('option', { name: 'plants only' }).click();
    expect(await page.locator('.chart:visible').count()).toBe(2);
    expect(await texts(page, '#fuel-mix text')).toContain('Brightmoor');
    await pick(page, 'xa');
    expect(await page.locator('.chart svg:visible').count()).toBe(13);
  });

  test("follows the system's theme until the switch is used, charts too", async () => {
    const page = await open(reportData(), { colorScheme: 'dark' });
    const look = async () => [
      await page.evaluate('getComputedStyle(document.body).backgroundColor'),
      await page.locator('#monthly path[stroke-width="2"]').first().getAttribute('stroke'),
    ];
    const [light, dark] = [
      ['rgb(245, 246, 248)', '#2a6fdb'],
      ['rgb(15, 20, 26)', '#67a2ff'],
    ];
    expect(await look()).toEqual(dark);
    await page.getByRole('button', { name: 'Light' }).click();
    expect(await look()).toEqual(light);
    await page.getByRole('button', { name: 'Auto' }).click();
    expect(await look()).toEqual(dark);
    await page.emulateMedia({ colorScheme: 'light' });
    await eventually(async () => expect(await look()).toEqual(light));
    await page.getByRole('button', { name: 'Dark' }).click();
    expect(await look()).toEqual(dark);
  });

  test('shrinks to a phone without scrolling sideways', async () => {
    const page = await open(reportData({ zones: 12, generated: true }));
    for (const summary of await page.locator('summary:visible').all()) await summary.click();
    await tooltipOf(page.locator('#monthly .chart').last());
    await page.setViewportSize({ width: 360, height: 700 });
    await eventually(async () =>
      expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(360),
    );
    expect(await page.getByRole('note').innerText()).toContain('Generated sample');
  });

  test('shows hostile names as text, in tooltips too', async () => {
    const name = `</script><!--<script> <img src=x onerror=alert(1)> d'Ivoire, "Sud" {a|b} $& &amp;`;
    const data = reportData({ zones: 1 });
    data.manifest.parts.electricity.XA.zones[0].name = name;
    data.results.plants_by_fuel[2].fuel = name;
    const origin = '/data/<img src=x onerror=alert(1)>.csv';
    data.manifest.sources.push({ origin, dataset: 'plants', rows: 1, ingestedAt: '2025-05-01' });
    // Without the policy, which would hide a failure to escape.
    const page = await open(data, { bypassCSP: true, viewport: { width: 360, height: 700 } });
    for (const chart of await page.locator('.chart').all()) expect(await tooltipOf(chart)).toContain(name);
    await page.getByRole('combobox', { name: 'Add a' }).fill('<img');
    for (const selector of ['.card .name', '.chips button', '[role=option] span:first-child']) {
      expect(await texts(page, selector)).toEqual([name]);
    }
    expect(await texts(page, '.files td')).toContain('<img src=x onerror=alert(1)>.csv');
    expect(await page.locator('img').count()).toBe(0);
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(360);
  });

  test('has a policy that stops requests and foreign scripts', async () => {
    let requests = 0;
    const server = createServer((_, response) => response.end(String(++requests)));
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
    onTestFinished(() => server.close());
    const markup = renderReport(reportData()).replace('</main>', '</main><script>alert(1)</script>');
    const { page, problems } = await openPage(markup);
    const url = `http://127.0.0.1:${server.address().port}/`;
    await expect(page.evaluate((to) => fetch(to, { mode: 'no-cors' }), url)).rejects.toThrow(
      'Failed to fetch',
    );
    expect(requests).toBe(0);
    expect(problems.splice(0).filter((problem) => !/Content.Security.Policy/.test(problem))).toEqual([]);
  });

  test.each([
    [
      'only electricity',
      { plants: false },
      ['yearly', 'monthly', 'daily', 'heat-map', 'rankings', 'zones', 'sources'],
      12,
    ],
    ['only plants', { zones: 0 }, ['fuel-mix', 'sources'], 2],
    ['nothing', { zones: 0, plants: false }, [], 0],
  ])('leaves out what a lake with %s lacks', async (_, lake, sections, charts) => {
    const page = await open(reportData(lake));
    expect(await page.locator('section').evaluateAll((all) => all.map(({ id }) => id))).toEqual(sections);
    expect(await page.locator('.chart svg').count()).toBe(charts);
  });

  test('never shows a blank as zero, nor a part of a year as the year', async () => {
    const data = reportData();
    for (const row of Object.values(data.results).flat()) {
      if (row.zone === 'XB') row.hours = 24;
      if (row.zone !== 'XA') continue;
      for (const column of Object.keys(row)) if (/intensity|cfe/.test(column)) row[column] = null;
    }
    const page = await open(data);
    expect(await tooltipOf(page.locator('#yearly .chart').first())).toContain('Emberland – no data');
    expect(await tooltipOf(page.locator('#monthly .chart').first())).toContain('Emberland – Cascadora');
    expect(await texts(page, '#rankings .empty')).toEqual(Array(4).fill('No month has a value.'));
    expect(await words(page.locator('.card').last())).toContain('Mean of only 24 h in 2024 Carbon-free');
    expect(await page.locator('main').innerHTML()).not.toMatch(/NaN|null|undefined/);
  });
});
