import type { Batch } from '../../base/columns/batch.js';
import { numbersOf } from '../../base/columns/reshape.js';
import { hoursOfSteps } from '../publishers/whole-hours.js';
import { HOUR_MS } from '../../base/durations.js';
import { isWithin, type Period } from '../../base/periods.js';
import { addToGroup } from '../../base/group-by.js';

/** The hours that one year of a zone is derived from. The method's arrays have a cell for each, from the first to the last. */
export class Hours {
  readonly first: number;
  readonly length: number;
  /** The year's own hours. Those around them only serve to judge them. */
  readonly start: number;
  readonly end: number;

  constructor(
    readonly periods: readonly Period[],
    readonly year: number,
  ) {
    this.first = periods[0]!.from;
    this.length = (periods.at(-1)!.until - this.first) / HOUR_MS;
    this.start = Math.max(0, (Date.UTC(year, 0) - this.first) / HOUR_MS);
    this.end = Math.min(this.length, (Date.UTC(year + 1, 0) - this.first) / HOUR_MS);
  }

  timeAt(hour: number): number {
    return this.first + hour * HOUR_MS;
  }

  blanks(): Float64Array {
    return new Float64Array(this.length).fill(NaN);
  }
}

/** A table of series, by the hour. Steps outside the zone's periods are another zone's, and play no part. */
export class Steps {
  /** 1 for an hour that has any step. */
  readonly stamped: Uint8Array;
  /** An hour's first row, and its number of steps if it has them all. */
  readonly starts: Uint32Array;
  readonly counts: Uint8Array;

  constructor(
    readonly hours: Hours,
    readonly table: Batch = { length: 0, columns: { datetime: new Float64Array() } },
  ) {
    this.stamped = new Uint8Array(hours.length);
    this.starts = new Uint32Array(hours.length);
    this.counts = new Uint8Array(hours.length);
    for (const { hour, start, end, isWhole } of hoursOfSteps(numbersOf(table, 'datetime'))) {
      if (!isWithin(hour, hours.periods)) continue;
      const at = (hour - hours.first) / HOUR_MS;
      this.stamped[at] = 1;
      this.starts[at] = start;
      if (isWhole) this.counts[at] = end - start;
    }
  }

  /** Each hour's mean, lowest and highest step. They are NaN where a step is null, or the hour is not whole. */
  summary(name: string): Record<'mean' | 'lowest' | 'highest', Float64Array> {
    const { hours, starts, counts } = this;
    const [mean, lowest, highest] = [hours.blanks(), hours.blanks(), hours.blanks()];
    const values = this.table.columns[name] as Float64Array | undefined;
    for (let hour = 0; values && hour < hours.length; hour++) {
      if (counts[hour] === 0) continue;
      let sum = 0;
      let low = Infinity;
      let high = -Infinity;
      for (let step = starts[hour]!, end = step + counts[hour]!; step < end; step++) {
        sum += values[step]!;
        low = Math.min(low, values[step]!);
        high = Math.max(high, values[step]!);
      }
      mean[hour] = sum / counts[hour]!;
      lowest[hour] = low;
      highest[hour] = high;
    }
    return { mean, lowest, highest };
  }
}

/** What notices should say, each with the hours that it is true of. */
export class Findings {
  readonly hours = new Map<string, number[]>();

  add(hour: number, finding: string): void {
    addToGroup(this.hours, finding, hour);
  }
}

/** The lower one where there are two, and NaN with no values. It sorts them in place. */
export const median = (values: Float64Array): number => values.sort()[(values.length - 1) >> 1] ?? NaN;

/** 1 for each hour that is at most `reach` hours from one whose value is above 0. */
export function isNear(values: Float64Array, reach: number): Uint8Array {
  const near = new Uint8Array(values.length);
  for (let hour = 0, marked = 0; hour < values.length; hour++) {
    if (!(values[hour]! > 0)) continue;
    for (marked = Math.max(marked, hour - reach); marked <= hour + reach && marked < near.length;)
      near[marked++] = 1;
  }
  return near;
}
