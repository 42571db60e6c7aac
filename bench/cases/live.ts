import { readdirSync, statSync } from 'node:fs';
import { cp, mkdir, readdir, readFile, symlink, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { ingest, run } from '../../services/index.js';
import { DAY_MS, HOUR_MS } from '../../services/base/durations.js';
import { GridlakeError } from '../../services/base/errors.js';
import { byteSize } from '../../services/base/words.js';
import { answersIn, requireSameAnswers } from '../answers.js';
import type { Case } from '../case.js';
import { gridlake } from '../command.js';
import { ourQueries, ourRun } from '../contenders.js';
import { type Contender, race } from '../race.js';
import { atMostPercent, compare, type Line, within } from '../table.js';
import type { Workspace } from '../workspace.js';
import { peakOf } from './memory.js';

export const NEW_YEAR = Date.UTC(2025, 0);
const YEAR_HOURS = 8760;

/** The lines of each zone's 2024, its header first. */
export async function lastYears(sample: string): Promise<Map<string, string[]>> {
  const names = (await readdir(sample)).filter((name) => name.endsWith('_2024_hourly.csv'));
  const years = new Map<string, string[]>();
  for (const name of names)
    years.set(name, (await readFile(join(sample, name), 'utf8')).trimEnd().split('\n'));
  return years;
}

/** A file with one hour of every zone, whose figures are those of line `line` of its 2024. */
export function hourFile(years: Map<string, string[]>, time: number, line: number): string {
  const stamp = new Date(time).toISOString().slice(0, 19).replace('T', ' ');
  const rows = [...years.values()].map((lines) => lines.at(line)!.replace(/^[^,]*/, stamp));
  return `${[[...years.values()][0]![0], ...rows].join('\n')}\n`;
}

export function bytesIn(folder: string, since = 0): number {
  const all = readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) =>
    statSync(join(folder, name)),
  );
  return all.reduce((sum, stats) => sum + (stats.isFile() && stats.mtimeMs >= since ? stats.size : 0), 0);
}

export const bytesLine = (
  work: string,
  bytes: number,
  whole: string,
  wholeBytes: number,
  percent: number,
): Line => ({
  work,
  ours: byteSize(bytes),
  against: `${whole} ${byteSize(wholeBytes)}`,
  ratio: `${((100 * bytes) / wholeBytes).toFixed(1)}%`,
  target: `at most ${percent}%`,
  verdict: bytes / wholeBytes <= percent / 100 ? 'met' : 'missed',
});

/** World lacks its last hour, which then comes for every zone. That is the worst hour: its year is the longest. */
export const live: Case = async (setting) => {
  const { workspace } = setting;
  const sample = await workspace.sample(setting.zones);
  const sources = workspace.path('sources');
  await mkdir(sources);
  const years = await lastYears(sample);
  for (const name of await readdir(sample)) {
    const lines = years.get(name);
    await (lines
      ? writeFile(join(sources, name), `${lines.slice(0, -1).join('\n')}\n`)
      : symlink(join(sample, name), join(sources, name)));
  }
  for (const [index, time] of [NEW_YEAR - HOUR_MS, NEW_YEAR].entries())
    await writeFile(workspace.path(`${index}_hourly.csv`), hourFile(years, time, -1));

  const lake = workspace.path('live', 'lake');
  const refresh = ourRun('one new hour', workspace, 'live', ['0_hourly.csv', '--live']);
  let [since, written] = [0, 0];
  const [first, refreshed, afresh] = await race(setting, [
    ourRun('the first run', workspace, 'live', [sources]),
    {
      ...refresh,
      prepare: () => Promise.resolve((since = Date.now())),
      answers: (printed) => ((written = bytesIn(lake, since)), refresh.answers(printed)),
    },
    ourQueries('queries afresh', lake),
  ]);
  requireSameAnswers(afresh, refreshed);
  return [
    compare('World: `run --live` with one new hour for every zone', refreshed, [first], atMostPercent(15)),
    bytesLine('World: bytes that it writes', written, 'the lake', bytesIn(lake), 2),
    (await peakOf(workspace, 'run 1_hourly.csv --live --lake live/lake --out live/results')).line,
  ];
};

