import { ENERGY_CHARTS_MEANINGS, energyCharts } from '../../services/feeds/publishers/energy-charts.js';
import { STUB_ZONE } from '../../services/feeds/publishers/energy-charts-zones.js';
import { DAY_MS, HOUR_MS, hourOf } from '../../services/base/durations.js';
import { requireSameAnswers } from '../answers.js';
import type { Case } from '../case.js';
import { ourQueries, ourRun } from '../contenders.js';
import { serveTables, type Table, type Tables } from '../energy-charts.js';
import { type Contender, race } from '../race.js';
import { atMostPercent, compare, within } from '../table.js';
import { bytesIn, bytesLine } from './live.js';
import { peakOf } from './memory.js';

const QUARTER_MS = HOUR_MS / 4;

/** Every series that Energy-Charts has, to one decimal, with waves and noise that do not repeat. */
export function quarters(from: number, until: number): Table {
  const times = Array.from({ length: (until - from) / QUARTER_MS }, (_, step) => from + step * QUARTER_MS);
  const wave = (time: number, days: number): number => Math.sin((2 * Math.PI * time) / (days * DAY_MS));
  const tenths = (mw: number): number => Math.round(mw * 10) / 10;
  const fuels = [...ENERGY_CHARTS_MEANINGS.fuels].map(([name, fuel], index) => {
    const usual = (time: number): number =>
      fuel === 'solar'
        ? 9000 * Math.max(0, -wave(time + DAY_MS / 4, 1))
        : (fuel === 'unknown' ? 200 : 100 + 250 * index) * (1.5 + wave(time, 1.3 + index));
    return [
      name,
      times.map((time) => tenths(usual(time) * (1 + 0.02 * Math.sin(time * (index + 1))))),
    ] as const;
  });
  const trade = times.map((time) => tenths(3000 * wave(time, 2.7)));
  const load = trade.map((mw, step) =>
    tenths(fuels.reduce((sum, [, cells]) => sum + cells[step]!, mw + 300 * Math.sin(step))),
  );
  return { times, series: new Map([...fuels, ['Cross border electricity trading', trade], ['Load', load]]) };
}

const ZONES = [...new Set(energyCharts.zones.values())].filter(({ id }) => id !== STUB_ZONE);

/** Every zone generates the same, and trades with the two before it and the two after it. */
function europe(from: number, until: number): Tables {
  const table = quarters(from, until);
  const gigawatts = (days: number, sign: number): number[] =>
    table.times.map((time) => Math.round(1000 * sign * (0.3 + Math.sin(time / (days * DAY_MS)))) / 1000);
  const borders = [1, -1, 2, -2].map((step) => [step, gigawatts(Math.abs(step), Math.sign(step))] as const);
  return (key) => {
    const [path, code] = key.split(' ');
    if (path !== '/cbpf') return table;
    const at = ZONES.indexOf(energyCharts.zones.get(code!.toUpperCase())!);
    const series = borders.map(([step, gw]) => [ZONES.at((at + step) % ZONES.length)!.name, gw] as const);
    return { times: table.times, series: new Map(series) };
  };
}

const firstDayOf = (years: number): string =>
  new Date(Date.now() - 365 * years * DAY_MS).toISOString().slice(0, 10);
const sourcesOf = (years: number): string[] =>
  ZONES.map(({ id }) => `consumption:${id}:${firstDayOf(years)}..`);

/** The same refresh, of a lake with ten years and of one with two. */
export const feedYears: Case = async (setting) => {
  const { workspace, repeats } = setting;
  const now = hourOf(Date.now());
  const server = await serveTables(europe(Date.parse(firstDayOf(10)), now));
  const mirror = ['--mirror', server.url];
  const start = now - (repeats + 4) * HOUR_MS - 1;
  function refreshOf(years: number): Contender {
    let hours = 0;
    return {
      ...ourRun(`${years} years`, workspace, `years-${years}`, mirror),
      prepare: () => Promise.resolve((server.newest = start + ++hours * HOUR_MS)),
      answers([printed]) {
        if (!printed!.includes(`${ZONES.length} hours added`))
          throw new Error(`the refresh said: ${printed}`);
        return {};
      },
    };
  }
  try {
    server.newest = start;
    for (const years of [2, 10])
      await workspace.execute(
        ourRun('', workspace, `years-${years}`, [...sourcesOf(years), ...mirror]).commands[0]!,
      );
    const [ten, two] = await race(setting, [refreshOf(10), refreshOf(2)]);
    server.newest += HOUR_MS;
    const places = [
      '--lake',
      workspace.path('years-10', 'lake'),
      '--out',
      workspace.path('years-10', 'results'),
    ];
    const { line } = await peakOf(workspace, 'run', ...mirror, ...places);
    const name = `${ZONES.length} feed zones of ten years`;
    return [
      compare(`${name}: \`run\` with one new hour`, ten, [two], within(1.5)),
      { ...line, work: `${name}: peak memory of a refresh` },
    ];
  } finally {
    server.close();
  }
};

/** Every zone of Energy-Charts, traced, with two years of quarter-hours. Then one more hour comes for each. */
export const feeds: Case = async (setting) => {
  const { workspace } = setting;
  const now = hourOf(Date.now());
  const server = await serveTables(europe(Date.parse(firstDayOf(2)), now));
  const endAt = (hoursAgo: number): number => (server.newest = now - hoursAgo * HOUR_MS - 1);
  const zones = sourcesOf(2);
  const mirror = ['--mirror', server.url];
  const lake = workspace.path('feeds', 'lake');
  const [first, refresh] = [
    ourRun('the first run', workspace, 'feeds', [...zones, ...mirror]),
    ourRun('one new hour', workspace, 'feeds', mirror),
  ];
  let [since, written] = [0, 0];
  try {
    const [firstRun, refreshed, afresh] = await race(setting, [
      { ...first, prepare: () => (endAt(3), first.prepare!()) },
      {
        ...refresh,
        prepare: () => Promise.resolve((endAt(2), (since = Date.now()))),
        answers: (printed) => ((written = bytesIn(lake, since)), refresh.answers(printed)),
      },
      ourQueries('queries afresh', lake),
    ]);
    requireSameAnswers(afresh, refreshed);
    const name = `${zones.length} feed zones`;
    const lines = [
      compare(`${name}: \`run\` with one new hour for every zone`, refreshed, [firstRun], atMostPercent(15)),
      bytesLine(`${name}: bytes that it writes`, written, 'the lake', bytesIn(lake), 2),
    ];
    await workspace.clear('feeds');
    for (const [work, sources, hoursAgo] of [
      ['the first run', [...zones], 2],
      ['a refresh', [], 1],
    ] as const) {
      endAt(hoursAgo);
      const places = ['--lake', lake, '--out', workspace.path('feeds', 'results')];
      const { line } = await peakOf(workspace, 'run', ...sources, ...mirror, ...places);
      lines.push({ ...line, work: `${name}: peak memory of ${work}` });
    }
    return lines;
  } finally {
    server.close();
  }
};
