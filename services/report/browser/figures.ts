import type { Outlook } from '../../forecast/outlook.js';

/** How many zones, the first by interest, have their every hour and a forecast in the page. */
export const DETAILED_ZONES = 30;

export const WEEK_HOURS = 168;

export type Figure = number | null;

interface Means {
  year: number;
  avg_carbon_intensity: Figure;
  avg_cfe: Figure;
}

export interface Month extends Means {
  month: number;
  hours: number;
}

export interface Fleet {
  plants: number;
  capacity_mw: Figure;
  estimated_generation_gwh: Figure;
  plants_with_estimate: number;
}

/** The rows of each result, less the zone or country by which they are found. */
export interface Results {
  query1_yearly: Means & Record<`${'min' | 'max'}_${'carbon_intensity' | 'cfe'}`, Figure> & { hours: number };
  query2_monthly: Month;
  /** The month's figures are in `query2_monthly`. */
  query2_rankings: { ranking: string; rank: number; year: number; month: number };
  generation_by_fuel: {
    year: number;
    month: number;
    fuel: string;
    generation_gwh: Figure;
    share_pct: Figure;
    hours: number;
  };
  imports_by_origin: {
    year: number;
    month: number;
    origin: string;
    supply_pct: Figure;
    emissions_pct: Figure;
  };
  plants_by_country: Fleet;
  plants_by_fuel: Fleet & { fuel: string | null };
  country_profile: Means & { plants: Figure; capacity_mw: Figure; fossil_capacity_pct: Figure };
  report_estimates: { year: number; month: number; estimated: number };
}

/** As `packFigures` gives them. */
type Packed = Record<'carbon_intensity' | 'cfe', string>;

/** One hour after another, within a UTC year. */
export type Stretch = Packed & { start: number };

export interface ZoneHours {
  timeZone: string;
  /** How far past the local clock's hour the zone's hours start. Null where that changes. */
  minute: number | null;
  /** The mean intensity of each local month and hour, January's 24 first, packed. */
  heat: string;
  /** The means of each local hour. */
  profile: Packed;
  stretches: Stretch[];
}

/** A zone's generation in its last week, or in as many `hours` as it has. */
export interface FuelWeek {
  zone: string;
  start: number;
  hours: number;
  /** Shares only where the publisher gives no megawatts. */
  measure: 'mw' | 'share_pct';
  /** Each fuel's hours, packed. */
  fuels: Record<string, string>;
}

export type Forecast = Outlook & { made: number };

/** A zone's day-ahead prices in EUR/MWh, from its last week to the newest that are published. */
export interface Prices {
  zone: string;
  biddingZone: string;
  credit: string;
  start: number;
  hours: Figure[];
  /** The mean over the advised window, if each of its hours has a price. */
  best: Figure;
}

/** A zone, or a country that has plants but no hourly data. */
export interface Place {
  id: string;
  name: string;
  hourly: boolean;
}

export interface PackedResult {
  columns: string[];
  /** For each zone or country, the cells of its rows, one row after another. */
  groups: [id: string, cells: unknown[]][];
}

export interface Payload {
  places: Place[];
  /** The ids of the places that the page opens on. */
  opening: string[];
  hours: Record<string, ZoneHours>;
  forecasts: Forecast[];
  prices: Prices[];
  fuelWeeks: FuelWeek[];
  results: Record<keyof Results, PackedResult>;
}

/** Unpacks a place's rows when they are asked for, so 350 zones open as fast as two. */
export class Figures {
  constructor(private readonly payload: Payload) {}

  /** The zones or countries that have rows in a result, in the result's order. */
  ids(result: keyof Results): string[] {
    return this.payload.results[result].groups.map(([id]) => id);
  }

  has(result: keyof Results): boolean {
    return this.ids(result).length > 0;
  }

  hoursOf(zone: string): ZoneHours | undefined {
    return this.payload.hours[zone];
  }

  nameOf(id: string): string {
    return this.payload.places.find((place) => place.id === id)?.name ?? id;
  }

  rows<Name extends keyof Results>(result: Name, id: string): Results[Name][] {
    const { columns, groups } = this.payload.results[result];
    const cells = groups.find((group) => group[0] === id)?.[1] ?? [];
    const rowAt = (row: number): unknown =>
      Object.fromEntries(columns.map((column, index) => [column, cells[row * columns.length + index]]));
    return Array.from({ length: cells.length / columns.length }, (_, row) => rowAt(row) as Results[Name]);
  }

  /** The rows of several places, each with its place. */
  rowsOfAll<Name extends keyof Results, P extends Place>(
    result: Name,
    places: P[],
  ): (Results[Name] & { place: P })[] {
    return places.flatMap((place) => this.rows(result, place.id).map((row) => ({ ...row, place })));
  }
}
