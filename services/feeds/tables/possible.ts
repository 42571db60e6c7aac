// What generation cannot look like, whatever its column is called.
import { HOUR_MS } from '../../base/durations.js';
import { GridlakeError } from '../../base/errors.js';
import { counted, listed } from '../../base/words.js';
import { quoted } from '../../table/refusals.js';
import { isFuel, roleOfName } from './names.js';
import { meanSize, usualWhole, varies } from './sums.js';
import type { Series } from './units.js';

/** Idle plants draw a little. Up to this share of all generation, that is taken on trust. */
const OWN_USE = 0.01;
/** Over fewer hours, real generation may stand still, and its main fuel or even all fuels may only rise. */
const HOURS = { steady: 3, mainRising: 48, allRising: 12 };
const RISES_OF_A_COUNTER = 6;

const hoursOf = (times: Float64Array): number => (times.at(-1)! - times[0]!) / HOUR_MS;

/** A fuel that really draws power, as pumps do, draws varying amounts, and no more than it can make. */
export function withoutPlaceholders(all: readonly Series[], line: number, notices: string[]): Series[] {
  const ownUse = OWN_USE * usualWhole(all);
  return all.map((series) => {
    const { name, given, values } = series;
    if (!isFuel(given ?? roleOfName(name))) return series;
    const highest = values.reduce((most, value) => (value > most ? value : most), 0);
    const draws = [...new Set(values.filter((value) => value < 0).sort())];
    const isAlone = (at: number): boolean => !(draws[at + 1]! < draws[at]! / 2);
    const end = draws.findIndex((draw, at) => -draw <= ownUse || (-draw <= highest && !isAlone(at)));
    const least = (end < 0 ? draws : draws.slice(0, end)).at(-1);
    if (least === undefined) return series;
    if (highest === 0)
      throw new GridlakeError(
        `${quoted(series.plant ?? name)} never generates, and has ${least}, which is impossible`,
        {
          line,
          fix: 'give its real figures. If it is no generation, leave it out with --fuel NAME=none, or remove its rows',
        },
      );
    const count = values.filter((value) => value <= least).length;
    notices.push(`${counted(count, 'value')} of ${quoted(name)} left blank as impossible, such as ${least}`);
    return { ...series, values: values.map((value) => (value <= least ? NaN : value)) };
  });
}

/** The column of a long table is no generation if it gives each fuel one figure throughout, as a capacity does. */
export function refuseSteady(
  times: Float64Array,
  all: readonly Series[],
  column: string,
  line: number,
): void {
  if (hoursOf(times) < HOURS.steady || all.some(varies)) return;
  throw new GridlakeError(`${quoted(column)} never changes for any fuel, so it is no generation`, {
    line,
    fix: 'give a table of what was generated. If another column has that, leave this one out with --fuel COLUMN=none',
  });
}

/** A counter rises many times for each fall, and falls only to start again. Undefined for any other series. */
function restartsOf({ values }: Series): number | undefined {
  const known = values.filter((value) => !Number.isNaN(value));
  let [rises, restarts] = [0, 0];
  for (let step = 1; step < known.length; step++) {
    if (known[step]! > known[step - 1]!) rises++;
    else if (known[step]! < known[step - 1]! / 2) restarts++;
    else if (known[step]! < known[step - 1]!) return undefined;
  }
  return rises >= RISES_OF_A_COUNTER * Math.max(1, restarts) ? restarts : undefined;
}

/** One fuel may ramp up all day, so a counter must either restart again and again, or be most of the table. */
export function refuseCounters(times: Float64Array, fuels: readonly Series[], line: number): void {
  const counters = fuels.filter((each) => restartsOf(each) !== undefined);
  const sizeOf = (some: readonly Series[]): number =>
    some.reduce((sum, { values }) => sum + meanSize(values), 0);
  const isAll = counters.length > 1 && sizeOf(counters) > 0.95 * sizeOf(fuels);
  const areMost =
    sizeOf(counters) > sizeOf(fuels) / 2 && hoursOf(times) >= (isAll ? HOURS.allRising : HOURS.mainRising);
  if (!areMost && !counters.some((each) => restartsOf(each)! > 1)) return;
  throw new GridlakeError(
    `these never fall except to start again, so they seem to be running totals: ${listed(counters.map(({ name }) => quoted(name)))}`,
    {
      line,
      fix: "give each step's own generation, which is its total less the one before. If they are that already, give a longer period",
    },
  );
}
