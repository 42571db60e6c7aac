import type { Outlook } from '../../forecast/outlook.js';

/** How many zones, the first by interest, have their every hour and a forecast in the page. */
export const DETAILED_ZONES = 30;

export const WEEK_HOURS = 168;

/** How many zones the page opens on. The file has a year of their fuels, origins and prices, and a week of the others’. */
export const OPENING_ZONES = 4;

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
  report_origins: { year: number; month: number; origin: string; mwh: number; tonnes: number; hours: number };
  plants_by_country: Fleet;
  plants_by_fuel: Fleet & { fuel: string | null };
  country_profile: Means & { fossil_capacity_pct: Figure };
  report_estimates: { year: number; month: number; estimated: number };
}

/** One hour after another. The columns are named as those of `/api/hours`, and packed by `packFigures`. */
export interface Stretch {
  start: number;
  hours: number;
  columns: Record<string, string>;
  /** The lengths of its runs of measured and of estimated hours in turn, packed. */
  estimated?: string;
}

/** Prices are packed in cents, which keeps them exact. */
export const PRICE_CENTS = 'price_cents';

export interface ZoneHours {
  timeZone: string;
  /** How far past the local clock's hour the zone's hours start. Null where that changes. */
  minute: number | null;
  /** The starts of its first and last hours. */
  first: number;
  last: number;
  /** Its newest hour that has an intensity. */
  newest?: { time: number; intensity: number };
  /** The means of each local hour, packed. */
  profile: Record<'carbon_intensity' | 'cfe', string>;
  /** Intensity and CFE, each stretch within a UTC year. A served page has none, and asks its server. */
  stretches: Stretch[];
  /** Fuels, origins and prices, likewise. They are whole from the time `from` on. */
  mix?: Mix;
}

export interface Mix {
  from: number;
  stretches: Stretch[];
  priceCredit?: string;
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
  results: Record<keyof Results, PackedResult>;
  /** For each publisher and method. */
  credits: { zones: string[]; credit: string }[];
  plantsCredit: string;
  version: number;
  generated: boolean;
  isServed: boolean;
}

/** Unpacks a place's rows when they are asked for, so 350 zones open as fast as two. */
export class Figures {
  private readonly places: Map<string, Place>;

  constructor(readonly payload: Payload) {
    this.places = new Map(payload.places.map((place) => [place.id, place]));
  }

  /** The zones or countries that have rows in a result, in the result's order. */
  ids(result: keyof Results): string[] {
    return this.payload.results[result].groups.map(([id]) => id);
  }

  has(result: keyof Results): boolean {
    return this.ids(result).length > 0;
  }

  hoursOf(zone: string): ZoneHours | undefined {
    return Object.hasOwn(this.payload.hours, zone) ? this.payload.hours[zone] : undefined;
  }

  placeOf(id: string): Place | undefined {
    return this.places.get(id);
  }

  nameOf(id: string): string {
    return this.placeOf(id)?.name ?? id;
  }

  creditsOf(zones: string[]): string[] {
    return this.payload.credits
      .filter((each) => each.zones.some((zone) => zones.includes(zone)))
      .map(({ credit }) => credit);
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
