// Remakes docs/report.png from the real data: npm run build && GRIDLAKE_TEST_DATA=folder node scripts/screenshot.js
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { launchChromium } from './chromium.js';

const WIDTH = 1280;
// Just after the files' last hour, so that the page has a forecast.
const NOW = Date.parse('2025-01-01T00:20:00Z');
const setClock = `data:text/javascript,const now = Date.now, by = ${NOW} - now(); Date.now = () => now() + by;`;
const command = fileURLToPath(new URL('../dist/bundle/services/cli/main.js', import.meta.url));
const picture = fileURLToPath(new URL('../docs/report.png', import.meta.url));

if (!process.env.GRIDLAKE_TEST_DATA) throw new Error('Set GRIDLAKE_TEST_DATA, as CONTRIBUTING.md describes.');
const files = resolve(process.env.GRIDLAKE_TEST_DATA, 'data/electricity-maps/2025-04-03');

const browser = await launchChromium();
const folder = mkdtempSync(join(tmpdir(), 'gridlake-screenshot-'));
// The user's own settings could publish this lake to their servers.
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('GRIDLAKE_')));
const gridlake = (...args) =>
  execFileSync(process.execPath, ['--import', setClock, command, ...args], {
    cwd: folder,
    env,
    stdio: 'inherit',
  });

try {
  gridlake('run', files, '--lake', 'lake', '--out', 'results');
  const page = await browser.newPage({ viewport: { width: WIDTH, height: 900 }, colorScheme: 'light' });
  await page.clock.setFixedTime(NOW);
  await page.goto(`${pathToFileURL(join(folder, 'results/report.html')).href}#zones=DE,ES`);
  await page.locator('.advice').nth(1).waitFor();
  const last = await page.locator('.credits').boundingBox();
  mkdirSync(dirname(picture), { recursive: true });
  await page.screenshot({
    path: picture,
    fullPage: true,
    clip: { x: 0, y: 0, width: WIDTH, height: last.y + last.height + 10 },
  });
} finally {
  await browser.close();
  rmSync(folder, { recursive: true, force: true });
}
