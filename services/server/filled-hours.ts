import { readZoneHours } from '../lake/zone-hours.js';
import { Forecast } from '../forecast/forecast.js';
import { Forecaster } from '../forecast/forecaster.js';
import { historyStart, hourOf, MOST_HOURS, MOST_HOURS_BEHIND, type Obstacle } from '../forecast/history.js';
import { isTraced } from '../lake/bases.js';
import { readDayAhead } from '../lake/day-ahead.js';
import type { ZoneSummary } from '../lake/manifest.js';
import { OPERATORS_CREDIT, provenanceOf } from '../lake/provenance.js';
import type { Snapshot } from '../lake/snapshot.js';
import { type Factor, FACTOR_COLUMNS } from '../lake/grid.js';
import { HOUR_MS } from '../base/durations.js';
import { Refusal } from './refusal.js';

export interface Hour {
  /** Its start, in epoch milliseconds. */
  time: number;
  intensity: number;
  /** Who estimated it, unless it was measured. */
  estimatedBy?: 'source' | 'forecast';
}

/** Where the figures of an answer about a zone come from. */
export interface ZoneSource {
  zone: string;
  factor: Factor;
  basis: string;
  credit: string;
  isTraced: boolean;
  updatedAt: string;
}

/** A zone's stored hours up to `until`, and what the forecast makes of those that it lacks. Hours count from 1970. */
export async function filledHours(
  snapshot: Snapshot,
  summary: ZoneSummary,
  asked: Factor,
  { from, until }: { from: number; until: number },
) {
  const { zone, basis } = summary;
  const firstHour = hourOf(historyStart(from * HOUR_MS));
  const span = { first: firstHour * HOUR_MS, last: (until - 1) * HOUR_MS };
  const stored = await readZoneHours(snapshot, zone, span, [...Object.values(FACTOR_COLUMNS), 'estimated']);
  const hasValue = (values: Float64Array, first: number, end: number): boolean =>
    values.subarray(Math.max(0, first - firstHour), end - firstHour).some((value) => value >= 0);
  const has = (factor: Factor): boolean =>
    hasValue(stored[FACTOR_COLUMNS[factor]], from - MOST_HOURS_BEHIND - 1, until);
  if (asked === 'direct' && !has('direct') && has('lifecycle'))
    throw new Refusal(404, `${zone} has only life-cycle intensity. Leave out emissionFactorType`);
  // Few clients can choose, so a zone with no life-cycle figure answers with its direct one.
  const factor = asked === 'lifecycle' && has('lifecycle') ? asked : 'direct';
  const intensity = stored[FACTOR_COLUMNS[factor]];
  const ahead = { from: span.first, until: (until + MOST_HOURS) * HOUR_MS };
  const dayAhead = await readDayAhead(snapshot, zone, ahead, true);
  const forecaster = new Forecaster({ zone, firstHour, intensity, dayAhead });
  const { description, credit } = provenanceOf(snapshot.manifest, [summary])[0]!;
  let usedOperators = false;
  /** Of the hours asked for so far. */
  const source = (): ZoneSource => ({
    zone,
    factor,
    basis: description,
    credit: usedOperators ? `${credit} | ${OPERATORS_CREDIT}` : credit,
    isTraced: basis === 'electricity-maps' || isTraced(basis),
    updatedAt: snapshot.manifest.updatedAt!,
  });

  function forecastFrom(hour: number, count: number): Hour[] | Obstacle {
    const forecast = forecaster.from(hour * HOUR_MS);
    if (!(forecast instanceof Forecast)) return forecast;
    const hours = forecast.hours(count);
    usedOperators ||= forecast.usedOperators;
    return hours.map((each) => ({
      time: each.datetime,
      intensity: each.carbon_intensity,
      estimatedBy: 'forecast',
    }));
  }

  /** A missing hour is what `gridlake forecast --at` that hour gives for it, and is left out if that refuses. */
  function hourAt(hour: number): Hour[] {
    const value = intensity[hour - firstHour]!;
    const estimatedBy = stored.estimated[hour - firstHour] === 1 ? 'source' : undefined;
    if (value >= 0) return [{ time: hour * HOUR_MS, intensity: value, estimatedBy }];
    // A long hole would otherwise be screened for each of its hours, to no end.
    if (!hasValue(intensity, hour - MOST_HOURS_BEHIND - 1, hour)) return [];
    const forecast = forecastFrom(hour, 1);
    return Array.isArray(forecast) ? forecast : [];
  }

  const hours = (): Hour[] => Array.from({ length: until - from }, (_, index) => hourAt(from + index)).flat();
  return { source, forecastFrom, hourAt, hours };
}
