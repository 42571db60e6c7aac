// What the served page asks for, on a lake of ten years.
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { isoTime } from '../../services/base/columns/cell-text.js';
import { GridlakeError } from '../../services/base/errors.js';
import { byteSize } from '../../services/base/words.js';
import { spreadOf } from '../../services/commands/bench/spread.js';
import { ENERGY_CHARTS_ZONES } from '../../services/feeds/publishers/energy-charts-zones.js';
import type { Case } from '../case.js';
import { gridlake } from '../command.js';
import { serveTables, type Table } from '../energy-charts.js';
import { compare, type Line, within } from '../table.js';
import type { Workspace } from '../workspace.js';
import { quarters } from './feeds.js';
import { NEW_YEAR } from './live.js';
import { get, startProcess } from './serve.js';

/** Germany has the most borders, and so the most origins. */
const NEIGHBOURS = ['AT', 'BE', 'CH', 'CZ', 'DK', 'FR', 'LU', 'NL', 'NO', 'PL', 'SE'];
const OTHER_ZONES = 44;
/** A reader looks before the next click, and the server must stay ready meanwhile. */
const PAUSE_MS = 1500;
const MOST_PAGE_BYTES = 600e3;

/** Each with the number of rows that it must give. */
const RANGES: Record<string, [parameters: string, rows: number]> = {
  'a week by hour': ['zone=DE&from=2020-06-01&to=2020-06-07', 168],
  '92 days by hour': ['zone=DE&from=2020-07&to=2020-09', 2208],
  'five years by day': ['zone=DE&from=2020&to=2024&step=day', 1827],
  'ten years by month': ['zone=DE&from=2015&to=2024&step=month', 120],
  "a year's intensity by hour": ['zone=DE&from=2020&to=2020&include=intensity', 8784],
  'every zone at one hour': ['zone=all&from=2020-06-01T12:00Z&to=2020-06-01T12:00Z', OTHER_ZONES + 1],
};

async function makeLake(workspace: Workspace, lake: string): Promise<void> {
  const all = quarters(Date.UTC(2014, 11, 31), NEW_YEAR);
  const hourly = <T>(cells: T[]): T[] => cells.filter((_, quarter) => quarter % 4 === 0);
  const times = hourly(all.times);
  const tableOf = (series: [string, (number | null)[]][]): Table => ({ times, series: new Map(series) });
  const wave = (size: number, period: number): number[] =>
    times.map((_, hour) => Math.round(1000 * size * (1.1 + Math.sin(hour / period))) / 1000);
  const power = tableOf([...all.series].map(([name, cells]) => [name, hourly(cells)]));
  const tables: Record<string, Table> = {
    '/cbpf de': tableOf(NEIGHBOURS.map((id, at) => [ENERGY_CHARTS_ZONES.get(id)!.name, wave(0.2, 5 + at)])),
    '/price de': tableOf([['price', wave(50, 4)]]),
  };
  const server = await serveTables((key) => (key.startsWith('/public_power ') ? power : tables[key]));
  const sources = ['consumption:DE:2015..2024', 'day-ahead:DE:2015..2024'];
  await workspace
    .execute(gridlake('ingest', ...sources, '--lake', lake, '--mirror', server.url))
    .finally(server.close);

  const header =
    'Datetime (UTC),Country,Zone name,Zone id,Carbon intensity gCO₂eq/kWh (direct),Carbon intensity gCO₂eq/kWh (Life cycle),' +
    'Carbon-free energy percentage (CFE%),Renewable energy percentage (RE%),Data source,Data estimated,Data estimation method\n';
  const stamps = times.map(isoTime);
  const ids = [...ENERGY_CHARTS_ZONES.keys(), 'JP', 'NZ'].filter((id) => id !== 'DE' && id.length === 2);
  await mkdir(workspace.path('files'));
  for (const [at, id] of ids.slice(0, OTHER_ZONES).entries()) {
    const lines = wave(100 + at, 3 + at).map((grams, hour) => {
      const figures = [grams, grams + 40, 100 - grams / 4, 90 - grams / 4].map((each) => each.toFixed(2));
      return `${stamps[hour]},${id},${id},${id},${figures.join()},invented,false,\n`;
    });
    await writeFile(join(workspace.path('files'), `${id}_hourly.csv`), header + lines.join(''));
  }
  await workspace.execute(gridlake('ingest', 'files', '--lake', lake));
}

async function secondsFor(url: string, rows: number): Promise<number> {
  await sleep(PAUSE_MS);
  const start = performance.now();
  const { body } = await get(url);
  const seconds = (performance.now() - start) / 1000;
  const given = (JSON.parse(body) as { rows: unknown[] }).rows.length;
  if (given !== rows) throw new GridlakeError(`${url} gave ${given} rows, and not ${rows}`);
  return seconds;
}

function pageLine(page: string): Line {
  const bare = page.replace(/(<script type="application\/json"[^>]*>)[^<]*/g, '$1');
  const bytes = gzipSync(bare).length;
  return {
    work: 'The served page, compressed, before its data',
    ours: byteSize(bytes),
    against: `with its data ${byteSize(gzipSync(page).length)}`,
    ratio: '',
    target: `under ${byteSize(MOST_PAGE_BYTES)}`,
    verdict: bytes < MOST_PAGE_BYTES ? 'met' : 'missed',
  };
}

export const hours: Case = async ({ workspace, repeats }) => {
  const lake = await workspace.cached('ten-years', workspace.lakeRecipe, (folder) =>
    makeLake(workspace, folder),
  );
  const server = startProcess();
  try {
    const { url } = await server.tell({ lake, now: NEW_YEAR });
    const page = pageLine((await get(`${url}/`)).body);
    const query = gridlake('query', 'query1', '--zone', 'DE', '--lake', lake);
    const works = [
      async () => (await workspace.execute(query)).seconds,
      ...Object.values(RANGES).map(
        ([parameters, rows]) =>
          () =>
            secondsFor(`${url}/api/hours?${parameters}`, rows),
      ),
    ];
    const times = works.map((): number[] => []);
    for (let round = 0; round <= repeats; round++)
      for (const [at, work] of works.entries()) times[at]!.push(await work());
    const [theirs, ...ours] = times.map(([, ...timed]) => ({
      name: "one zone's Query 1",
      seconds: spreadOf(timed),
      runs: repeats,
      answers: {},
    }));
    const lines = Object.keys(RANGES).map((range, at) =>
      compare(`45 zones of ten years: \`/api/hours\`, ${range}`, ours[at]!, [theirs!], within(0.5)),
    );
    return [...lines, page];
  } finally {
    server.stop();
  }
};
