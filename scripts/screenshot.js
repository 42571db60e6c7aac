// Remakes docs/report.png from the generated sample: npm run build && node scripts/screenshot.js
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { launchChromium } from './chromium.js';

const WIDTH = 1200;
// Just after the sample's last hour, so that the page has a forecast.
const NOW = Date.parse('2025-01-01T00:20:00Z');
const setClock = `data:text/javascript,const now = Date.now, by = ${NOW} - now(); Date.now = () => now() + by;`;
const command = fileURLToPath(new URL('../dist/bundle/services/cli/main.js', import.meta.url));
const picture = fileURLToPath(new URL('../docs/report.png', import.meta.url));

const browser = await launchChromium();
const folder = mkdtempSync(join(tmpdir(), 'gridlake-screenshot-'));
// The user's own settings could publish the sample to their servers.
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('GRIDLAKE_')));
const gridlake = (...args) =>
  execFileSync(process.execPath, ['--import', setClock, command, ...args], {
    cwd: folder,
    env,
    stdio: 'inherit',
  });

try {
  gridlake('sample', 'sample', '--zones', '2');
  gridlake('run', 'sample', '--lake', 'lake', '--out', 'results');
  const page = await browser.newPage({ viewport: { width: WIDTH, height: 900 }, colorScheme: 'light' });
  await page.clock.setFixedTime(NOW);
  await page.goto(pathToFileURL(join(folder, 'results/report.html')).href);
  const last = await page.locator('#yearly .panels').boundingBox();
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
