import { countryOfZone } from '../../lake/datasets.js';
import type { FeedZone } from './feed.js';

// prettier-ignore
const NAMES = {
  AL: 'Albania', AM: 'Armenia', AT: 'Austria', AZ: 'Azerbaijan', BA: 'Bosnia and Herzegovina', BE: 'Belgium',
  BG: 'Bulgaria', BY: 'Belarus', CH: 'Switzerland', CY: 'Cyprus', CZ: 'Czechia', DE: 'Germany', DK: 'Denmark',
  EE: 'Estonia', ES: 'Spain', FI: 'Finland', FR: 'France', GB: 'Great Britain', 'GB-NIR': 'Northern Ireland',
  GE: 'Georgia', GR: 'Greece', HR: 'Croatia', HU: 'Hungary', IE: 'Ireland', IT: 'Italy', LT: 'Lithuania',
  LU: 'Luxembourg', LV: 'Latvia', MD: 'Moldova', ME: 'Montenegro', MK: 'North Macedonia', MT: 'Malta',
  NL: 'Netherlands', NO: 'Norway', PL: 'Poland', PT: 'Portugal', RO: 'Romania', RS: 'Serbia', RU: 'Russia',
  SE: 'Sweden', SI: 'Slovenia', SK: 'Slovakia', TR: 'Turkey', UA: 'Ukraine', XK: 'Kosovo',
};

/** What Energy-Charts has of Britain is a few plants with 0.3 GW, and no grid. */
export const STUB_ZONE = 'GB';

const CODES: Record<string, string | undefined> = { GB: 'UK', 'GB-NIR': 'NIE' };

/** What Energy-Charts calls a zone, in upper case. */
export const codeOfZone = (id: string): string => CODES[id] ?? id;

export const ENERGY_CHARTS_ZONES: ReadonlyMap<string, FeedZone> = new Map(
  Object.entries(NAMES).flatMap(([id, name]) => {
    const zone: FeedZone = { id, name, country: NAMES[countryOfZone(id) as keyof typeof NAMES] };
    return [id, codeOfZone(id)].map((key) => [key, zone] as const);
  }),
);

// prettier-ignore
const OTHER_NAMES = {
  'Czech Republic': 'CZ', 'United Kingdom': 'GB', Macedonia: 'MK', Türkiye: 'TR', 'Slovak Republic': 'SK',
  'Russian Federation': 'RU', 'Republic of Moldova': 'MD', 'North Ireland': 'GB-NIR',
};

const loosely = (name: string): string =>
  name
    .normalize('NFD')
    .toLowerCase()
    .replace(/\b(and|the)\b|[^a-z]/g, '');

const BY_NAME = new Map([
  ...[...ENERGY_CHARTS_ZONES].flatMap(([code, zone]) =>
    [code, zone.name].map((name) => [loosely(name), zone] as const),
  ),
  ...Object.entries(OTHER_NAMES).map(([name, id]) => [loosely(name), ENERGY_CHARTS_ZONES.get(id)!] as const),
]);

/** The zone across a border, by the name of its series of flows. Not all of those names are known for sure. */
export const zoneAcross = (name: string): FeedZone | undefined => BY_NAME.get(loosely(name));
