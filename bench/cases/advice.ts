// The overnight charge, replayed for each evening of 2024, against a timer at 01:00.
import { join, resolve } from 'node:path';
import { DAY_MS, HOUR_MS } from '../../services/base/durations.js';
import { GridlakeError } from '../../services/base/errors.js';
import { TimeZone } from '../../services/base/time-zone.js';
import { spreadOf } from '../../services/commands/bench/spread.js';
import { advise } from '../../services/forecast/advice.js';
import { Forecast } from '../../services/forecast/forecast.js';
import { Forecaster } from '../../services/forecast/forecaster.js';
import { between, hourOf } from '../../services/forecast/history.js';
import { inOnePiece, meanOf, valuesUntil } from '../../services/forecast/plans.js';
import { type Grid, intensityAt, readGrid } from '../../services/lake/grid.js';
import { timeZoneOf } from '../../services/lake/time-zones.js';
import type { Case } from '../case.js';
import { gridlake } from '../command.js';
import { race } from '../race.js';
import { compare, type Line, within } from '../table.js';
import { YEARS, ZONES } from './forecast.js';

const HOURS = 4;
const QUESTION = ['when', '--hours', String(HOURS), '--after', '18:00', '--before', '07:00'];
/** The last night of the year ends beyond the files. */
const NIGHTS = 365;
const SHORT_DAYS = 60;

/** In g/kWh, against a start at 18:00. */
interface Saving {
  zone: string;
  advice: number;
  timer: number;
}

function replay(grid: Grid, forecasterAt: (at: number) => Forecaster): Saving {
  const clock = new TimeZone(timeZoneOf(grid.zone)!);
  const saving = { zone: grid.zone, advice: 0, timer: 0 };
  for (let night = 0; night < NIGHTS; night++) {
    const midnight = Date.UTC(2024, 0) + night * DAY_MS;
    // In London, the clocks skip 01:00 once a year.
    const instant = (hour: number): number =>
      clock.instantsOf(midnight + hour * HOUR_MS)[0] ?? instant(hour + 1);
    const [at, timer, deadline] = [instant(18), instant(24 + 1), instant(24 + 7)];
    const forecast = forecasterAt(at).from(at);
    if (!(forecast instanceof Forecast)) throw new GridlakeError(forecast.reason);
    const { plan, atOnce } = advise(forecast, { hours: HOURS, earliest: at, deadline });
    const came = valuesUntil(at, deadline, (hour) => intensityAt(grid, hour));
    saving.advice += (meanOf(came, at, atOnce) - meanOf(came, at, plan)) / NIGHTS;
    saving.timer += (meanOf(came, at, atOnce) - meanOf(came, at, inOnePiece(timer, HOURS))) / NIGHTS;
  }
  return saving;
}

const grams = (value: number): string => `${value.toFixed(1)} g/kWh`;

function linesOf(history: string, savings: Saving[]): Line[] {
  const median = (figure: (saving: Saving) => number): number => spreadOf(savings.map(figure)).median;
  const line = (
    where: string,
    { advice, timer }: Omit<Saving, 'zone'>,
    least: number,
    also = true,
  ): Line => ({
    work: `Saving of an overnight charge, with ${history} of history, ${where}`,
    ours: grams(advice),
    against: `a timer at 01:00 ${grams(timer)}`,
    ratio: `${((100 * advice) / timer).toFixed(0)}%`,
    target: `at least ${least}%`,
    verdict: also && 100 * advice >= least * timer ? 'met' : 'missed',
  });
  const medians = { advice: median(({ advice }) => advice), timer: median(({ timer }) => timer) };
  return [
    // The two medians can be of different zones, so the median lead must hold too.
    line('median zone', medians, 100, median(({ advice, timer }) => advice - timer) >= 0),
    line(
      'DE',
      savings.find(({ zone }) => zone === 'DE')!,
      95,
    ),
  ];
}

export const advice: Case = async (setting) => {
  const { workspace } = setting;
  const data = process.env.GRIDLAKE_TEST_DATA;
  if (!data) {
    const blank = { ours: '', ratio: '', target: '' };
    return [
      {
        ...blank,
        work: 'Saving of an overnight charge',
        against: 'needs GRIDLAKE_TEST_DATA',
        verdict: 'not run',
      },
    ];
  }
  const lake = workspace.path('lake');
  const folder = resolve(data, 'data/electricity-maps/2025-04-03');
  const files = ZONES.flatMap((zone) => YEARS.map((year) => join(folder, `${zone}_${year}_hourly.csv`)));
  await workspace.execute(gridlake('ingest', ...files, '--lake', lake));

  const [long, short]: [Saving[], Saving[]] = [[], []];
  for (const zone of ZONES) {
    const grid = await readGrid({ lake, zones: [zone] });
    const forecaster = new Forecaster(grid);
    long.push(replay(grid, () => forecaster));
    short.push(replay(grid, (at) => new Forecaster(between(grid, hourOf(at) - SHORT_DAYS * 24, hourOf(at)))));
    const [{ advice, timer }, young] = [long.at(-1)!, short.at(-1)!];
    console.error(
      `  ${zone}: ${grams(advice)}, with two months ${grams(young.advice)}, timer ${grams(timer)}`,
    );
  }

  const inGermany = (...args: string[]) =>
    gridlake(...args, '--zone', 'DE', '--lake', lake, '--output', 'json');
  const { stdout } = await workspace.execute(inGermany(...QUESTION, '--backtest', '2024'));
  const [{ saving_g_kwh: printed }] = JSON.parse(stdout) as [{ saving_g_kwh: number }];
  const replayed = long.find(({ zone }) => zone === 'DE')!.advice;
  if (!(Math.abs(printed - replayed) < 1e-6))
    throw new GridlakeError(`\`when --backtest\` saves ${printed} g/kWh in DE, and this replay ${replayed}`);

  const contender = (name: string, ...args: string[]) => ({
    name,
    commands: [inGermany(...args)],
    answers: ([rows]: string[]) => ({ rows: rows! }),
  });
  const [ours, query] = await race(setting, [
    contender('when', ...QUESTION, '--at', '2024-12-01T17:00Z'),
    contender('`query query1 --zone`', 'query', 'query1'),
  ]);
  return [
    ...linesOf('four years', long),
    ...linesOf('two months', short),
    compare('DE: `when` for an overnight charge', ours, [query], within(2.5)),
  ];
};
