import type { TextColumn } from '../../base/columns/batch.js';
import { hasEnough, hoursIn, isMostlyEstimated } from '../../base/doubt.js';
import { HOUR_MS } from '../../base/durations.js';
import { monthAt, type Period } from '../../base/periods.js';
import type { Session } from '../../engine/session/session.js';
import { countryOfZone } from '../../lake/datasets.js';
import { partsOf, type ZoneSummary } from '../../lake/manifest.js';

/** Hours with a direct intensity, and how many of those are estimates. */
export interface Counts {
  hours: number;
  estimated: number;
}

export const hoursOf = ({ from, until }: Period): number =>
  Math.max(0, Math.ceil(until / HOUR_MS) - Math.ceil(from / HOUR_MS));

export const overlap = (a: Period, b = a): Period => ({
  from: Math.max(a.from, b.from),
  until: Math.min(a.until, b.until),
});

export const calendarPeriod = (year: number, month?: number): Period => ({
  from: Date.UTC(year, (month ?? 1) - 1),
  until: Date.UTC(year, month ?? 12),
});

export const sumOf = (counts: readonly Counts[]): Counts => ({
  hours: counts.reduce((sum, { hours }) => sum + hours, 0),
  estimated: counts.reduce((sum, { estimated }) => sum + estimated, 0),
});

/**
 * Counts that give the period the same marks as its true ones, if the manifest's years are enough to tell. That
 * spares a query a second pass over the hours.
 */
export function countsFromYears({ years, first, last }: ZoneSummary, period: Period): Counts | undefined {
  const reached = years.filter(({ year }) => hoursOf(overlap(calendarPeriod(year), period)) > 0);
  const stored = reached.map(({ year }) => overlap(calendarPeriod(year), { from: first, until: last + 1 }));
  const all = sumOf(reached);
  if (stored.every(({ from, until }) => from >= period.from && until <= period.until)) return all;
  // At worst, the period has all the gaps of its years.
  const expected = reached.reduce((sum, { year }) => sum + hoursOf(overlap(calendarPeriod(year), period)), 0);
  const hours = expected - (reached.reduce((sum, year) => sum + hoursIn(year), 0) - all.hours);
  if (!hasEnough(hours, expected)) return undefined;
  if (all.estimated === all.hours) return { hours, estimated: hours };
  return isMostlyEstimated(hours, all.estimated) ? undefined : { hours, estimated: all.estimated };
}

const COLUMNS = ['zone', 'datetime', 'carbon_intensity', 'estimated'];

/** Counts the hours that the session sees, by zone and by the start of their month. */
export async function countMonths(session: Session, zones: readonly ZoneSummary[], isPast: boolean) {
  const counts = new Map(zones.map(({ zone }) => [zone, new Map<number, Counts>()]));
  const {
    snapshot,
    format,
    period: { from, until } = { from: -Infinity, until: Infinity },
  } = session.options;
  for (const country of new Set(zones.map(({ zone }) => countryOfZone(zone)))) {
    const { fileOf, rowsOfPart } = await import('../../publish/part-hours.js');
    for (const part of partsOf(snapshot.manifest, 'electricity', country)) {
      const spans = snapshot.manifest.parts.electricity[part]!.zones.filter(({ zone }) => counts.has(zone));
      if (spans.length === 0) continue;
      // Parquet is the quickest, but an earlier version is rebuilt in the query's format alone.
      const hasParquet = format === 'parquet' || !(isPast || (await snapshot.damageOf(fileOf(part), false)));
      const file = { ...fileOf(part), format: hasParquet ? 'parquet' : format } as const;
      for await (const { length, columns } of rowsOfPart(session, file, COLUMNS, spans)) {
        const { codes, values } = columns.zone as TextColumn;
        const { datetime, carbon_intensity, estimated } = columns as Record<
          'datetime' | 'carbon_intensity' | 'estimated',
          Float64Array
        >;
        for (let row = 0; row < length;) {
          const [code, month] = [codes[row]!, monthAt(datetime[row]!)];
          const months = counts.get(values[code]!);
          const count = months?.get(month.from) ?? { hours: 0, estimated: 0 };
          months?.set(month.from, count);
          for (; row < length && codes[row] === code && datetime[row]! < month.until; row++) {
            if (Number.isNaN(carbon_intensity[row]) || datetime[row]! < from || datetime[row]! >= until)
              continue;
            count.hours++;
            if (estimated[row] === 1) count.estimated++;
          }
        }
      }
    }
  }
  return counts;
}
