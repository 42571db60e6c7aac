import { expect, test } from 'vitest';
import { renderFormatsPage } from '../../dist/services/report/formats-page.js';
import { button, csvOf, describeInBrowser, figureOf, openPage, tableOf } from '../support/browser.js';
import { VARIANTS } from '../support/rows.js';

const SIZES = { parquet: 8_000_000, avro: 7_500_000, csv: 37_000_000 };

const spread = (phase, ms) => ({
  [`${phase}_median_ms`]: ms,
  [`${phase}_min_ms`]: ms - 5,
  [`${phase}_max_ms`]: ms + 10,
});

/** Totals of 110, 210 and so on, but the fifth is within the noise of the last. */
const timingsOn = (engine) =>
  ['query1', 'query2'].flatMap((query) =>
    VARIANTS.map((variant, index) => {
      const total = index === 4 ? 600 : 110 + index * 100;
      const execution = 20;
      const times = {
        ...spread('load', total - execution),
        ...spread('execution', execution),
        ...spread('total', total),
      };
      return {
        engine,
        query,
        ...variant,
        ...times,
        runs: 5,
        rows: 70_128,
        size_bytes: SIZES[variant.format],
      };
    }),
  );

async function open(more, options) {
  const data = {
    timings: timingsOn('embedded'),
    generated: false,
    hardware: '2 cores',
    provenance: {
      gridlake: '1.0.0',
      command: 'gridlake bench',
      lakes: [{ id: 'lake', version: 7, bases: [] }],
      credits: [],
      inputs: [],
    },
    createdAt: new Date(0),
    ...more,
  };
  return (await openPage(renderFormatsPage(data), options)).page;
}

describeInBrowser('bench.html in Chromium', () => {
  test('draws the times and sizes, with their figures and the method', async () => {
    const page = await open({ zones: ['IT', 'SE'] });
    expect(await page.locator('header .lead').textContent()).toContain(
      'IT, SE · 70,128 hourly rows · median of 5 runs',
    );
    expect(await page.locator('.chart svg').count()).toBe(5);

    const first = page.locator('#query1-embedded');
    expect(await first.locator('.lead').textContent()).toBe(
      'The fastest is DataFrame on Parquet (110 ms), and the slowest is RDD on CSV (610 ms). The lead of the fastest is beyond the noise.',
    );
    const totals = first.locator('.chart').first();
    expect(await totals.locator('text').allTextContents()).toEqual(
      expect.arrayContaining(['RDD on Avro', '110', '610']),
    );
    await totals.hover({ position: { x: 200, y: 20 } });
    expect(await totals.locator('.tooltip li').allTextContents()).toEqual([
      'Loading90.0(85.0 to 100.0)',
      'Execution20.0(15.0 to 30.0)',
      'Total110.0(105.0 to 120.0)',
    ]);
    const lastRow = async (name) => (await tableOf(figureOf(page, name))).at(-1).join(' | ');
    expect(await lastRow('Total time')).toBe('RDD on CSV | 610.0 | 605.0 to 620.0 | RDD on Avro');
    expect(await lastRow('Where the time goes')).toBe(
      'RDD on CSV | 590.0 | 585.0 to 600.0 | 20.0 | 15.0 to 30.0',
    );
    expect(await page.locator('#sizes text').allTextContents()).toEqual(
      expect.arrayContaining(['8.00', '7.50', '37.0']),
    );
    const sizes = figureOf(page, 'Size on disk');
    expect(await csvOf(sizes)).toEqual([
      { Format: 'Parquet', Size: SIZES.parquet },
      { Format: 'Avro', Size: SIZES.avro },
      { Format: 'CSV', Size: SIZES.csv },
    ]);
    await button(sizes, 'Cite').click();
    expect(await sizes.getByLabel('Line to cite').inputValue()).toMatch(
      /^Size on disk \(MB\)\. gridlake, lake version 7, .*\. bench\.html$/,
    );
    expect(await page.locator('footer').innerText()).toContain('Execution is the query on what was loaded');
  });

  test('gives each engine its own sections, marks a sample, and fits a phone', async () => {
    const timings = [...timingsOn('embedded'), ...timingsOn('<b>other</b>')];
    const page = await open({ timings, generated: true }, { viewport: { width: 360, height: 740 } });
    expect((await page.locator('main h2').allTextContents()).slice(0, 2)).toEqual([
      'Query 1: yearly figures (embedded)',
      'Query 1: yearly figures (<b>other</b>)',
    ]);
    expect(await page.locator('.generated').isVisible()).toBe(true);
    await button(page, 'Table').first().click();
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(360);
  });
});
