// Starts the machine's own Chromium, for the browser tests and the README's screenshot.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

// The shell is the same browser without its windows, and takes a quarter less time.
const NAMES = [
  'chromium-headless-shell',
  'chromium',
  'chromium-browser',
  'google-chrome',
  'google-chrome-stable',
  'chrome.exe',
];
// On macOS and Windows, Chrome is not on the PATH.
const INSTALLED = [
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  'C:/Program Files/Google/Chrome/Application/chrome.exe',
];

export const NO_CHROMIUM = 'Chromium is not on PATH. Install it, or set CHROME_PATH to its executable.';

export function findChromium() {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return (
    process.env.CHROME_PATH ||
    NAMES.flatMap((name) => folders.map((folder) => join(folder, name)))
      .concat(INSTALLED)
      .find(existsSync)
  );
}

export async function launchChromium() {
  const executablePath = findChromium();
  if (!executablePath) throw new Error(NO_CHROMIUM);
  const { chromium } = await import('playwright-core');
  // A page is gone before optimised code would repay its compiling.
  const args = ['--disable-gpu', '--disable-quic', '--js-flags=--no-turbofan --no-maglev'];
  return chromium.launch({ executablePath, args });
}
