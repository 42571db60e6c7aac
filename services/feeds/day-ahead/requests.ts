import { DAY_MS } from '../../base/durations.js';
import { GridlakeError, wrongCall } from '../../base/errors.js';
import type { Period } from '../../base/periods.js';
import { listed } from '../../base/words.js';
import { countryOfZone } from '../../lake/datasets.js';
import { dayAheadSpan } from '../../lake/day-ahead.js';
import type { Manifest } from '../../lake/manifest.js';
import { stateOf } from '../following/followed.js';
import { defaultStart, rangeOf } from '../following/plan.js';
import { type FeedRequest, parseRange, refusing } from '../following/request.js';
import { biddingZonesOf } from '../publishers/bidding-zones.js';
import { ENERGY_CHARTS_ZONES, STUB_ZONE } from '../publishers/energy-charts-zones.js';
import { energyCharts } from '../publishers/energy-charts.js';

/** A source such as `day-ahead:DE:2022..`. */
export interface DayAheadSource extends Partial<Period> {
  /** The publisher's zone, and the zone's id in the lake. */
  grid: string;
  storedAs: string;
}

/** All that one command wants of a zone's day ahead. */
export interface DayAheadRequest {
  grid: string;
  storedAs: string;
  /** An open one has no end. */
  ranges: Period[];
  /** None where the country has none, or several and nobody has chosen. */
  biddingZone?: string;
  /** This command names it. */
  isNamed: boolean;
  /** It is fetched to the end, however long that takes. */
  isThorough: boolean;
}

export const nameOf = ({ grid }: { grid: string }): string => `day-ahead:${grid}`;

export function parseDayAhead(text: string, as?: string): DayAheadSource {
  const refuse = refusing(text);
  const [, id = '', ...range] = text.split(':');
  const grid = ENERGY_CHARTS_ZONES.get(id.toUpperCase())?.id;
  if (grid === undefined || grid === STUB_ZONE) {
    const ids = new Set([...ENERGY_CHARTS_ZONES.values()].map((zone) => zone.id));
    ids.delete(STUB_ZONE);
    return refuse(
      `day-ahead has no zone "${id}"`,
      `use one of ${listed([...ids], 100)}. For a part of a country, add --as and the part's id`,
    );
  }
  if (as !== undefined && countryOfZone(as) !== countryOfZone(grid))
    refuse(`${as} does not lie in ${grid}`, `give --as an id that starts with ${countryOfZone(grid)}`);
  const period =
    range.length > 0 && parseRange(range.join(':'), energyCharts.first, Date.now() + DAY_MS, refuse);
  return { grid, storedAs: as ?? grid, ...period };
}

/** Those of the bidding zones that belong to none of the grids. */
export const unusedBiddingZones = (biddingZones: readonly string[], grids: readonly string[]): string[] =>
  biddingZones.filter((name) => !grids.some((grid) => biddingZonesOf(grid).includes(name)));

export const noSourceFor = (biddingZone: string): GridlakeError =>
  wrongCall(
    `--bidding-zone ${biddingZone} belongs to none of the sources`,
    `leave it out, or name the source day-ahead:${countryOfZone(biddingZone)}`,
  );

export interface Wanted {
  named?: readonly DayAheadSource[];
  /** The feeds whose own figures the command has brought up to date. */
  feeds?: readonly FeedRequest[];
  /** The command names no source, so it goes on with those that earlier ones named. */
  followsLake?: boolean;
  biddingZones?: readonly string[];
}

/** One request for each zone of the lake. */
export function dayAheadRequests(
  manifest: Manifest,
  { named = [], feeds = [], followsLake, biddingZones = [] }: Wanted,
  now: number,
): DayAheadRequest[] {
  const requests = new Map<string, DayAheadRequest>();
  function add(
    { grid, storedAs, from, until = Infinity }: DayAheadSource,
    isNamed = false,
    isThorough = isNamed,
  ): void {
    const state = manifest.dayAhead?.[storedAs];
    const choices = biddingZonesOf(grid);
    const chosen = [...biddingZones, state?.biddingZone].find((name) => name && choices.includes(name));
    const biddingZone = choices.length === 1 ? choices[0] : chosen;
    const request = requests.get(storedAs) ?? {
      grid,
      storedAs,
      ranges: [],
      biddingZone,
      isNamed,
      isThorough,
    };
    request.ranges.push({
      from: Math.max(from ?? state?.since ?? defaultStart(now), energyCharts.first),
      until,
    });
    requests.set(storedAs, request);
  }
  for (const source of named) add(source, true);
  for (const request of feeds) {
    const { recipe, zone, storedAs, until, isThorough } = request;
    const state = stateOf(manifest, request);
    if (recipe.feed !== energyCharts || zone.id === STUB_ZONE || !state) continue;
    add({ grid: zone.id, storedAs, from: rangeOf(request, state, now).from, until }, false, isThorough);
  }
  // A drop or a restore that takes a zone's rows away ends its following.
  for (const [storedAs, { grid, wasNamed }] of Object.entries(manifest.dayAhead ?? {}))
    if (followsLake && wasNamed && dayAheadSpan(manifest, storedAs)) add({ grid, storedAs });
  return [...requests.values()];
}
