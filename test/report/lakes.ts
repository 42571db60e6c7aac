// Real runs at a fixed time, for the report's tests.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { vi } from 'vitest';
import { run } from '../../dist/services/index.js';
import { tempFolder } from '../support/folders.ts';
import { hourlyCsv } from '../support/inputs.ts';

export const HOUR_MS = 3_600_000;
/** Nine days after Europe's clocks went forward, and two after Australia's went back. */
export const NOW = Date.parse('2024-04-09T06:20:00Z');

/** The `count` hours that end `behind` hours before the one that holds NOW. */
export function hoursCsv(zone, count, intensityAt, { behind = 1, ...more } = {}) {
  const first = (Math.floor(NOW / HOUR_MS) - behind - count) * HOUR_MS;
  const times = Array.from({ length: count }, (_, hour) => new Date(first + hour * HOUR_MS));
  return hourlyCsv(
    times.map((time) => [time.toISOString(), zone, intensityAt(time), time.getUTCDate(), more]),
  );
}

export function project(files) {
  const folder = tempFolder(
    Object.fromEntries(Object.entries(files).map(([name, text]) => [`in/${name}`, text])),
  );
  const places = { lake: join(folder, 'lake'), out: join(folder, 'out') };
  /** Runs as if at the time `at`, and returns the page. */
  async function report({ at = NOW, ...options } = {}) {
    vi.useFakeTimers({ toFake: ['Date'], now: at });
    const sources = options.ingest === false ? [] : [join(folder, 'in')];
    const done = run({ ...places, sources, mirror: 'http://127.0.0.1:1', ...options });
    return readFileSync((await done.finally(() => vi.useRealTimers())).report, 'utf8');
  }
  return { folder, report };
}

export const payloadIn = (html) => JSON.parse(/id="data">(.*?)<\/script>/.exec(html)[1]);