/** Five zones after a day and after a year in which every hour was a file and a commit of its own. */
async function liveForAYear(sample: string, years: Map<string, string[]>, folder: string): Promise<void> {
  const places = { lake: join(folder, 'year', 'lake'), out: join(folder, 'year', 'results') };
  await run({ ...places, sources: [sample] });
  await mkdir(join(folder, 'hours'));
  for (let hour = 0; hour < YEAR_HOURS; hour++) {
    const file = join(folder, 'hours', `${hour}_hourly.csv`);
    await writeFile(file, hourFile(years, NEW_YEAR + hour * HOUR_MS, hour + 1));
    await (hour % 24 === 23 ? run : ingest)({ ...places, sources: [file], live: true });
    if (hour === 23)
      await cp(join(folder, 'year'), join(folder, 'day'), { recursive: true, preserveTimestamps: true });
  }
}

function agedContenders(
  workspace: Workspace,
  age: 'day' | 'year',
  years: Map<string, string[]>,
): [Contender, Contender, Contender] {
  const name = age === 'day' ? 'on the first day' : 'after a year';
  let time = NEW_YEAR + (age === 'day' ? DAY_MS : YEAR_HOURS * HOUR_MS);
  const places = ['--lake', `${age}/lake`, '--out', `${age}/results`];
  const prepare = () =>
    writeFile(workspace.path(`${age}_hourly.csv`), hourFile(years, (time += HOUR_MS) - HOUR_MS, 1));
  // Each round adds an hour, so its answers are checked afterwards and not against the round before.
  const timed = (...args: string[]): Contender => ({
    name,
    commands: [gridlake(...args, ...places)],
    answers: () => ({}),
  });
  return [
    { ...timed('run', `${age}_hourly.csv`, '--live'), prepare },
    timed('status'),
    timed('query', 'query1'),
  ];
}

export const ageing: Case = async (setting) => {
  const { workspace } = setting;
  const sample = await workspace.sample(5);
  const years = await lastYears(sample);
  const aged = await workspace.cached('aged', workspace.lakeRecipe, (folder) =>
    liveForAYear(sample, years, folder),
  );
  for (const age of ['day', 'year'])
    await cp(join(aged, age), workspace.path(age), { recursive: true, preserveTimestamps: true });
  const sizeOf = (age: string, ...folders: string[]): number =>
    folders.reduce((sum, folder) => sum + bytesIn(workspace.path(age, 'lake', folder)), 0);
  const history = sizeOf('year', 'history', 'sources');
  const data = sizeOf('year', 'electricity') - sizeOf('day', 'electricity');

  const [day, year] = [agedContenders(workspace, 'day', years), agedContenders(workspace, 'year', years)];
  const times = await race({ workspace, repeats: setting.repeats * 5 }, [
    day[0],
    year[0],
    day[1],
    year[1],
    day[2],
    year[2],
  ]);
  const [afresh] = await race({ workspace, repeats: 1 }, [
    ourQueries('queries afresh', workspace.path('year', 'lake')),
  ]);
  requireSameAnswers(afresh, {
    name: 'a year of refreshes',
    answers: await answersIn(workspace.path('year', 'results')),
  });
  if (!afresh.answers.query1_yearly!.includes(',2026,'))
    throw new GridlakeError('the refreshes added no hour');
  return [
    ...['a refresh', '`status`', '`query query1`'].map((work, index) =>
      compare(
        `Five zones after 8,760 commits: ${work}`,
        times[2 * index + 1]!,
        [times[2 * index]!],
        within(1.25),
      ),
    ),
    bytesLine("That year's history and list of sources", history, "the year's own data", data, 50),
  ];
};
