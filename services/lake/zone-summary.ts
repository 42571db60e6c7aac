import type { Batch, TextColumn } from '../columns/batch.js';
import { basisOfSource } from './bases.js';
import type { YearSummary, ZoneSummary } from './manifest.js';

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
      zone.last = time;
      zone.name = textAt(names, row) ?? zone.name;
      zone.basis = bases[sources.codes[row]!] || zone.basis;
      if (Number.isNaN(intensities[row])) continue;
      year.hours++;
      year.total! += intensities[row]!;
      if (estimated[row] === 1) year.estimated++;
    }
  }
  return zones;
}
