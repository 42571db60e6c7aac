import { fork } from 'node:child_process';
import { once } from 'node:events';
import { writeFile } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { spreadOf } from '../../services/commands/bench/spread.js';
import { status } from '../../services/index.js';
import { HOUR_MS } from '../../services/base/durations.js';
import { GridlakeError } from '../../services/base/errors.js';
import { byteSize } from '../../services/base/words.js';
import type { Case } from '../case.js';
import { gridlake, THREADS } from '../command.js';
import { requestsASecond } from '../load.js';
import type { Order, Report } from '../served.js';
import type { Line } from '../table.js';
import { hourFile, lastYears, NEW_YEAR } from './live.js';

const [ZONES, CONNECTIONS, SECONDS, WEEK_HOURS] = [45, 64, 3, 168];
const ROUTES = ['latest', 'forecast'];

export function startProcess() {
  const child = fork(new URL('../served.js', import.meta.url), {
    env: { ...process.env, GRIDLAKE_THREADS: String(THREADS) },
  });
  async function tell(order: Order): Promise<Report> {
    child.send(order);
    return ((await once(child, 'message')) as [Report])[0];
  }
  return { tell, stop: () => child.kill() };
}

export async function get(url: string) {
  const response = await fetch(url);
  const body = await response.text();
  if (!response.ok) throw new GridlakeError(`${url} answered ${body}`);
  return { headers: Object.fromEntries(response.headers), body };
}

const judged = (line: Omit<Line, 'verdict'>, isMet: boolean): Line => ({
  ...line,
  verdict: isMet ? 'met' : 'missed',
});

async function againstBare(url: string, route: string, paths: string[], repeats: number): Promise<Line> {
  const answers = Object.fromEntries(
    await Promise.all(paths.map(async (path) => [path, await get(url + path)] as const)),
  );
  const bare = startProcess();
  const urls = [url, (await bare.tell({ answers })).url];
  const rates: number[][] = [[], []];
  for (let round = 0; round <= repeats; round++)
    for (const [index, each] of urls.entries())
      rates[index]!.push(await requestsASecond(each, paths, CONNECTIONS, SECONDS));
  bare.stop();
  const [ours, theirs] = rates.map((all) => Math.round(spreadOf(all.slice(1)).median)) as [number, number];
  return judged(
    {
      work: `45 zones: \`serve\`, \`${route}\` on 64 connections`,
      ours: `${ours} a second`,
      against: `node:http ${theirs} a second`,
      ratio: `${(ours / theirs).toFixed(2)}x`,
      target: 'at least 0.5x',
    },
    ours >= theirs / 2,
  );
}

/** Until then, the steady client's own zone would still be due for a refit. */
async function untilCurrent(url: string, lake: string): Promise<void> {
  const { version } = await status({ lake });
  while (!(await get(`${url}/health`)).body.includes(`"lakeVersion":${version}}`)) await sleep(50);
}

/** The longest that a request for `url` takes while `work` goes on, in milliseconds. */
async function longestWait(url: string, work: () => Promise<unknown>): Promise<number> {
  await get(url);
  let [longest, isDone] = [0, false];
  const working = work().finally(() => (isDone = true));
  while (!isDone) {
    const start = performance.now();
    await get(url);
    longest = Math.max(longest, performance.now() - start);
    await sleep(10);
  }
  await working;
  return longest;
}

export const serve: Case = async ({ workspace, repeats }) => {
  const sample = await workspace.sample(ZONES);
  await workspace.execute(gridlake('run', sample, '--live'));
  const years = await lastYears(sample);
  const server = startProcess();
  try {
    const { url } = await server.tell({ lake: workspace.path('lake'), now: NEW_YEAR + 2 * HOUR_MS });
    const zones = Object.keys(JSON.parse((await get(`${url}/v3/zones`)).body) as object);
    const pathsOf = (route: string): string[] =>
      zones.map((zone) => `/v3/carbon-intensity/${route}?zone=${zone}`);
    const lines: Line[] = [];
    for (const route of ROUTES) lines.push(await againstBare(url, route, pathsOf(route), repeats));

    const [steady, ...refitted] = ROUTES.flatMap(pathsOf).map((path) => url + path);
    const [waits, sizes]: [number[], number[]] = [[], []];
    for (let hour = 0; hour < WEEK_HOURS; hour++) {
      await writeFile(workspace.path('new_hourly.csv'), hourFile(years, NEW_YEAR + hour * HOUR_MS, hour + 1));
      await workspace.execute(gridlake('run', 'new_hourly.csv', '--live'));
      await server.tell({ now: NEW_YEAR + (hour + 3) * HOUR_MS });
      await untilCurrent(url, workspace.path('lake'));
      const others = hour % 24 === 0 ? [`${url}/`, `${url}/metrics`] : [];
      waits.push(await longestWait(steady!, () => Promise.all([...refitted, ...others].map(get))));
      sizes.push((await server.tell({ now: NEW_YEAR + (hour + 3) * HOUR_MS })).bytes);
    }
    const { peakBytes } = await server.tell({ now: NEW_YEAR });
    const [second, last] = [sizes.slice(24, 48), sizes.slice(-24)].map((day) => spreadOf(day).median) as [
      number,
      number,
    ];
    const longest = Math.max(...waits);
    const week = '45 zones: `serve` through a week of hours';
    const blank = { against: '', ratio: '' };
    return [
      ...lines,
      judged(
        {
          ...blank,
          work: `${week}, longest wait beside a refit`,
          ours: `${longest.toFixed(0)} ms`,
          target: 'at most 100 ms',
        },
        longest <= 100,
      ),
      judged(
        { ...blank, work: `${week}, peak memory`, ours: byteSize(peakBytes), target: 'under 300 MB' },
        peakBytes < 300e6,
      ),
      judged(
        {
          work: `${week}, memory on the last day`,
          ours: byteSize(last),
          against: `the second day ${byteSize(second)}`,
          ratio: `${(last / second).toFixed(2)}x`,
          target: 'within 1.1x',
        },
        last <= 1.1 * second,
      ),
    ];
  } finally {
    server.stop();
  }
};
