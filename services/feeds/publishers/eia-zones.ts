import type { FeedZone } from './feed.js';

// By an id in Electricity Maps' form, whose last part is EIA's code.
const NAMES = {
  US: 'United States (lower 48)',
  'US-CAL-BANC': 'Balancing Authority of Northern California',
  'US-CAL-CISO': 'California ISO',
  'US-CAL-IID': 'Imperial Irrigation District',
  'US-CAL-LDWP': 'Los Angeles Department of Water and Power',
  'US-CAL-TIDC': 'Turlock Irrigation District',
  'US-CAR-CPLE': 'Duke Energy Progress East',
  'US-CAR-CPLW': 'Duke Energy Progress West',
  'US-CAR-DUK': 'Duke Energy Carolinas',
  'US-CAR-SC': 'South Carolina Public Service Authority',
  'US-CAR-SCEG': 'Dominion Energy South Carolina',
  'US-CAR-YAD': 'Alcoa Power Generating, Yadkin',
  'US-CENT-SPA': 'Southwestern Power Administration',
  'US-CENT-SWPP': 'Southwest Power Pool',
  'US-FLA-FMPP': 'Florida Municipal Power Pool',
  'US-FLA-FPC': 'Duke Energy Florida',
  'US-FLA-FPL': 'Florida Power & Light',
  'US-FLA-GVL': 'Gainesville Regional Utilities',
  'US-FLA-HST': 'City of Homestead',
  'US-FLA-JEA': 'JEA (Jacksonville)',
  'US-FLA-SEC': 'Seminole Electric Cooperative',
  'US-FLA-TAL': 'City of Tallahassee',
  'US-FLA-TEC': 'Tampa Electric',
  'US-MIDA-PJM': 'PJM Interconnection',
  'US-MIDW-AECI': 'Associated Electric Cooperative',
  'US-MIDW-LGEE': 'Louisville Gas and Electric and Kentucky Utilities',
  'US-MIDW-MISO': 'Midcontinent ISO',
  'US-NE-ISNE': 'ISO New England',
  'US-NW-AVA': 'Avista',
  'US-NW-BHBA': 'Black Hills Energy',
  'US-NW-BPAT': 'Bonneville Power Administration',
  'US-NW-CHPD': 'Chelan County PUD',
  'US-NW-DOPD': 'Douglas County PUD',
  'US-NW-GCPD': 'Grant County PUD',
  'US-NW-GRID': 'Gridforce Energy Management',
  'US-NW-IPCO': 'Idaho Power',
  'US-NW-NEVP': 'Nevada Power',
  'US-NW-NWMT': 'NorthWestern Energy',
  'US-NW-PACE': 'PacifiCorp East',
  'US-NW-PACW': 'PacifiCorp West',
  'US-NW-PGE': 'Portland General Electric',
  'US-NW-PSCO': 'Public Service Company of Colorado',
  'US-NW-PSEI': 'Puget Sound Energy',
  'US-NW-SCL': 'Seattle City Light',
  'US-NW-SWPW': 'Southwest Power Pool West',
  'US-NW-TPWR': 'Tacoma Power',
  'US-NW-WACM': 'WAPA Rocky Mountain',
  'US-NW-WAUW': 'WAPA Upper Great Plains West',
  'US-NY-NYIS': 'New York ISO',
  'US-SE-SEPA': 'Southeastern Power Administration',
  'US-SE-SOCO': 'Southern Company',
  'US-SW-AZPS': 'Arizona Public Service',
  'US-SW-EPE': 'El Paso Electric',
  'US-SW-PNM': 'Public Service Company of New Mexico',
  'US-SW-SRP': 'Salt River Project',
  'US-SW-TEPC': 'Tucson Electric Power',
  'US-SW-WALC': 'WAPA Desert Southwest',
  'US-TEN-TVA': 'Tennessee Valley Authority',
  'US-TEX-ERCO': 'Electric Reliability Council of Texas',
};

export const EIA_ZONES: ReadonlyMap<string, FeedZone> = new Map(
  Object.entries(NAMES).map(([id, name]) => [id, { id, name, country: 'USA' }]),
);

/** EIA's code of a zone's balancing authority. Undefined for the sum of them all. */
export const authorityOf = ({ id }: FeedZone): string | undefined =>
  id === 'US' ? undefined : id.split('-').at(-1);

/** Authorities come and go, so any code may be one, as in `US-NW-SWPW` or `US-SWPW`. A region, as in `US-NW`, is none. */
export function otherAuthority(id: string): FeedZone | undefined {
  const [code, listed] = [/^US-(?:[A-Z]{2,4}-)?([A-Z\d]{2,12})$/.exec(id)?.[1], [...EIA_ZONES.values()]];
  if (!code || listed.some((zone) => zone.id.startsWith(`${id}-`))) return undefined;
  const unlisted = { id, name: `Balancing authority ${code}`, country: 'USA', isUnlisted: true };
  return listed.find((zone) => authorityOf(zone) === code) ?? unlisted;
}
