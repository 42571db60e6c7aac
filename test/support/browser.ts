import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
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
 * dialogs and requests. The test fails if any are left in it at the end. `time` sets the reader's clock.
 */
export function openPage(html, options) {
  const file = join(tempFolder(), 'page.html');
  writeFileSync(file, html);
  return openAddress(pathToFileURL(file).href, options);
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
  page.on('request', (request) => request.url() !== url && problems.push(`requested ${request.url()}`));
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
  return { page, problems };
}

export const texts = (page, selector) => page.locator(selector).allTextContents();
export const words = async (locator) => (await locator.innerText()).replace(/\s+/g, ' ');

export async function tooltipOf(chart, position) {
  await chart.hover({ position });
  const tooltip = chart.locator('.tooltip');
  await tooltip.waitFor();
  return words(tooltip);
}

/** Unfolds the table with that title, and gives its cells. */
export async function rowsOf(page, title) {
  await page.getByText(`Table: ${title}`).click();
  const rows = page.getByRole('region', { name: title }).locator('tbody tr');
  await rows.first().waitFor();
  return rows.evaluateAll((all) => all.map(({ cells }) => [...cells].map((cell) => cell.textContent)));
}
