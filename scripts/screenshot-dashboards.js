// Saves a picture of each dashboard of a running stack: node scripts/screenshot-dashboards.js FOLDER [GRAFANA_URL]
import { readdirSync, readFileSync } from 'node:fs';
import { join, parse } from 'node:path';
import { launchChromium } from './chromium.js';

const ROW_PX = 38;
const [folder = 'screenshots', grafana = 'http://127.0.0.1:3000'] = process.argv.slice(2);
const dashboards = new URL('../grafana/dashboards/', import.meta.url);

const browser = await launchChromium();
try {
  for (const file of readdirSync(dashboards)) {
    const { uid, panels } = JSON.parse(readFileSync(new URL(file, dashboards), 'utf8'));
    // Grafana loads only the panels in view.
    const rows = Math.max(...panels.map(({ gridPos: { y, h } }) => y + h));
    const page = await browser.newPage({ viewport: { width: 1600, height: (rows + 5) * ROW_PX } });
    await page.goto(`${grafana}/d/${uid}?kiosk`, { waitUntil: 'networkidle', timeout: 120_000 });
    await page.screenshot({ path: join(folder, `${parse(file).name}.png`) });
    await page.close();
  }
} finally {
  await browser.close();
}
