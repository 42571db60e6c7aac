import { countryOfZone } from '../lake/datasets.js';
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

const CODES: Record<string, string | undefined> = { GB: 'UK', 'GB-NIR': 'NIE' };

/** What Energy-Charts calls a zone, in upper case. */
export const codeOfZone = (id: string): string => CODES[id] ?? id;

export const ENERGY_CHARTS_ZONES: ReadonlyMap<string, FeedZone> = new Map(
  Object.entries(NAMES).flatMap(([id, name]) => {
    const zone: FeedZone = { id, name, country: NAMES[countryOfZone(id) as keyof typeof NAMES] };
    return [id, codeOfZone(id)].map((key) => [key, zone] as const);
  }),
);
