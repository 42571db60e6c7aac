import { numbersOf } from '../../base/columns/reshape.js';
import { zoneAcross } from '../publishers/energy-charts-zones.js';
import { seriesNames } from '../../lake/datasets.js';
import { STOPPED_HOURS } from './absences.js';
import { isNear, type Steps } from './hours.js';

/** A border that has carried nothing for this long on either side of an hour is closed, and its 0 is true. */
const IN_USE_HOURS = 7 * 24;
/** Among so many of the newest hours, even one border's 0 is more likely late than true. */
const LATE_HOURS = 12;
/** Europe's largest borders carry under 10 GW. */
const MOST_MW = 50_000;

export interface Flows {
  /** Net imports in megawatts, by the neighbour's id, or its name if that is unknown. NaN where not known. */
  borders: Map<string, Float64Array>;
  /** 1 for an hour that the publisher has reported. */
  reported: Uint8Array;
}

export const NO_FLOWS: Flows = { borders: new Map(), reported: new Uint8Array() };

export const isBorder = (series: string): boolean => series.toLowerCase() !== 'sum';

/** Steps that are not reported yet come as 0, on most borders or all. */
function reportedHours(steps: Steps, names: readonly string[], means: readonly Float64Array[]): Uint8Array {
  const { starts, counts, table } = steps;
  const newest = counts.findLastIndex(Boolean);
  const borders = names.map((name, at) => {
    const week = means[at]!.subarray(
      Math.max(0, newest - LATE_HOURS - IN_USE_HOURS),
      Math.max(0, newest - LATE_HOURS),
    );
    return {
      cells: numbersOf(table, name),
      inUse: isNear(means[at]!.map(Math.abs), IN_USE_HOURS),
      isSeldomZero: 10 * week.filter((mw) => mw === 0).length < week.length,
    };
  });
  const reported = new Uint8Array(counts.length);
  let isNewest = true;
  for (let hour = newest; hour >= 0; hour--) {
    const given = borders.filter(({ cells }) => counts[hour] && !Number.isNaN(cells[starts[hour]!]));
    // Most borders do not close at once.
    const inUse = given.filter((border) => border.inUse[hour]);
    const open = 2 * inUse.length > given.length ? inUse : given;
    const mayBeLate = isNewest && newest - hour < LATE_HOURS;
    let isSound = open.length > 0;
    for (let step = starts[hour]!; isSound && step < starts[hour]! + counts[hour]!; step++) {
      const zeros = open.filter(({ cells }) => cells[step] === 0);
      // A lone cable can be truly at 0, which shows once a later hour is reported.
      isSound =
        (2 * zeros.length <= open.length || (open.length === 1 && !isNewest)) &&
        !(mayBeLate && zeros.some(({ isSeldomZero }) => isSeldomZero));
    }
    reported[hour] = Number(isSound);
    isNewest &&= !isSound;
  }
  return reported;
}

export function flowsOf(steps: Steps): Flows {
  const all = seriesNames(steps.table.columns)
    .filter(isBorder)
    .sort()
    .map((name) => ({
      name,
      mw: steps.summary(name).mean.map((gw) => (Math.abs(gw) * 1000 > MOST_MW ? NaN : gw * 1000)),
    }))
    .filter(({ mw }) => mw.some(Number.isFinite));
  const reported = reportedHours(
    steps,
    all.map(({ name }) => name),
    all.map(({ mw }) => mw),
  );
  const borders: Flows['borders'] = new Map();
  for (const { name, mw } of all) {
    // A country may have been renamed.
    const id = zoneAcross(name)?.id ?? name;
    borders.set(
      id,
      mw.map((value, hour) =>
        !reported[hour] ? NaN : Number.isNaN(value) ? (borders.get(id)?.[hour] ?? NaN) : value,
      ),
    );
  }
  const oldest = reported.indexOf(1);
  for (const mw of borders.values()) {
    // Its cable was not built yet.
    const first = mw.findIndex(Number.isFinite);
    if (first - oldest >= STOPPED_HOURS)
      for (let hour = 0; hour < first; hour++) if (reported[hour]) mw[hour] = 0;
  }
  return { borders, reported };
}

/** In megawatts, over all borders. NaN where any is not known. */
export function netImportsOf({ borders, reported }: Flows): Float64Array {
  const sums = Float64Array.from(reported, (isReported) => (isReported ? 0 : NaN));
  for (const given of borders.values())
    withClosure(given, undefined, reported).forEach((mw, hour) => (sums[hour]! += mw));
  return sums;
}

/** A border whose reports have ended on both sides, for four weeks or more, is closed and carries 0. */
export function withClosure(
  mw: Float64Array,
  otherSide: Float64Array | undefined,
  reported: Uint8Array,
): Float64Array {
  const last = mw.findLastIndex(Number.isFinite);
  if (reported.lastIndexOf(1) - last < STOPPED_HOURS || otherSide?.subarray(last + 1).some(Boolean))
    return mw;
  return mw.map((value, hour) => (hour > last ? 0 : value));
}
