import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv/dist/2020.js';
import addFormats from 'ajv-formats';
import { afterAll, expect, vi } from 'vitest';
import { forecast, ingest } from '../../dist/services/index.js';
import { tempFolder } from '../support/folders.ts';
import { MAIN, start } from '../support/gridlake.ts';
import { HOUR, solarGrid, START } from '../support/grids.ts';
import { hourlyCsv } from '../support/inputs.ts';

const DAYS = 40;
/** The hour under way, counted from START. The lake's newest is three before it. */
export const NOW = DAYS * 24 + 2;
export const GRID = solarGrid(DAYS + 5);
export const timeOf = (hour) => new Date(START + hour * HOUR).toISOString();
export const hoursBetween = (from, until) => Array.from({ length: until - from }, (_, index) => from + index);

export const HOLE = [NOW - 12, NOW - 11];
export const ESTIMATED = NOW - 6;

export async function ingestRows(lake, rows, options = {}) {
  const file = join(tempFolder(), 'hours.csv');
  writeFileSync(file, typeof rows === 'string' ? rows : hourlyCsv(rows));
  await ingest({ lake, sources: [file], ...options });
  rmSync(file);
}

export const rowsOf = (zone, hours, added = 0) =>
  hours.map((hour) => [timeOf(hour), zone, GRID[hour] + added, 50, { estimated: hour === ESTIMATED }]);

/** DE has a hole and an estimate, FR is stale, AT is too short to forecast, and GB has only direct figures. */
export async function fillLake(lake) {
  const all = hoursBetween(0, NOW - 2);
  await ingestRows(lake, [
    ...rowsOf(
      'DE',
      all.filter((hour) => !HOLE.includes(hour)),
    ),
    ...rowsOf('FR', all.slice(0, -72)),
    ...rowsOf('AT', all.slice(-100)),
  ]);
  const own = `time,carbon_intensity\n${all.map((hour) => `${timeOf(hour)},${GRID[hour]}\n`).join('')}`;
  await ingestRows(lake, own, { as: 'GB', factor: 'direct', unit: 'g/kWh' });
}

/** What `gridlake forecast` gives from that hour, as the routes round it. */
export async function forecastFrom(lake, hour, options = {}) {
  const rows = await forecast({ lake, zone: 'DE', factor: 'lifecycle', at: timeOf(hour), ...options });
  return rows.map((row) => ({
    datetime: row.datetime.toJSON(),
    carbonIntensity: Math.round(row.carbon_intensity),
  }));
}

const CLOCK = new URL('../support/clock.js', import.meta.url).href;
const started = [];
afterAll(() => started.forEach((child) => child.kill('SIGKILL')));

/** Throws unless the description has this answer. It knows nothing of how the server wrote either. */
function checkerOf(description) {
  const ajv = addFormats(new Ajv({ allowUnionTypes: true }));
  return ({ pathname }, { status, headers }, body) => {
    const template = Object.keys(description.paths).find((each) =>
      new RegExp(`^${each.replace(/{\w+}/, '[^/]+')}$`).test(pathname),
    );
    const { content } =
      status === 200
        ? Object.values(description.paths[template])[0].responses[200]
        : description.components.responses.Refusal;
    const validate = ajv.compile(content[headers.get('content-type').split(';')[0]].schema);
    expect(validate(body) || validate.errors, pathname).toBe(true);
  };
}

/** Starts `gridlake serve` at a third past NOW, or at `now`. Each answer of `get` is checked against /openapi.json. */
export async function startServer(folder, args = [], { now = START + NOW * HOUR + HOUR / 3, ...env } = {}) {
  const { child, output, ended } = start(
    process.execPath,
    ['--import', CLOCK, MAIN, 'serve', '--port', '0', ...args],
    { cwd: folder, env: { TEST_NOW: String(now), ...env } },
  );
  started.push(child);
  const log = () =>
    output.stdout
      .split('\n')
      .slice(0, -1)
      .map((line) => JSON.parse(line));
  const bound = await vi.waitFor(
    () => log().find(({ event }) => event === 'serving')?.url ?? expect.fail(output.stderr),
    60_000,
  );
  const url = bound.replace('0.0.0.0', '127.0.0.1');
  const key = { 'auth-token': env.GRIDLAKE_TOKEN ?? 'any' };
  const description = await (await fetch(`${url}/openapi.json`, { headers: key })).json();
  const check = checkerOf(description);

  async function get(path, options = {}) {
    const response = await fetch(url + path, options);
    const text = await response.text();
    const body = response.headers.get('content-type').includes('json') ? JSON.parse(text) : text;
    check(new URL(url + path), response, body);
    expect(text).not.toContain(folder);
    return { status: response.status, headers: response.headers, body };
  }
  return { url, description, get, log, output, stop: () => (child.kill('SIGTERM'), ended) };
}
