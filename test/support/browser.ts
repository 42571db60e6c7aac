import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import axe from 'axe-core';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { findChromium, launchChromium, NO_CHROMIUM } from '../../scripts/chromium.js';
import { tempFolder } from './folders.js';

let browser;
const spare = new Map();

/** Tests that call `openPage`. Without Chromium they are skipped with a notice, and in CI they fail. */
export function describeInBrowser(name, tests) {
  if (findChromium()) {
    return describe(name, () => {
      beforeAll(async () => void (browser = await launchChromium()));
      afterAll(() => (spare.clear(), browser?.close()));
      tests();
    });
  }
  if (process.env.CI) return test(name, () => expect.fail(NO_CHROMIUM));
  process.stderr.write(`Skipped "${name}": ${NO_CHROMIUM}\n`);
  describe.skip(name, tests);
}

/**
 * Opens HTML from a file, as a reader would. `problems` gathers console errors and warnings, exceptions,
 * dialogs and requests. The test fails if any are left in it at the end. `time` sets the reader's clock,
 * and `view` the address's fragment.
 */
export function openPage(html, { view = '', ...options } = {}) {
  const file = join(tempFolder(), 'page.html');
  writeFileSync(file, html);
  return openAddress(`${pathToFileURL(file).href}#${view}`, options);
}

/** A new tab costs Chromium more than a report does, so a test gets an earlier one's if that was made alike. */
async function lendPage(options, hasOwnClock) {
  const key = JSON.stringify([options, hasOwnClock]);
  const page = spare.get(key) ?? (await browser.newPage(options));
  spare.delete(key);
  onTestFinished(async () => {
    if (page.isClosed()) return;
    await page.removeAllListeners();
    await page.mouse.move(0, 0);
    await page.evaluate('localStorage.clear()');
    // A served page would go on asking, and would not load again for another fragment.
    if (page.url().startsWith('http')) await page.goto('about:blank');
    await spare.get(key)?.close();
    spare.set(key, page);
  });
  return page;
}

export async function openAddress(
  url,
  { time, viewport = { width: 1280, height: 900 }, colorScheme = 'light', ...options } = {},
) {
  const page = await lendPage(options, time !== undefined);
  await page.setViewportSize(viewport);
  await page.emulateMedia({ colorScheme });
  page.setDefaultTimeout(20_000);
  if (time !== undefined) await page.clock.setFixedTime(time);
  const problems = [];
  page.on('console', (line) => ['error', 'warning'].includes(line.type()) && problems.push(line.text()));
  page.on('pageerror', (error) => problems.push(error.stack));
  const [own] = url.split('#');
  page.on(
    'request',
    (request) => request.url().startsWith(own) || problems.push(`requested ${request.url()}`),
  );
  page.on('dialog', (dialog) => {
    problems.push(`dialog: ${dialog.message()}`);
    return dialog.dismiss();
  });
  onTestFinished(async () => {
    // What the page reported until now arrives before this answer.
    if (!page.isClosed()) await page.evaluate('0');
    expect(problems).toEqual([]);
  });
  await page.goto(url);
  await settled(page);
  return { page, problems };
}

/** Waits until the page has drawn what its address asks for. */
export async function settled(page) {
  await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => setTimeout(done))));
  await page.waitForFunction(() => !document.querySelector('[aria-busy="true"]'));
}

export async function visit(page, view) {
  await page.evaluate((hash) => (location.hash = hash), view);
  await settled(page);
}

export const addressOf = (page) => Object.fromEntries(new URLSearchParams(new URL(page.url()).hash.slice(1)));

export const figureOf = (page, name) => page.getByRole('figure', { name }).first();

export const button = (within, name) => within.getByRole('button', { name, exact: true });

/** Unfolds a chart's table, and gives its cells. */
export async function tableOf(figure) {
  if ((await figure.locator('table').count()) === 0) await button(figure, 'Table').click();
  return figure
    .locator('tbody tr')
    .evaluateAll((all) => all.map(({ cells }) => [...cells].map((cell) => cell.textContent)));
}

export async function savedBy(figure, name) {
  const [download] = await Promise.all([
    figure.page().waitForEvent('download'),
    button(figure, name).click(),
  ]);
  return readFileSync(await download.path());
}

/** A chart's CSV, by the titles of its columns without their units. No cell may hold a comma. */
export async function csvOf(figure) {
  const [head, ...lines] = String(await savedBy(figure, 'CSV'))
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  const valueOf = (cell) => (cell === '' ? null : Number.isNaN(Number(cell)) ? cell : Number(cell));
  return lines.map((cells) =>
    Object.fromEntries(cells.map((cell, at) => [head[at].split(' (')[0], valueOf(cell)])),
  );
}

/** What axe-core finds serious or worse. A chart is one image to it, so its thousands of shapes are skipped. */
export async function seriousViolations(page) {
  if (!(await page.evaluate('Boolean(window.axe)'))) await page.evaluate(axe.source);
  const { violations } = await page.evaluate(
    "axe.run({ exclude: ['.chart > *'] }, { resultTypes: ['violations'] })",
  );
  return violations
    .filter(({ impact }) => ['serious', 'critical'].includes(impact))
    .flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
}

export const texts = (page, selector) => page.locator(selector).allTextContents();
export const words = async (locator) => (await locator.innerText()).replace(/\s+/g, ' ');

export async function tooltipOf(chart, position) {
  await chart.hover({ position });
  const tooltip = chart.locator('.tooltip');
  await tooltip.waitFor();
  return words(tooltip);
}
