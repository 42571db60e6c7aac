import type { Batch, TextColumn } from '../columns/batch.js';
import { numbersOf, splitByZone } from '../columns/reshape.js';
import { BASES, basisOfSource, methodOfSource } from './bases.js';
import type { YearSummary, ZoneSpan, ZoneSummary } from './manifest.js';

const textAt = (column: TextColumn, row: number): string | null => column.values[column.codes[row]!] ?? null;

/** What `status` shows without opening a data file. The batches are sorted by zone and then by time. */
export function summariseZones(batches: readonly Batch[]): ZoneSummary[] {
  const zones: ZoneSummary[] = [];
  let zone: ZoneSummary | undefined;
  let year: YearSummary | undefined;
  let yearEnd = -Infinity;
  for (const { length, columns } of batches) {
    const ids = columns.zone as TextColumn;
    const names = columns.zone_name as TextColumn;
    const sources = columns.source as TextColumn;
    const bases = sources.values.map((source) => source && basisOfSource(source));
    const methods = bases.map(
      (basis, code) => basis && BASES[basis].isDerived && methodOfSource(sources.values[code]!),
    );
    const times = columns.datetime as Float64Array;
    const intensities = columns.carbon_intensity as Float64Array;
    const estimated = columns.estimated as Float64Array;
    for (let row = 0; row < length; row++) {
      const time = times[row]!;
      const id = textAt(ids, row)!;
      if (zone?.zone !== id) {
        zones.push(
          (zone = { zone: id, name: null, basis: basisOfSource(null), first: time, last: time, years: [] }),
        );
        yearEnd = -Infinity;
      }
      if (!year || time >= yearEnd) {
        zone.years.push((year = { year: new Date(time).getUTCFullYear(), hours: 0, estimated: 0, total: 0 }));
        yearEnd = Date.UTC(year.year + 1, 0);
      }
      if (!Number.isNaN(intensities[row])) zone.newest = undefined;
      else if (zone.newest === undefined) zone.newest = time === zone.first ? null : zone.last;
      zone.last = time;
      zone.name = textAt(names, row) ?? zone.name;
      zone.basis = bases[sources.codes[row]!] || zone.basis;
      const method = methods[sources.codes[row]!];
      if (method && !zone.methods?.includes(method))
        zone.methods = [...(zone.methods ?? []), method].sort((a, b) => a - b);
      if (Number.isNaN(intensities[row])) continue;
      year.hours++;
      year.total! += intensities[row]!;
      if (estimated[row] === 1) year.estimated++;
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
