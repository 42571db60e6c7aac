import type { TextColumn } from '../base/columns/batch.js';
import type { Session } from '../engine/session/session.js';
import { countryOfZone } from '../lake/datasets.js';
import { partsOf, type ZoneSpan } from '../lake/manifest.js';
import { type FuelWeek, WEEK_HOURS } from '../report/browser/figures.js';
import { packFigures, unpackFigures } from '../report/browser/packing.js';
import { HOUR_MS } from '../base/durations.js';
import { type Keeping, keptByKey } from './kept.js';
import { fileOf, rowsOfPart } from './part-hours.js';

/** The 168 hours up to `last`, or as many as there are. */
const weekOf = ({ zone, first, last }: ZoneSpan): ZoneSpan => ({
  zone,
  first: Math.max(first, last - (WEEK_HOURS - 1) * HOUR_MS),
  last,
});

/** Each fuel's figures over a span, with NaN for a blank. */
class FuelHours {
  private readonly fuels = new Map<string, Float64Array>();
  private readonly hours: number;
  measure: FuelWeek['measure'] = 'mw';

  constructor(private readonly span: ZoneSpan) {
    this.hours = (span.last - span.first) / HOUR_MS + 1;
  }

  /** Ignores an hour outside the span. */
  set(fuel: string, time: number, figure: number): void {
    if (time < this.span.first || time > this.span.last) return;
    if (!this.fuels.has(fuel)) this.fuels.set(fuel, new Float64Array(this.hours).fill(NaN));
    this.fuels.get(fuel)![(time - this.span.first) / HOUR_MS] = figure;
  }

  packed(): FuelWeek {
    const { span, hours, measure } = this;
    const fuels = Object.fromEntries([...this.fuels].map(([fuel, figures]) => [fuel, packFigures(figures)]));
    return { zone: span.zone, start: span.first, hours, measure, fuels };
  }
}

async function readSpans(session: Session, part: string, spans: ZoneSpan[]): Promise<FuelWeek[]> {
  const zones = new Map(spans.map((span) => [span.zone, new FuelHours(span)]));
  const earliest = Math.min(...spans.map(({ first }) => first));
  const names = ['zone', 'datetime', 'fuel', 'mw', 'share_pct'];
  for await (const { length, columns } of rowsOfPart(session, fileOf(part, 'generation'), names, spans)) {
    const { zone, fuel } = columns as Record<'zone' | 'fuel', TextColumn>;
    const { datetime, mw, share_pct } = columns as Record<'datetime' | 'mw' | 'share_pct', Float64Array>;
    for (let row = 0; row < length; row++) {
      const hours = datetime[row]! >= earliest && zones.get(zone.values[zone.codes[row]!]!);
      if (!hours) continue;
      // A zone has one publisher, which gives megawatts always or never.
      const isShare = Number.isNaN(mw[row]);
      if (isShare) hours.measure = 'share_pct';
      hours.set(fuel.values[fuel.codes[row]!]!, datetime[row]!, (isShare ? share_pct : mw)[row]!);
    }
  }
  return [...zones.values()].map((hours) => hours.packed());
}

function joined(week: ZoneSpan, pieces: FuelWeek[]): FuelWeek {
  const hours = new FuelHours(week);
  for (const { start, measure, fuels } of pieces) {
    hours.measure = measure;
    for (const [fuel, packed] of Object.entries(fuels)) {
      for (const [index, figure] of unpackFigures(packed).entries())
        if (figure !== null) hours.set(fuel, start + index * HOUR_MS, figure);
    }
  }
  return hours.packed();
}

/**
 * The last week of those `zones` that have fuels in it. What is kept of a file is its own last week, which covers its
 * share of any later one, so a new hour costs only the file that it went into.
 */
export async function fuelWeeksOf(keeping: Keeping, zones: readonly ZoneSpan[]): Promise<FuelWeek[]> {
  const { snapshot } = keeping.session.options;
  const weeks = new Map(zones.map((summary) => [summary.zone, weekOf(summary)]));
  const tasks = [...new Set(zones.map(({ zone }) => countryOfZone(zone)))]
    .flatMap((country) => partsOf(snapshot.manifest, 'generation', country))
    .flatMap((part) => {
      const spans = snapshot.manifest.parts.generation[part]!.zones.flatMap(({ zone, first, last }) => {
        const week = weeks.get(zone);
        const overlaps = week && last >= week.first && first <= week.last;
        return overlaps ? weekOf({ zone, first, last: Math.min(last, week.last) }) : [];
      });
      const key = [snapshot.stored(fileOf(part, 'generation')).sha256, spans];
      return spans.length > 0 ? { key, make: () => readSpans(keeping.session, part, spans) } : [];
    });
  const pieces = (await keptByKey(keeping, 'report-fuels', tasks)).flat();
  return [...weeks.values()].flatMap((week) => {
    const own = pieces.filter(({ zone }) => zone === week.zone);
    return own.length > 0 ? joined(week, own) : [];
  });
}
