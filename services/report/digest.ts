import type { Batch, TextColumn } from '../columns/batch.js';
import { HOUR_MS, MINUTE_MS } from '../runtime/durations.js';
import { TimeZone } from '../runtime/time-zone.js';
import type { Stretch } from './browser/figures.js';
import { packFigures } from './browser/packing.js';

export const DIGEST_COLUMNS = ['zone', 'datetime', 'carbon_intensity', 'cfe'];

/** The cells are the intensity of each local month and hour, January's first, and then the CFE of each local hour. */
export const HEAT_CELLS = 12 * 24;
export const CELLS = HEAT_CELLS + 24;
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
}

export interface Wanted {
  timeZone: string | null;
  everyHour: boolean;
}

export const totalsOf = ({ totals }: Digest): Float32Array =>
  new Float32Array(new Uint8Array(Buffer.from(totals, 'base64')).buffer);

// Shared by zones, since a clock learns its offsets slowly.
const clocks = new Map<string, TimeZone>();

/** Takes one zone's rows, in order of time. */
class Digester {
  private readonly totals = new Float64Array(2 * CELLS);
  private readonly offsets = new Set<number>();
  private readonly stretches: Stretch[] = [];
  private readonly clock: TimeZone;
  private month = { first: 0, start: Infinity, end: -Infinity };
  private year?: { start: number; end: number; length: number; carbon: Float64Array; cfe: Float64Array };

  constructor(
    readonly zone: string,
    private readonly wanted: Wanted,
  ) {
    const name = wanted.timeZone ?? 'UTC';
    clocks.set(name, (this.clock = clocks.get(name) ?? new TimeZone(name)));
  }

  add({ columns }: Batch, from: number, until: number): void {
    const { datetime, carbon_intensity: carbon, cfe } = columns as Record<string, Float64Array>;
    for (let row = from, lastOffset = NaN; row < until; row++) {
      const time = datetime![row]!;
      const offset = this.clock.offsetAt(time);
      if (offset !== lastOffset) this.offsets.add((lastOffset = offset));
      const local = time + offset;
      if (local < this.month.start || local >= this.month.end) this.enterMonth(new Date(local));
      const hour = (((local - this.month.start) / HOUR_MS) | 0) % 24;
      this.count(this.month.first + hour, carbon![row]!);
      this.count(HEAT_CELLS + hour, cfe![row]!);
      if (this.wanted.everyHour) this.keep(time, carbon![row]!, cfe![row]!);
    }
  }

  finish(): Digest {
    this.packYear();
    return {
      zone: this.zone,
      totals: Buffer.from(new Float32Array(this.totals).buffer).toString('base64'),
      minutes: [...this.offsets].map((offset) => (((offset / MINUTE_MS) % 60) + 60) % 60),
      stretches: this.stretches,
    };
  }

  private enterMonth(local: Date): void {
    const [year, month] = [local.getUTCFullYear(), local.getUTCMonth()];
    this.month = { first: month * 24, start: Date.UTC(year, month), end: Date.UTC(year, month + 1) };
  }

  private count(cell: number, figure: number): void {
    if (Number.isNaN(figure)) return;
    this.totals[2 * cell]! += figure;
    this.totals[2 * cell + 1]!++;
  }

  private keep(time: number, carbon: number, cfe: number): void {
    if (!this.year || time >= this.year.end) {
      this.packYear();
      const blanks = () => new Float64Array(MOST_HOURS_IN_A_YEAR).fill(NaN);
      const end = Date.UTC(new Date(time).getUTCFullYear() + 1, 0);
      this.year = { start: time, end, length: 0, carbon: blanks(), cfe: blanks() };
    }
    const index = (time - this.year.start) / HOUR_MS;
    this.year.carbon[index] = carbon;
    this.year.cfe[index] = cfe;
    this.year.length = index + 1;
  }

  private packYear(): void {
    if (!this.year) return;
    const { start, length, carbon, cfe } = this.year;
    this.stretches.push({
      start,
      carbon_intensity: packFigures(carbon.subarray(0, length)),
      cfe: packFigures(cfe.subarray(0, length)),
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
