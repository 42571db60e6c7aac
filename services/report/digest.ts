import type { Batch, TextColumn } from '../base/columns/batch.js';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../base/durations.js';
import { TimeZone } from '../base/time-zone.js';
import type { Stretch, ZoneHours } from './browser/figures.js';
import { packFigures } from './browser/packing.js';

export const DIGEST_COLUMNS = ['zone', 'datetime', 'carbon_intensity', 'cfe'] as const;

/** The cells are the intensity of each local hour, and then its CFE. */
export const CELLS = 2 * 24;
const MOST_HOURS_IN_A_YEAR = 8784;

/** What the report keeps of a zone's hours in one lake file. Those of a zone's two files add up. */
export interface Digest {
  zone: string;
  /** Each cell's total and count of hours, as 32-bit floats in base64. */
  totals: string;
  /** How far past the local clock's hour its hours start: 30 in India. */
  minutes: number[];
  /** One for each UTC year, if its every hour was asked for. */
  stretches: Stretch[];
  newest?: ZoneHours['newest'];
}

export interface Wanted {
  timeZone: string | null;
  everyHour: boolean;
}

export const totalsOf = ({ totals }: Digest): Float32Array =>
  new Float32Array(new Uint8Array(Buffer.from(totals, 'base64')).buffer);

// Shared by zones, since a clock learns its offsets slowly.
const clocks = new Map<string, TimeZone>();

/** `estimated` is read only where it is needed. */
type Hours = Record<'datetime' | 'carbon_intensity' | 'cfe', Float64Array> & { estimated?: Float64Array };

function runsOf(estimated: Float64Array): number[] {
  const runs = [0];
  for (let hour = 0; hour < estimated.length; hour++) {
    if ((estimated[hour] === 1) !== (runs.length % 2 === 0)) runs.push(0);
    runs[runs.length - 1]!++;
  }
  return runs;
}

/** Adds the rows before the time `end` to the cells, counting hours from a local `midnight`. Returns the row after them. */
function tally(
  totals: Float64Array,
  { datetime, carbon_intensity, cfe }: Hours,
  row: number,
  until: number,
  end: number,
  midnight: number,
): number {
  for (; row < until && datetime[row]! < end; row++) {
    const hour = (((datetime[row]! - midnight) / HOUR_MS) | 0) % 24;
    // A blank is NaN, and fails these tests.
    if (carbon_intensity[row]! >= 0) {
      totals[2 * hour]! += carbon_intensity[row]!;
      totals[2 * hour + 1]!++;
    }
    if (cfe[row]! >= 0) {
      totals[2 * (24 + hour)]! += cfe[row]!;
      totals[2 * (24 + hour) + 1]!++;
    }
  }
  return row;
}

/** Takes one zone's rows, in order of time. */
class Digester {
  private readonly totals = new Float64Array(2 * CELLS);
  private readonly offsets = new Set<number>();
  private readonly stretches: Stretch[] = [];
  private readonly clock: TimeZone;
  private newest: Digest['newest'];
  private year?: Record<'start' | 'end' | 'length', number> &
    Record<'carbon' | 'cfe' | 'estimated', Float64Array>;

  constructor(
    readonly zone: string,
    private readonly wanted: Wanted,
  ) {
    const name = wanted.timeZone ?? 'UTC';
    clocks.set(name, (this.clock = clocks.get(name) ?? new TimeZone(name)));
  }

  add({ columns }: Batch, from: number, until: number): void {
    const hours = columns as unknown as Hours;
    for (let row = from; row < until;) {
      const time = hours.datetime[row]!;
      const offset = this.clock.offsetAt(time);
      const year = new Date(time).getUTCFullYear();
      // A run of rows shares its offset and its UTC year.
      const yearEnd = Date.UTC(year + 1, 0);
      const first = row;
      row = tally(
        this.totals,
        hours,
        first,
        until,
        this.steadyUntil(time, yearEnd),
        Date.UTC(year, 0, 0) - offset,
      );
      this.offsets.add(offset);
      if (this.wanted.everyHour) this.keep(hours, first, row, yearEnd);
    }
    const known = from + hours.carbon_intensity.subarray(from, until).findLastIndex((value) => value >= 0);
    if (known >= from)
      this.newest = { time: hours.datetime[known]!, intensity: hours.carbon_intensity[known]! };
  }

  finish(): Digest {
    this.packYear();
    return {
      zone: this.zone,
      totals: Buffer.from(new Float32Array(this.totals).buffer).toString('base64'),
      minutes: [...this.offsets].map((offset) => (((offset / MINUTE_MS) % 60) + 60) % 60),
      stretches: this.stretches,
      newest: this.newest,
    };
  }

  /** The first hour after `time` at which the clocks have changed, or else `limit`. They change weeks apart. */
  private steadyUntil(time: number, limit: number): number {
    const offset = this.clock.offsetAt(time);
    let steady = time;
    for (const step of [7 * DAY_MS, DAY_MS, HOUR_MS])
      while (steady < limit && this.clock.offsetAt(steady + step) === offset) steady += step;
    return Math.min(steady + HOUR_MS, limit);
  }

  private keep(
    { datetime, carbon_intensity, cfe, estimated }: Hours,
    from: number,
    until: number,
    end: number,
  ): void {
    if (this.year?.end !== end) {
      this.packYear();
      const blanks = () => new Float64Array(MOST_HOURS_IN_A_YEAR).fill(NaN);
      this.year = {
        start: datetime[from]!,
        end,
        length: 0,
        carbon: blanks(),
        cfe: blanks(),
        estimated: blanks(),
      };
    }
    const { year } = this;
    const indexOf = (row: number): number => (datetime[row]! - year.start) / HOUR_MS;
    const rowsAtOnce = indexOf(until - 1) - indexOf(from) === until - 1 - from ? until - from : 1;
    for (let row = from; row < until; row += rowsAtOnce) {
      year.carbon.set(carbon_intensity.subarray(row, row + rowsAtOnce), indexOf(row));
      year.cfe.set(cfe.subarray(row, row + rowsAtOnce), indexOf(row));
      if (estimated) year.estimated.set(estimated.subarray(row, row + rowsAtOnce), indexOf(row));
    }
    year.length = indexOf(until - 1) + 1;
  }

  private packYear(): void {
    if (!this.year) return;
    const { start, length, carbon, cfe, estimated } = this.year;
    this.stretches.push({
      start,
      hours: length,
      columns: {
        intensity_g_kwh: packFigures(carbon.subarray(0, length)),
        cfe_pct: packFigures(cfe.subarray(0, length)),
      },
      estimated: packFigures(runsOf(estimated.subarray(0, length))),
    });
  }
}

/** Of each zone in `batches`, which are sorted by zone and then by time. */
export async function digestHours(
  batches: AsyncIterable<Batch> | Iterable<Batch>,
  wantedOf: (zone: string) => Wanted,
): Promise<Digest[]> {
  const digesters: Digester[] = [];
  for await (const batch of batches) {
    const { codes, values } = batch.columns.zone as TextColumn;
    for (let from = 0, until = 0; from < batch.length; from = until) {
      while (until < batch.length && codes[until] === codes[from]) until++;
      const zone = values[codes[from]!]!;
      if (digesters.at(-1)?.zone !== zone) digesters.push(new Digester(zone, wantedOf(zone)));
      digesters.at(-1)!.add(batch, from, until);
    }
  }
  return digesters.map((digester) => digester.finish());
}
