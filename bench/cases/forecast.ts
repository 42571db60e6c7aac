import { join, resolve } from 'node:path';
import { spreadOf } from '../../services/commands/bench/spread.js';
import { zoneAt } from '../../services/commands/sample/zones.js';
import { readGrid } from '../../services/lake/grid.js';
import { GridlakeError } from '../../services/base/errors.js';
import type { Case, Setting } from '../case.js';
import { gridlake } from '../command.js';
import { race } from '../race.js';
import { compare, type Line, within } from '../table.js';
import { backtestDamaged } from './forecast-damage.js';

export const ZONES = 'AT BE BR CH CZ DE ES FI FR GB IE IN IT JP NO PL SE SI'.split(' ');
export const YEARS = [2021, 2022, 2023, 2024];

type Figure = 'mae_ratio' | 'saving_share_pct' | 'coverage_pct' | keyof ReturnType<typeof backtestDamaged>;
type Score = Record<Figure, number> & { zone: string; horizon: string; hours: number };

interface Goal {
  work: string;
  figure: Figure;
  /** The figures that must meet the target, from those of all zones. */
  judged: (values: number[]) => number[];
  target: string;
  meets: (value: number) => boolean;
}

const median = (values: number[]): number[] => [spreadOf(values).median];
const worst = (values: number[]): number[] => [Math.max(...values)];
const extremes = (values: number[]): number[] => [Math.min(...values), Math.max(...values)];

const bandGoal = (when: string, figure: Figure, least: number, most: number): Goal => ({
  work: `hours inside the band${when}, lowest and highest zone`,
  figure,
  judged: extremes,
  target: `${least}% to ${most}%`,
  meets: (share) => share >= least && share <= most,
});

// prettier-ignore
const GOALS: Goal[] = [
  { work: 'error over that of "the same hour yesterday", median zone', figure: 'mae_ratio',
    judged: median, target: 'at most 0.67', meets: (ratio) => ratio <= 0.67 },
  { work: 'the same, worst zone', figure: 'mae_ratio',
    judged: worst, target: 'at most 0.80', meets: (ratio) => ratio <= 0.8 },
  { work: 'share of the possible saving for 3 hours, median zone', figure: 'saving_share_pct',
    judged: median, target: 'at least 75%', meets: (share) => share >= 75 },
  bandGoal('', 'coverage_pct', 75, 85),
  bandGoal(' after a gap', 'gap_coverage_pct', 70, 90),
  bandGoal(' with a stuck feed', 'stuck_coverage_pct', 70, 90),
  bandGoal(' after a bad hour', 'bad_hour_coverage_pct', 70, 90),
  { work: 'error after a bad hour over that with clean data, worst zone', figure: 'bad_hour_ratio',
    judged: worst, target: 'at most 1.3', meets: (ratio) => ratio <= 1.3 },
];

const shown = (figure: Figure, value: number): string =>
  figure.endsWith('ratio') ? value.toFixed(3) : `${value.toFixed(2)}%`;

/** A miss names the zones that cause it. */
function lineOf({ work, figure, judged, target, meets }: Goal, scores: Score[]): Line {
  const line = { work: `Forecast of 2024: ${work}`, target, ratio: '' };
  if (scores.length === 0)
    return { ...line, ours: '', against: 'needs GRIDLAKE_TEST_DATA', verdict: 'not run' };
  const values = judged(scores.map((score) => score[figure]));
  const ours = values.map((value) => shown(figure, value)).join(' to ');
  if (values.every(meets)) return { ...line, ours, against: `${scores.length} real zones`, verdict: 'met' };
  const short = scores
    .filter((score) => !meets(score[figure]))
    .map((score) => `${score.zone} ${shown(figure, score[figure])}`);
  return { ...line, ours, against: `missed in ${short.join(', ')}`, verdict: 'missed' };
}

async function scoreZones({ workspace }: Setting, lake: string, data: string): Promise<Score[]> {
  const folder = resolve(data, 'data/electricity-maps/2025-04-03');
  const files = ZONES.flatMap((zone) => YEARS.map((year) => join(folder, `${zone}_${year}_hourly.csv`)));
  await workspace.execute(gridlake('ingest', ...files, '--lake', lake));
  const scores: Score[] = [];
  for (const zone of ZONES) {
    const { stdout } = await workspace.execute(
      gridlake('forecast', '--zone', zone, '--backtest', '2024', '--lake', lake, '--output', 'json'),
    );
    const score = {
      ...(JSON.parse(stdout) as Score[]).find(({ horizon }) => horizon === '1-24')!,
      ...backtestDamaged(await readGrid({ lake, zones: [zone] }), 2024, scores.length + 1),
      zone,
    };
    if (score.hours !== 366 * 24)
      throw new GridlakeError(`the backtest of ${zone} scored ${score.hours} hours, and not all of 2024`);
    const figures = [...new Set(GOALS.map(({ figure }) => `${figure} ${shown(figure, score[figure])}`))];
    console.error(`  ${zone}: ${figures.join(', ')}`);
    scores.push(score);
  }
  return scores;
}

/** Accuracy needs the real zones. Without them, only the time is measured, on World. */
export const forecast: Case = async (setting) => {
  const { workspace } = setting;
  const data = process.env.GRIDLAKE_TEST_DATA;
  const [lake, zone] = data
    ? [workspace.path('lake'), 'DE']
    : [await workspace.lake(setting.zones), zoneAt(0).id];
  const scores = data ? await scoreZones(setting, lake, data) : [];
  const contender = (name: string, ...args: string[]) => ({
    name,
    commands: [gridlake(...args, '--zone', zone, '--lake', lake, '--output', 'csv')],
    answers: ([printed]: string[]) => ({ rows: printed! }),
  });
  const [ours, query] = await race(setting, [
    contender('forecast', 'forecast', '--at', '2024-12-01'),
    contender('`query query1 --zone`', 'query', 'query1'),
  ]);
  return [
    ...GOALS.map((goal) => lineOf(goal, scores)),
    compare(`${data ? zone : 'World'}: \`forecast\` of 48 hours`, ours, [query], within(3)),
  ];
};
