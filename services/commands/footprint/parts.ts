// What a site's rows gave: meters, roofs and contracts, each cut to its row's period.
import type { Period } from '../../base/periods.js';
import type { TimeZone } from '../../base/time-zone.js';
import type { Meter } from '../../meters/read-meter.js';
import type { Readings } from '../../meters/readings.js';
import { boundsOf } from './clock.js';
import type { SiteRow } from './site.js';
import { sumOf } from './slots.js';

/** `row` has the files that were read as one. */
export interface Read {
  row: SiteRow;
  meter: Meter;
}

export interface Part extends Read {
  /** `from` and `to`, as instants. */
  bounds: Period;
  /** Those within the bounds, which may be none. */
  readings: Readings;
}

export const spanOf = ({ start, end }: Readings): Period => ({ from: start[0]!, until: end.at(-1)! });

/** A reading that a bound cuts keeps its part of the energy. */
function within(readings: Readings, { from, until }: Period): Readings {
  const { start, end } = readings;
  if (from <= start[0]! && until >= end.at(-1)!) return readings;
  let [first, next] = [0, from < until ? start.length : 0];
  while (first < next && end[first]! <= from) first++;
  while (next > first && start[next - 1]! >= until) next--;
  const cut = (values: Float64Array) => values.slice(first, next);
  const own = {
    start: cut(start),
    end: cut(end),
    kwh: cut(readings.kwh),
    exportedKwh: cut(readings.exportedKwh),
    selfConsumedKwh: readings.selfConsumedKwh && cut(readings.selfConsumedKwh),
  };
  for (const row of next > first ? [0, next - first - 1] : []) {
    const length = own.end[row]! - own.start[row]!;
    [own.start[row], own.end[row]] = [Math.max(own.start[row]!, from), Math.min(own.end[row]!, until)];
    for (const amounts of [own.kwh, own.exportedKwh, own.selfConsumedKwh])
      if (amounts) amounts[row]! *= (own.end[row] - own.start[row]) / length;
  }
  return own;
}

export function partOf(read: Read, clock: TimeZone): Part {
  const bounds = boundsOf(read.row.options, clock);
  return { ...read, bounds, readings: within(read.meter.readings, bounds) };
}

export const hasReadings = ({ readings }: Part): boolean => readings.kwh.length > 0;

/** A row's own `to` may say that it had closed before the command's period. */
export const isLeftOut = ({ bounds }: Part): boolean => bounds.from >= bounds.until;

/** How a part was read, without its readings. */
export type Account = Pick<
  Meter,
  'description' | 'names' | 'leftOut' | 'spreadKwh' | 'explanation' | 'notices'
> & {
  row: SiteRow;
  /** In all of its files. */
  kwh: number;
  isOutsidePeriod: boolean;
};

export function accountOf(part: Part): Account {
  const { description, names, leftOut, spreadKwh, explanation, notices, readings } = part.meter;
  return {
    ...{ description, names, leftOut, spreadKwh, explanation, notices },
    row: part.row,
    kwh: sumOf(readings.kwh),
    isOutsidePeriod: !hasReadings(part) && !isLeftOut(part),
  };
}
