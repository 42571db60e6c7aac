import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { ingestSources } from '../../../dist/services/commands/ingest.js';
import { sql } from '../../../dist/services/index.js';
import { feedServer } from '../../support/feed-servers.ts';
import { tempFolder } from '../../support/folders.ts';

export const HOUR = 3_600_000;
export const DAY = 24 * HOUR;

/** A lake and a stand-in publisher, with a clock that both follow. It has no day ahead unless a test asks for that. */
export async function following(now, options = {}) {
  const server = await feedServer({ lacksDayAhead: true, ...options });
  const folder = tempFolder();
  vi.stubEnv('XDG_CACHE_HOME', join(folder, 'cache'));
  vi.useFakeTimers({ toFake: ['Date'], now: new Date(now), shouldAdvanceTime: true });
  onTestFinished(() => (vi.useRealTimers(), server.close()));
  const [lake, notices] = [join(folder, 'lake'), []];
  const reporter = { notice: (text) => notices.push(text), progress() {} };
  return {
    server,
    folder,
    lake,
    reporter,
    wait: (ms) => vi.setSystemTime(Date.now() + ms),
    fetch: (sources = [], more = {}) =>
      ingestSources({ lake, mirror: server.url, reporter, sources, ...more }),
    /** The notices since it was last called. */
    said: () => notices.splice(0).join('\n'),
    rows: (table = 'electricity', more = {}) => sql(`FROM ${table} ORDER BY ALL`, { lake, ...more }),
  };
}

export const within = (from, until) => (time) => time >= Date.parse(from) && time < Date.parse(until);

/** A `megawatts` that gives one series this value at those times. */
export const setting = (name, value, isThen) => (cell) =>
  cell.series === name && isThen(cell.time) ? value : undefined;
