// One lake of feeds, as the server shows it and as the file does. The commands say what is right.
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { footprint, query, sql, when } from '../../dist/services/index.js';
import { startServer } from '../server/served.ts';
import {
  addressOf,
  button,
  csvOf,
  describeInBrowser,
  figureOf,
  openAddress,
  openPage,
  savedBy,
  seriousViolations,
  settled,
  texts,
  tooltipOf,
  visit,
  words,
} from '../support/browser.ts';
import { feedServer } from '../support/feed-servers.ts';
import { tempFolder } from '../support/folders.ts';
import { hourlyCsv, SOME_PLANTS, twoHours } from '../support/inputs.ts';
import { clashes } from './clashes.ts';
import { HOUR_MS, NOW, project } from './lakes.ts';

const GAP = Date.parse('2024-04-05T00:00Z');
const feeds = await feedServer({
  now: NOW,
  megawatts: ({ zone, series, time }) =>
    zone === 'FR' && series !== 'price' && time >= GAP && time < GAP + 12 * HOUR_MS ? null : undefined,
});
afterAll(feeds.close);

const HOSTILE = '<img src=x onerror=alert(1)>';
/** 60 days of a zone in UTC. The week from 10 January is clean, that from 1 February dirty, and the 20th estimated. */
const iceland = Array.from({ length: 60 * 24 }, (_, hour) => {
  const day = Math.floor(hour / 24);
  const intensity = day >= 9 && day < 16 ? 50 : day >= 31 && day < 38 ? 500 : 200;
  return [
    new Date(Date.UTC(2024, 0, 1, hour)).toISOString(),
    'IS',
    intensity,
    50,
    { country: HOSTILE, estimated: day === 19 },
  ];
});
const { folder, report } = project({
  'is.csv': hourlyCsv(iceland),
  'at.csv': twoHours('AT', 50, '2023-03-14'),
  'plants.csv': SOME_PLANTS,
});
const lake = join(folder, 'lake');
let [html, server] = [];

/** The file rounds an hour's figure to a tenth, or to a whole number from 100 up. */
function expectNear(found, expected, isRounded) {
  expect(found.map((value) => value === null)).toEqual(expected.map((value) => value === null));
  const errors = expected.map(
    (value, at) => Math.abs(value - found[at]) / (!isRounded ? 0.002 : value < 99 ? 0.051 : 0.501),
  );
  expect(Math.max(...errors)).toBeLessThan(1);
}

