// Two built-in results describe the calendar and not just rows, so filtering the rows does not make them true of a period.
import type { TextColumn } from '../../base/columns/batch.js';
import type { Row } from '../../base/columns/schema.js';
import type { ZoneSummary } from '../../lake/manifest.js';
import { readPart } from '../../lake/read-part.js';
import type { Snapshot } from '../../lake/snapshot.js';
import { HOUR_MS } from '../../base/durations.js';
import type { Period } from '../../base/periods.js';
import { datasetFiles, type Scope, zonesInScope } from '../../lake/scope.js';

type PeriodScope = Scope & { period: Period };

/** Visits the hours in the period, each zone's in order of time. */
async function eachHour(
  snapshot: Snapshot,
  scope: PeriodScope,
  visit: (zone: string, time: number, isPresent: boolean) => void,
): Promise<void> {
  const { from, until } = scope.period;
  for (const file of (await datasetFiles(snapshot, 'electricity', scope)).files) {
    const batches = readPart(await snapshot.localFile(file), ['zone', 'datetime', 'carbon_intensity']);
    for await (const { length, columns } of batches) {
      const { values, codes } = columns.zone as TextColumn;
      const [times, intensities] = [columns.datetime, columns.carbon_intensity] as Float64Array[];
      for (let row = 0; row < length; row++) {
        const time = times![row]!;
        if (time >= from && time < until) visit(values[codes[row]!]!, time, !Number.isNaN(intensities![row]));
      }
    }
  }
}

/** The zones that have rows in the period, with the first and last of those. */
export async function zonesWithin(snapshot: Snapshot, scope: PeriodScope): Promise<ZoneSummary[]> {
  const spans = new Map<string, { first: number; last: number }>();
  await eachHour(snapshot, scope, (zone, time) => {
    if (!spans.has(zone)) spans.set(zone, { first: time, last: time });
    spans.get(zone)!.last = time;
  });
  return zonesInScope(snapshot, scope)
    .filter(({ zone }) => spans.has(zone))
    .map((summary) => ({ ...summary, ...spans.get(summary.zone) }));
}

/** The rows of `coverage`, in which an hour outside the period is neither expected nor a gap. */
export async function coverageWithin(snapshot: Snapshot, scope: PeriodScope, rows: Row[]): Promise<Row[]> {
  const years = rows.map((row) => {
    const from = Math.max(scope.period.from, Date.UTC(row.year as number, 0));
    const until = Math.min(scope.period.until, Date.UTC((row.year as number) + 1, 0));
    return { row, from, until, covered: from, gap: 0 };
  });
  let year: (typeof years)[number] | undefined;
  await eachHour(snapshot, scope, (zone, time, isPresent) => {
    if (!isPresent || scope.zones?.includes(zone) === false) return;
    if (year?.row.zone !== zone || time >= year.until)
      year = years.find(({ row, from, until }) => row.zone === zone && time >= from && time < until)!;
    year.gap = Math.max(year.gap, time - year.covered);
    year.covered = time + HOUR_MS;
  });
  return years.map(({ row, from, until, covered, gap }) => ({
    ...row,
    hours_expected: (until - from) / HOUR_MS,
    longest_gap_hours: Math.max(gap, until - covered) / HOUR_MS,
  }));
}
