import { ENERGY_CHARTS_MEANINGS, energyCharts } from '../../services/feeds/energy-charts.js';
import { DAY_MS, HOUR_MS, hourOf } from '../../services/runtime/durations.js';
import { requireSameAnswers } from '../answers.js';
import type { Case } from '../case.js';
import { ourQueries, ourRun } from '../contenders.js';
import { serveTables, type Table } from '../energy-charts.js';
import { race } from '../race.js';
import { atMostPercent, compare } from '../table.js';
import { bytesIn, bytesLine } from './live.js';
import { peakOf } from './memory.js';

const QUARTER_MS = HOUR_MS / 4;

/** Every series that Energy-Charts has, to one decimal, with waves and noise that do not repeat. */
function quarters(from: number, until: number): Table {
  const times = Array.from({ length: (until - from) / QUARTER_MS }, (_, step) => from + step * QUARTER_MS);
  const wave = (time: number, days: number): number => Math.sin((2 * Math.PI * time) / (days * DAY_MS));
  const tenths = (mw: number): number => Math.round(mw * 10) / 10;
  const fuels = [...ENERGY_CHARTS_MEANINGS.fuels].map(([name, fuel], index) => {
    const usual = (time: number): number =>
      fuel === 'solar'
        ? 9000 * Math.max(0, -wave(time + DAY_MS / 4, 1))
        : (100 + 250 * index) * (1.5 + wave(time, 1.3 + index));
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

/** Every zone of Energy-Charts, with two years of quarter-hours. Then one more hour comes for each. */
export const feeds: Case = async (setting) => {
  const { workspace } = setting;
  const now = hourOf(Date.now());
  const firstDay = new Date(now - 730 * DAY_MS).toISOString().slice(0, 10);
  const table = quarters(Date.parse(firstDay), now);
  const server = await serveTables(() => table);
  const endAt = (hoursAgo: number): number => (server.newest = now - hoursAgo * HOUR_MS - 1);
  const zones = new Set(
    [...energyCharts.zones.values()].map(({ id }) => `energy-charts:${id}:${firstDay}..`),
  );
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
    const name = `${zones.size} feed zones`;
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
      const { line } = await peakOf(workspace, 'run', ...sources, ...mirror, '--lake', lake);
      lines.push({ ...line, work: `${name}: peak memory of ${work}` });
    }
    return lines;
  } finally {
    server.close();
  }
};