describeInBrowser('a lake of feeds', () => {
  beforeAll(async () => {
    const sources = [
      'production:FR:2024-02-20..',
      'day-ahead:FR:2024-02-20..',
      'consumption:IT:2024-03-01..2024-03-10',
      'neso:GB:2024-04-01..',
    ];
    html = await report({ sources: [...sources, join(folder, 'in')], mirror: feeds.url });
    server = await startServer(folder, [], { now: NOW });
  });
  afterAll(() => server.stop());

  const served = (view, options) => openAddress(`${server.url}/#${view}`, { time: NOW, ...options });
  const offline = (view, options) => openPage(html, { time: NOW, view, ...options });

  describe.each([
    ['served', served],
    ['offline', offline],
  ])('%s', (kind, open) => {
    const near = (found, expected) => expectNear(found, expected, kind === 'offline');
    const column = (rows, name) => rows.map((row) => row[name]);

    test('gives the best start of `when`, and the map of `query`', async () => {
      const { page } = await open('zones=FR&hours=2&by=18:00');
      const [row] = await when({ lake, zone: 'FR', at: new Date(NOW), hours: 2, before: '18:00' });
      const start = row.start.toLocaleTimeString('en-GB', { timeZone: 'Europe/Paris' }).slice(0, 5);
      const card = await words(figureOf(page, 'France'));
      expect(card).toContain(`Best start: Tue 9 Apr, ${start} About ${Math.round(row.carbon_intensity)} `);
      expect(card).toContain(`For the load: ${row.price_eur_mwh.toFixed(2)} EUR/MWh`);

      const onMap = async (at) => (await visit(page, `zones=&at=${at}`), csvOf(page.locator('#map figure')));
      const months = await query('query2_monthly', { lake, from: '2024-03', to: '2024-03' });
      expectNear(column(await onMap('2024-03'), 'Carbon intensity'), [
        ...column(months, 'avg_carbon_intensity').sort((a, b) => a - b),
        null,
        null,
        null,
      ]);
      const hours = await sql(
        "SELECT carbon_intensity AS value FROM electricity WHERE datetime = '2024-04-03 12:00' ORDER BY 1",
        { lake },
      );
      near(column(await onMap('2024-04-03T12'), 'Carbon intensity'), [
        ...column(hours, 'value'),
        null,
        null,
        null,
      ]);
    });

    test.each([
      [
        'hour',
        '2024-04-04',
        '2024-04-06',
        "datetime >= '2024-04-03 22:00' AND datetime < '2024-04-06 22:00'",
      ],
      ['day', '2024-02-21', '2024-04-08', "datetime >= '2024-02-21' AND datetime < '2024-04-09'"],
      ['month', '2024-02-25', '2024-03-20', "datetime < '2024-04-01'"],
    ])('shows intensity, fuels and price by %s', async (step, from, to, period) => {
      const { page } = await open(
        `view=zone&zone=FR&from=${from}&to=${to}${step === 'month' ? '&step=month' : ''}`,
      );
      const figure = page.locator('#zone figure');
      const rows = await csvOf(figure);
      const meansOf = async (name, table, filter = 'true') => {
        const means = await sql(
          `SELECT date_trunc('${step}', datetime) AS start, avg(${name}) AS mean FROM ${table} WHERE zone = 'FR' AND ${period} AND ${filter} GROUP BY 1`,
          { lake },
        );
        expect(means.length).toBeGreaterThan(0.8 * rows.length);
        return rows.map(({ Start }) => means.find(({ start }) => +start === Date.parse(Start))?.mean ?? null);
      };
      expect(rows).toHaveLength({ hour: 72, day: 48, month: 2 }[step]);
      near(column(rows, 'Carbon intensity'), await meansOf('carbon_intensity', 'electricity'));
      expectNear(column(rows, 'Gas'), await meansOf('mw', 'generation', "fuel = 'gas'"), true);
      expectNear(column(rows, 'Price'), await meansOf('price_eur_mwh', 'day_ahead'));
      expect(await words(figure)).toMatch(
        /prices in FR, which are wholesale and no bill\. Prices through .* CC BY 4\.0/,
      );
      if (step === 'month') return;
      expect(await words(figure.locator('.summary'))).toMatch(/ Blank: 12 hours\.$/);
      expect(await texts(figure, '.legend li')).toContain(step === 'hour' ? 'Blank' : 'Hours missing');
    });

    test('names the origins, adds up their year, and keeps their colours', async () => {
      const { page } = await open('view=zone&zone=IT&from=2024-03-01&to=2024-03-10&step=day');
      const supply = await sql(
        'SELECT origin, sum(mw) / 1000 AS gwh FROM supply GROUP BY 1 ORDER BY 2 DESC',
        { lake },
      );
      const year = figureOf(page, 'Where the power came from in 2024');
      const rows = await csvOf(year);
      expect(column(rows, 'Origin')).toEqual(
        supply.map(({ origin }) => ({ IT: 'Italy', AT: 'Austria', CH: 'Switzerland' })[origin]),
      );
      expectNear(column(rows, 'Energy'), column(supply, 'gwh'));
      const days = await csvOf(page.locator('#zone figure'));
      expect(days.reduce((sum, day) => sum + (24 * day['From Austria']) / 1000, 0)).toBeCloseTo(
        supply.find(({ origin }) => origin === 'AT').gwh,
        0,
      );
      const fills = (figure) =>
        figure
          .locator('path[fill^="hsl"]')
          .evaluateAll((all) => [...new Set(all.map((each) => each.getAttribute('fill')))]);
      expect(await fills(year)).toHaveLength(2);
      expect(await fills(page.locator('#zone'))).toEqual(await fills(year));

      await visit(page, 'view=zone&zone=GB');
      expect(await texts(page, '#zone text')).toEqual(
        expect.arrayContaining(['Share of generation', '100%']),
      );
      await visit(page, 'view=zone&zone=FR&from=2024-04-01&to=2024-04-09&step=month');
      expect(await tooltipOf(page.locator('#zone .chart'))).toMatch(/^Apr 2024 .* Intensity \d+ only 185 h/);
      // The hours since the feed's last are not blank.
      await visit(page, 'view=zone&zone=FR&from=2024-04-08&to=2024-04-09');
      expect(await words(page.locator('#zone figure'))).toMatch(/over 31 hours\. .* Forecast, 80% band/);
    });

    test('goes to a range by the calendar, by dragging and by the picker, and back', async () => {
      const { page } = await open('view=zone&zone=IS');
      const figure = page.locator('#zone figure');
      const shown = async () => (await settled(page), words(figure));
      await page.getByRole('button', { name: 'Dirtiest week' }).click();
      expect(await shown()).toMatch(/^1 Feb 2024 to 7 Feb 2024 .* Mean 500 gCO₂eq\/kWh over 168 hours\./);
      await page.getByRole('button', { name: 'Cleanest week' }).click();
      expect(await shown()).toMatch(/^10 Jan 2024 to 16 Jan 2024 .* Mean 50\.0 /);
      await button(page, 'Later').press('Enter');
      expect(await shown()).toMatch(
        /^17 Jan 2024 to 23 Jan 2024 .* 168 hours, 24 of them estimated\..* Estimated/,
      );
      expect(await tooltipOf(figure.locator('.chart'))).toMatch(/^Sat 20 Jan, .* Intensity 200 estimated/);

      const { x, y, width } = await figure.locator('.chart').boundingBox();
      await page.mouse.move(x + 0.5 * width, y + 100);
      await page.mouse.down();
      await page.mouse.move(x + 0.25 * width, y + 100, { steps: 3 });
      await page.mouse.up();
      expect(await shown()).toMatch(/^18 Jan 2024 to 20 Jan 2024/);
      await page.getByLabel('From').fill('2024-01-02');
      expect(await shown()).toMatch(/^2 Jan 2024 to 20 Jan 2024/);
      expect(await texts(page, '[aria-label="Length"] [aria-pressed="true"]')).toEqual([]);
      await button(page, 'All').click();
      expect(await shown()).toMatch(/^1 Jan 2024 to 29 Feb 2024 .* by day/);
      await page.goBack();
      await page.reload();
      expect(await shown()).toMatch(/^2 Jan 2024 to 20 Jan 2024/);

      const calendar = figureOf(page, 'Every hour').locator('.chart');
      const position = { x: 44 + (19.5 / 60) * (width - 46), y: 4 + 9 * 5.5 };
      expect(await tooltipOf(calendar, position)).toBe(
        'Sat 20 Jan, 05:00 gCO₂eq/kWh Intensity 200 estimated',
      );
      await calendar.click({ position });
      await settled(page);
      expect(addressOf(page)).toMatchObject({ from: '2024-01-20', to: '2024-01-20' });

      await button(figure, 'Cite').click();
      const citation = await page.getByLabel('Line to cite').inputValue();
      expect(citation).toMatch(
        /^20 Jan 2024: <img src=x onerror=alert\(1\)> .*Electricity Maps.*lake version \d+, read on 9 Apr 2024\. \S+#view=zone\S+from=2024-01-20/,
      );
      expect(citation).not.toContain('file:');
      const picture = await savedBy(figure, 'Picture');
      expect([picture.toString('latin1', 1, 4), picture.readUInt32BE(16), picture.length > 20_000]).toEqual([
        'PNG',
        2096,
        true,
      ]);
    });
  });

  test('a dropped meter file gets its questions as buttons, and then the figures of `footprint`', async () => {
    const hours = Array.from(
      { length: 72 },
      (_, hour) =>
        `${new Date(Date.UTC(2024, 2, 4, hour)).toISOString().slice(0, 16)},${1 + (hour % 5)},${2 + (hour % 3)}`,
    );
    const text = [`time,${HOSTILE} kWh,B kWh`, ...hours, ''].join('\n');
    const { page, problems } = await served('view=load&zone=FR');
    const dataTransfer = await page.evaluateHandle(
      ([text, name]) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([text], name));
        return transfer;
      },
      [text, `${HOSTILE}.csv`],
    );
    await page.locator('.drop').dispatchEvent('drop', { dataTransfer });
    await page.getByRole('button', { name: 'Europe/Paris' }).click();
    await page.getByRole('button', { name: `"${HOSTILE} kWh" 213 kWh` }).press('Enter');
    await button(page, 'By day').click();
    await settled(page);

    const file = join(tempFolder({ 'meter.csv': text }), 'meter.csv');
    const days = await footprint(file, {
      lake,
      zone: 'FR',
      tz: 'Europe/Paris',
      energyColumn: `${HOSTILE} kWh`,
      by: 'day',
    });
    const rows = await csvOf(figureOf(page, 'Emissions'));
    const figuresOf = (row) => [row.energy_kwh, row.emissions_kg, row.cost_eur];
    expect(rows.slice(0, 3).map(figuresOf)).toEqual(days.slice(0, 3).map(figuresOf));
    expect(await texts(figureOf(page, 'Emissions'), 'text')).toContain('2024-03-05');
    expect(await words(page.locator('.card').first())).toContain(
      `Emissions ${days
        .slice(0, 3)
        .reduce((sum, day) => sum + day.emissions_kg, 0)
        .toFixed(1)} kg`,
    );
    expect(await seriousViolations(page)).toEqual([]);
    expect(problems.splice(0)).toEqual(Array(2).fill(expect.stringContaining('422')));
  });

  test('My load asks for the clock before an ambiguous date, and again in another zone', async () => {
    const rows = Array.from(
      { length: 24 },
      (_, hour) => `04/03/2024 ${String(hour).padStart(2, '0')}:00,${1 + (hour % 5)}`,
    );
    const file = join(tempFolder({ 'day.csv': ['Time,kWh', ...rows, ''].join('\n') }), 'day.csv');
    const { page, problems } = await served('view=load&zones=FR,IS');
    await page.locator('input[type=file]').setInputFiles(file);
    await page.getByRole('button', { name: 'Europe/Paris' }).click();
    await page.getByRole('button', { name: 'day first' }).click();
    await page.locator('.card').first().waitFor();
    expect(await words(page.locator('.answers'))).toBe(
      'You chose Europe/Paris, then day first. Choose again',
    );

    await page.getByRole('group', { name: 'My zones' }).getByRole('button').last().click();
    await page.getByRole('button', { name: 'Atlantic/Reykjavik' }).waitFor();
    expect(await page.locator('.card').count()).toBe(0);
    expect(problems.splice(0)).toEqual(Array(3).fill(expect.stringContaining('422')));
  });

  test('a typed date counts when it is whole, and a link to an unknown zone says so', async () => {
    const { page } = await offline('view=zone&zone=XQ&from=2024-03-10&to=2024-03-16');
    expect(await texts(page, '#zone > .warning')).toEqual([expect.stringContaining('no hours of XQ')]);
    await page.getByLabel('to', { exact: true }).pressSequentially('0325');
    await page.keyboard.press('Enter');
    expect(page.url()).toContain('from=2024-03-10&to=2024-03-25');
  });

  test("the map's hour leads to the zone's own day that has it", async () => {
    const { page } = await offline('at=2024-04-03T23&zones=FR');
    expect(await page.locator('.zones a[href*="zone=FR"]').getAttribute('href')).toContain('from=2024-04-04');
  });

  test('the file says what it lacks of a zone beyond its first four, and passes no part of a day for the day', async () => {
    const later = await report({ ingest: false, out: tempFolder(), zones: ['IS', 'IT', 'GB', 'AT', 'FR'] });
    const { page } = await openPage(later, {
      time: NOW,
      view: 'view=zone&zone=FR&from=2024-03-25&to=2024-04-03&step=day',
    });
    const figure = page.locator('#zone figure');
    expect(await words(figure)).toContain(
      'fuels, origins and prices from 1 Apr 2024 on. For earlier ones, use gridlake serve',
    );
    const rows = await csvOf(figure);
    expect([rows.length, rows.filter((row) => row.Gas !== null).map((row) => row.Start)]).toEqual([
      10,
      ['2024-04-02T00:00:00Z', '2024-04-03T00:00:00Z'],
    ]);
  });

  test('the file says where to take a meter file, and only the server links to the format comparison', async () => {
    const { page } = await offline('view=load&zone=FR');
    expect(await words(page.locator('#load'))).toContain('gridlake footprint meter.csv --zone FR');
    await visit(page, 'view=compare');
    expect(await page.locator('a[href="bench.html"]').count()).toBe(0);
    expect(await (await served('view=compare')).page.locator('a[href="bench.html"]').count()).toBe(1);
  });

  test.each([
    [1280, 'light', served],
    [390, 'dark', offline],
  ])(
    'every view is accessible and has no labels that overlap, at %i px in %s',
    async (width, colorScheme, open) => {
      const { page } = await open('', { viewport: { width, height: 900 }, colorScheme });
      const parts = ['years', 'months', 'plants'].map((part) => `view=compare&part=${part}`);
      for (const view of [
        'at=2024-04-03T12&zones=FR,IS',
        'view=zone&zone=FR',
        ...parts,
        'view=load',
        'view=notes',
      ]) {
        await visit(page, view);
        expect([
          view,
          await page.evaluate(clashes),
          await page.evaluate('document.documentElement.scrollWidth'),
        ]).toEqual([view, [], width]);
        if (await button(page, 'Table').count()) await button(page, 'Table').last().click();
        if (view.startsWith('at=')) await page.getByRole('combobox', { name: 'Add a' }).click();
        expect(await seriousViolations(page), view).toEqual([]);
        await page.keyboard.press('Escape');
      }
    },
  );
});
