import type { Batch, TextColumn } from '../base/columns/batch.js';
import { countBefore, endOfText, numbersOf, splitByZone } from '../base/columns/reshape.js';
import { BASES, basisOfSource, methodOfSource } from './bases.js';
import type { YearSummary, ZoneSpan, ZoneSummary } from './manifest.js';

const TEXTS = ['zone', 'zone_name', 'source'];

const textAt = (column: TextColumn, row: number): string | null => column.values[column.codes[row]!] ?? null;

/** Counts the rows from `start` that are before `end` and in the year. Returns the row after them. */
function countYear(batch: Batch, start: number, end: number, year: YearSummary): number {
  const [times, intensities, estimates] = ['datetime', 'carbon_intensity', 'estimated'].map((name) =>
    numbersOf(batch, name),
  ) as [Float64Array, Float64Array, Float64Array];
  const until = start + countBefore(times.subarray(start, end), Date.UTC(year.year + 1, 0));
  let { hours, estimated, total = 0 } = year;
  for (let row = start; row < until; row++) {
    if (Number.isNaN(intensities[row])) continue;
    hours++;
    total += intensities[row]!;
    if (estimates[row] === 1) estimated++;
  }
  Object.assign(year, { hours, estimated, total });
  return until;
}

/** Adds rows that agree in zone, name and source. */
function addRows(zones: ZoneSummary[], batch: Batch, start: number, end: number): void {
  const [id, name, source] = TEXTS.map((name) => textAt(batch.columns[name] as TextColumn, start));
  const [times, intensities] = [numbersOf(batch, 'datetime'), numbersOf(batch, 'carbon_intensity')];
  const first = times[start]!;
  if (zones.at(-1)?.zone !== id)
    zones.push({ zone: id!, name: null, basis: basisOfSource(null), first, last: first, years: [] });
  const zone = zones.at(-1)!;
  for (let row = start; row < end; row = countYear(batch, row, end, zone.years.at(-1)!)) {
    const year = new Date(times[row]!).getUTCFullYear();
    if (zone.years.at(-1)?.year !== year) zone.years.push({ year, hours: 0, estimated: 0, total: 0 });
  }
  const newest = start + intensities.subarray(start, end).findLastIndex((value) => !Number.isNaN(value));
  if (newest >= start) zone.newest = newest === end - 1 ? undefined : times[newest];
  else if (zone.newest === undefined) zone.newest = first === zone.first ? null : zone.last;
  zone.last = times[end - 1]!;
  zone.name = name ?? zone.name;
  if (!source) return;
  zone.basis = basisOfSource(source);
  const method = BASES[zone.basis].isDerived && methodOfSource(source);
  if (method && !zone.methods?.includes(method))
    zone.methods = [...(zone.methods ?? []), method].sort((a, b) => a - b);
}

/** What `status` shows without opening a data file. The batches are sorted by zone and then by time. */
export function summariseZones(batches: readonly Batch[]): ZoneSummary[] {
  const zones: ZoneSummary[] = [];
  for (const batch of batches) {
    const texts = TEXTS.map((name) => (batch.columns[name] as TextColumn).codes);
    for (let start = 0, ends = [0, 0, 0]; start < batch.length; start = Math.min(...ends)) {
      ends = ends.map((end, at) => (end > start ? end : endOfText(texts[at]!, start, batch.length)));
      addRows(zones, batch, start, Math.min(...ends));
    }
  }
  return zones;
}

/** No zone has rows in two of the batches. */
export const spansOf = (batches: readonly Batch[]): ZoneSpan[] =>
  batches.flatMap((batch) =>
    [...splitByZone(batch)].map(([zone, rows]) => {
      const times = numbersOf(rows, 'datetime');
      return { zone, first: times[0]!, last: times.at(-1)! };
    }),
  );
