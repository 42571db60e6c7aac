import { createServer } from 'node:http';
import { expect, onTestFinished, test, vi } from 'vitest';
import { renderReport } from '../../dist/services/report/report.js';
import {
  addressOf,
  button,
  describeInBrowser,
  figureOf,
  openPage,
  savedBy,
  settled,
  tableOf,
  texts,
  tooltipOf,
  visit,
  words,
} from '../support/browser.ts';
import { reportData } from '../support/report-data.ts';
import { clashes } from './clashes.ts';

const open = async (data, options) =>
  (await openPage(renderReport(data), { view: 'view=compare', ...options })).page;
const eventually = (check) => vi.waitFor(check, { timeout: 20_000 });
const chartOf = (page, section) => page.locator(`${section} .chart`).first();
const chips = (page) => texts(page, '.chips .name');

async function pick(page, text) {
  await page.getByRole('combobox', { name: 'Add a' }).fill(text);
  await page.keyboard.press('Enter');
  await settled(page);
}

describeInBrowser('the report in Chromium', () => {
  test('compares years, months, hours of the day and plants, with figures, units and tables', async () => {
    const page = await open(reportData());
    expect(await words(page.locator('.card').first())).toBe(
      'Emberland XA 280 gCO₂eq/kWh Mean of 2024 Since 2021 ▼ 30.0% Carbon-free 72.0% Fossil capacity 60.0%',
    );
    expect(await texts(chartOf(page, '#yearly'), 'text')).toEqual(
      expect.arrayContaining(['2021', '400', '281']),
    );
    expect(await tooltipOf(chartOf(page, '#yearly'))).toMatch(
      /gCO₂eq\/kWh.* Emberland 3[26]0\.0 \(100–800\) Cascadora/,
    );
    expect((await tableOf(figureOf(page, 'year by year')))[0]).toEqual([
      'Emberland (XA)',
      '2021',
      '400.00',
      '100.00',
      '800.00',
      '8,760',
      '',
    ]);

    await button(page, 'Months').click();
    await chartOf(page, '#monthly').waitFor();
    const lines = await chartOf(page, '#monthly')
      .locator('path[stroke-width="2"][fill="none"]')
      .evaluateAll((paths) => paths.map((path) => path.getAttribute('d').split('L').length));
    expect(lines).toEqual([48, 48]);
    expect(await tooltipOf(chartOf(page, '#rankings'))).toContain(
      'Emberland, May 2024 Carbon intensity 281.57 gCO₂eq/kWh',
    );
    await chartOf(page, '#rankings').click();
    await settled(page);
    expect(addressOf(page)).toMatchObject({ view: 'zone', zone: 'XA', from: '2024-05-01', to: '2024-05-31' });
    expect(await words(page.locator('#zone figure'))).toMatch(
      /Mean 282 .* only the months of Emberland\. For more, .* gridlake run --zone XA/,
    );

    await visit(page, 'view=compare&part=day');
    expect((await tableOf(figureOf(page, 'through the day')))[29]).toEqual([
      'Cascadora (XB)',
      'UTC',
      '05:00',
      '96.0',
    ]);
    await visit(page, 'view=compare&part=plants');
    expect(await tooltipOf(figureOf(page, 'Estimated generation').locator('.chart'))).toContain(
      'Gas 3,000 GWh 75.0% Hydro 1,000 GWh 25.0% Solar – no figure',
    );
    expect(await texts(page, '.caveat')).toEqual([
      expect.stringContaining('Solar in Emberland (10% of capacity)'),
    ]);
  });

  test('draws a range from the minimum to the maximum, with the mean between', async () => {
    const page = await open(reportData({ zones: 1 }));
    const marks = page.locator('#yearly .chart').first().locator('path[fill="#2a6fdb"]');
    const [range, mean] = [await marks.nth(0).boundingBox(), await marks.nth(1).boundingBox()];
    expect((mean.y + mean.height / 2 - range.y) / range.height).toBeCloseTo((800 - 400) / (800 - 100), 2);
  });

  test('ranks every zone in the chosen year, in the list of the map too', async () => {
    const data = reportData({ zones: 6 });
    data.results.query1_yearly.find((row) => row.zone === 'XB' && row.year === 2022).avg_carbon_intensity =
      12;
    const page = await open(data);
    const first = () => chartOf(page, '#zones').locator('text', { hasText: /^1\. / }).textContent();
    expect(await first()).toBe('1. Emberland');
    await button(page, '2022').click();
    await eventually(async () => expect(await first()).toBe('1. Cascadora'));
    await visit(page, 'at=2022');
    expect((await texts(page, '.zones b')).slice(0, 3)).toEqual(['12.0', '360', '362']);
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
    expect(await texts(chartOf(page, '#yearly'), 'text')).toEqual(
      expect.arrayContaining(['400*', '360†', '320', '280']),
    );
    expect(await words(page.locator('.card'))).toContain('Since 2021* ▼ 30.0%*');
    await visit(page, 'view=compare&part=months');
    expect(await chartOf(page, '#monthly').locator('path[fill="#ffffff"][stroke="#2a6fdb"]').count()).toBe(
      11,
    );
    expect(await texts(page, '#rankings text')).toEqual(expect.arrayContaining(['408.43*', '280.14']));
    await visit(page, 'at=2021');
    expect(await tableOf(page.locator('#map figure'))).toEqual([
      ['Emberland (XA)', '400.0', '92% estimated'],
    ]);
    expect(await words(page.locator('#map'))).toMatch(/\* More than half .* 400\*/);
  });

  test('finds, adds and removes any of 350 zones with the keyboard, up to eight', async () => {
    const page = await open(reportData({ zones: 350 }), { view: 'view=compare&part=day' });
    await page.getByRole('combobox', { name: 'Add a' }).press('ArrowDown');
    expect(await page.locator('[role=option]').count()).toBe(350);
    await page.keyboard.type('region ZEPHYR');
    expect(await page.locator('[role=option]').count()).toBe(8);
    for (const key of ['ArrowDown', 'Enter']) await page.keyboard.press(key);
    await settled(page);
    expect(await page.getByRole('listbox').isVisible()).toBe(false);
    for (const key of ['Tab', 'Enter']) await page.keyboard.press(key);
    await settled(page);
    expect([addressOf(page).zones, (await chips(page)).at(-1)]).toEqual([
      'XB,XC,XD,XC-02',
      'Zephyria Region 2',
    ]);

    await pick(page, 'XB');
    expect(addressOf(page).zones).toBe('XB,XC,XD,XC-02');
    for (const zone of ['XE', 'XF', 'XG', 'XH', 'XI']) await pick(page, zone);
    expect(await chips(page)).toHaveLength(8);
    expect(await page.getByRole('status').textContent()).toContain('8 is the most');
  });

  test('adds a country that has only plants, and recovers from an empty selection', async () => {
    const page = await open(reportData({ zones: 1 }), { view: 'view=compare&part=plants' });
    await button(page, 'Remove Emberland').click();
    await page.getByText('Choose a country').first().waitFor();
    await page.getByRole('combobox', { name: 'Add a' }).click();
    await page.getByRole('option', { name: 'plants only' }).click();
    await chartOf(page, '[aria-label^="Capacity"]').getByText('Brightmoor').waitFor();
  });

  test('keeps the view through Back and a reload, and remembers the zones and the theme', async () => {
    const page = await open(reportData({ zones: 3 }), { colorScheme: 'dark', view: 'view=compare&part=day' });
    const look = async () => [
      await page.evaluate('getComputedStyle(document.body).backgroundColor'),
      await page.locator('#daily path[stroke-width="2"]').first().getAttribute('stroke'),
    ];
    const [light, dark] = [
      ['rgb(245, 246, 248)', '#2a6fdb'],
      ['rgb(15, 20, 26)', '#67a2ff'],
    ];
    expect(await look()).toEqual(dark);
    await page.emulateMedia({ colorScheme: 'light' });
    await eventually(async () => expect(await look()).toEqual(light));
    await button(page, 'Dark').click();
    expect(await look()).toEqual(dark);

    await button(page, 'Remove Cascadora').click();
    await page.getByRole('link', { name: 'Notes' }).click();
    await page.getByRole('heading', { name: 'Method and sources' }).waitFor();
    await page.goBack();
    await page.reload();
    expect([await chips(page), await look()]).toEqual([['Emberland', 'Zephyria'], dark]);
    expect(await page.getByRole('heading', { name: 'Method and sources' }).count()).toBe(0);
    await page.goBack();
    await eventually(async () => expect(await chips(page)).toHaveLength(3));
    await visit(page, '');
    expect(addressOf(page)).toEqual({ zones: 'XA,XC' });
  });

  test('takes an address that makes no sense for the opening one', async () => {
    const nonsense =
      'zones=XB,nowhere,XB&zone=constructor&at=2024-13&from=2024-99-01&to=x&step=y&year=0&hours=-1&by=25:00&part=z&area=toString';
    const page = await open(reportData(), { view: `view=nothing&${nonsense}` });
    expect(await texts(page, 'main h3')).toEqual(['Carbon intensity, 2024', 'Cascadora XB']);
    await visit(page, `view=zone&${nonsense}`);
    expect(await words(page.locator('#zone'))).toMatch(/^Cascadora XB .* 1 Jan 2021 to 31 Dec 2024/);
  });

  test('shows hostile names as text: in every view, in tooltips and in a spreadsheet', async () => {
    const name = `=1+1</script><!--<script> <img src=x onerror=alert(1)> d'Ivoire, "Sud" {a|b} $& &amp;`;
    const data = reportData({ zones: 1 });
    data.manifest.parts.electricity.XA.zones[0].name = name;
    data.inputs.zones[0].name = name;
    data.results.plants_by_fuel[2].fuel = name;
    const origin = '/data/<img src=x onerror=alert(1)>.csv';
    data.manifest.sources.push({ origin, dataset: 'plants', rows: 1, ingestedAt: '2025-05-01' });
    // Without the policy, which would hide a failure to escape.
    const page = await open(data, { bypassCSP: true, viewport: { width: 360, height: 700 } });
    const csv = String(await savedBy(figureOf(page, 'year by year'), 'CSV'));
    expect(csv.split('\n')[1]).toBe(`"'${name.replaceAll('"', '""')} (XA)",2021,400,100,800,8760,`);
    for (const view of [
      '',
      'view=compare',
      ...['months', 'day', 'plants'].map((part) => `view=compare&part=${part}`),
      'view=zone',
      'view=load',
    ]) {
      await visit(page, view);
      if (!/zone|load/.test(view))
        expect(await tooltipOf(page.locator('.chart').first()), view).toContain(name);
      expect(
        await page.evaluate('[document.images.length, document.documentElement.scrollWidth]'),
        view,
      ).toEqual([0, 360]);
    }
    await page.getByRole('combobox', { name: 'Find a' }).fill('<img');
    expect(await texts(page, '[role=option] span:first-child')).toEqual([name]);
    expect(await texts(page, '.files td')).toContain('<img src=x onerror=alert(1)>.csv');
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
    ['only electricity', { plants: false }, 'Now,Zone,Compare,My load,Notes', 'Years,Months,Time of day'],
    ['only plants', { zones: 0 }, 'Compare,Notes', 'Plants'],
    ['nothing', { zones: 0, plants: false }, '', ''],
  ])('leaves out what a lake with %s lacks', async (_, lake, views, parts) => {
    const page = await open(reportData(lake));
    expect(
      [await texts(page, 'nav a'), await texts(page, '[aria-label="What to compare"] button')].map(String),
    ).toEqual([views, parts]);
  });

  test('never shows a blank as zero, nor a part of a year as the year', async () => {
    const data = reportData();
    for (const row of Object.values(data.results).flat()) {
      if (row.zone === 'XB') row.hours = 24;
      if (row.zone !== 'XA') continue;
      for (const column of Object.keys(row)) if (/intensity|cfe/.test(column)) row[column] = null;
    }
    const page = await open(data);
    expect(await tooltipOf(chartOf(page, '#yearly'))).toContain('Emberland – no data');
    expect(await words(page.locator('.card').last())).toContain('Mean of only 24 h in 2024 Carbon-free');
    await visit(page, 'view=compare&part=months');
    expect(await tooltipOf(chartOf(page, '#monthly'))).toContain('Emberland – Cascadora');
    expect(await texts(page, '#rankings .empty')).toEqual(Array(4).fill('No month has a value.'));
    await visit(page, '');
    expect(await texts(page, '.zones b')).toEqual(['281†', '–']);
    expect(await page.locator('main').innerHTML()).not.toMatch(/NaN|null|undefined/);
  });

  test.each([1280, 390])('has no labels that overlap at %i px, at its most crowded', async (width) => {
    // Means that are nearly level, each with both marks.
    const data = reportData({ zones: 8, generated: true });
    for (const row of data.results.query1_yearly) Object.assign(row, { hours: 100, avg_cfe: 99.6 });
    data.results.report_estimates = data.results.query2_monthly.map((row) => ({ ...row, estimated: 720 }));
    const page = await open(data, { viewport: { width, height: 900 } });
    expect(await page.evaluate(clashes)).toEqual([]);
    await visit(page, 'view=compare&zones=XA,XB,XC,XD,XE,XF,XG,XH');
    expect(await page.evaluate(clashes)).toEqual([]);
    expect(await page.getByRole('note').innerText()).toContain('Generated sample');
  });
});
