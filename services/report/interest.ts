import type { Row } from '../base/columns/schema.js';
import { findZone } from '../lake/zone-names.js';
import { isRecent } from '../forecast/outlook.js';
import { countryOfZone } from '../lake/datasets.js';
import { feedRecordOf } from '../lake/feed-states.js';
import { type Manifest, zonesOf, type ZoneSummary } from '../lake/manifest.js';
import { DAY_MS } from '../base/durations.js';

/** Roughly by the electricity that they use, for a lake that lists no plants. */
const LARGE_GRIDS = 'CN US IN RU JP BR KR CA DE FR SA IR MX ID TR GB IT VN AU ES TW ZA TH EG PL'.split(' ');

/** A zone that has just become too stale to forecast still has a last week to show, and a refusal. */
export const hasLastWeek = ({ last }: ZoneSummary, at: number): boolean => at - last < 7 * DAY_MS;

function isMostlyEstimated({ years }: ZoneSummary): boolean {
  return years.reduce((sum, { hours, estimated }) => sum + 2 * estimated - hours, 0) >= 0;
}

/**
 * The zones that the user `named`, in that order, or else all: those with recent hours first, then those that a
 * feed fills, whole countries, those that are mostly measured, and the larger grids.
 */
export function zonesByInterest(
  manifest: Manifest,
  { named = [], fleets = [], at }: { named?: readonly string[]; fleets?: readonly Row[]; at: number },
): ZoneSummary[] {
  const zones = zonesOf(manifest);
  if (named.length > 0) {
    const ids = new Set(named.map((name) => findZone(zones, name)));
    return [...ids].flatMap((id) => zones.filter(({ zone }) => zone === id));
  }
  const capacities = new Map(fleets.map((row) => [row.country_code, Number(row.capacity_mw)]));
  const merits = (summary: ZoneSummary): number[] => {
    const country = countryOfZone(summary.zone);
    const feed = feedRecordOf(manifest, summary)?.feed;
    return [
      isRecent(summary, at),
      hasLastWeek(summary, at),
      feed !== undefined && !feed.starter,
      feed !== undefined,
      summary.zone === country,
      !isMostlyEstimated(summary),
      capacities.get(country) ?? 0,
      LARGE_GRIDS.toReversed().indexOf(country),
    ].map(Number);
  };
  return zones
    .map((summary) => ({ summary, merits: merits(summary) }))
    .sort((a, b) => b.merits.map((merit, index) => merit - a.merits[index]!).find(Boolean) ?? 0)
    .map(({ summary }) => summary);
}
