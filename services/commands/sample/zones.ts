import { Random } from './random.js';

export const FUELS = ['Coal', 'Gas', 'Hydro', 'Nuclear', 'Solar', 'Wind'] as const;
export type Fuel = (typeof FUELS)[number];
export type ByFuel = Record<Fuel, number>;

export const byFuel = (value: (fuel: Fuel) => number): ByFuel =>
  Object.fromEntries(FUELS.map((fuel) => [fuel, value(fuel)])) as ByFuel;

export interface Zone {
  id: string;
  name: string;
  country: string;
  meanDemandMw: number;
  /** At the start of the first year, in multiples of the mean demand. */
  capacity: ByFuel;
  /** The yearly growth of solar and wind capacity, which makes the grid cleaner. */
  growth: number;
  latitude: number;
  longitude: number;
}

interface Archetype {
  countries: string;
  latitude: number;
  capacity: ByFuel;
}

const ARCHETYPES: Archetype[] = [
  {
    countries: 'Emberland Flarewick Pilotia Burnerby Methania Vapourne Kindlemark',
    latitude: 42,
    capacity: { Coal: 0.15, Gas: 1.2, Hydro: 0.4, Nuclear: 0, Solar: 0.6, Wind: 0.3 },
  },
  {
    countries: 'Cascadora Fjordmark Rivermoor Torrentia Weirland Millrace Lakehaven',
    latitude: 58,
    capacity: { Coal: 0, Gas: 0.35, Hydro: 1.35, Nuclear: 0.15, Solar: 0.05, Wind: 0.55 },
  },
  {
    countries: 'Zephyria Galeland Breezemark Gustavale Squallshire Mistralia Vanehaven',
    latitude: 53,
    capacity: { Coal: 0.2, Gas: 1, Hydro: 0.15, Nuclear: 0.1, Solar: 0.25, Wind: 1.25 },
  },
  {
    countries: 'Cinderia Sootmark Lignitia Ashenvale Collierland Slagmoor Anthracia',
    latitude: 49,
    capacity: { Coal: 1.05, Gas: 0.35, Hydro: 0.1, Nuclear: 0, Solar: 0.3, Wind: 0.35 },
  },
  {
    countries: 'Solaria Heliopia Noonland Sunmark Daybreakia Zenithia Brightmoor',
    latitude: -29,
    capacity: { Coal: 0.35, Gas: 0.95, Hydro: 0.2, Nuclear: 0, Solar: 1.25, Wind: 0.3 },
  },
  {
    countries: 'Atomia Isotopia Fissionland Neutronia Coremark Halflifia',
    latitude: 46,
    capacity: { Coal: 0.04, Gas: 0.5, Hydro: 0.3, Nuclear: 0.75, Solar: 0.2, Wind: 0.25 },
  },
];

/** ISO 3166 leaves these codes to users, so none is a real country. XK is in common use for Kosovo. */
const COUNTRY_CODES = [
  ...[...'ABCDEFGHIJLMNOPQRSTUVWXYZ'].map((letter) => `X${letter}`),
  ...[...'MNOPQRSTUVWXYZ'].map((letter) => `Q${letter}`),
  'AA',
  'ZZ',
];

export const COUNTRY_COUNT = COUNTRY_CODES.length;

/** The zone at a place in the endless list: every country, then a sub-zone of each, then another of each. */
export function zoneAt(index: number): Zone {
  const place = index % COUNTRY_COUNT;
  const region = Math.floor(index / COUNTRY_COUNT);
  const id = COUNTRY_CODES[place]! + (region > 0 ? `-${String(region).padStart(2, '0')}` : '');
  const random = new Random(`zone ${id}`);
  const home = ARCHETYPES[place % ARCHETYPES.length]!;
  const country = home.countries.split(' ')[Math.floor(place / ARCHETYPES.length)]!;
  // A region is mostly like its country, and partly like some other kind of grid.
  const other = ARCHETYPES[random.below(ARCHETYPES.length)]!;
  const unlike = region > 0 ? random.between(0, 0.5) : 0;
  return {
    id,
    name: region > 0 ? `${country} Region ${region}` : country,
    country,
    meanDemandMw: random.between(8000, 40000) / (region > 0 ? 25 : 1),
    capacity: byFuel(
      (fuel) =>
        (home.capacity[fuel] * (1 - unlike) + other.capacity[fuel] * unlike) * random.between(0.88, 1.12),
    ),
    growth: random.between(0.09, 0.2),
    latitude: home.latitude + random.between(-3, 3),
    longitude: random.between(-35, -15),
  };
}
