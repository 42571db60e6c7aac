import { iso31661 } from 'iso-3166/1.js';

/** WRI's spellings and former names, where neither ISO 3166 nor Unicode has them. */
const OTHER_NAMES = {
  'Cape Verde': 'CV',
  'Czech Republic': 'CZ',
  'Democratic Republic of the Congo': 'CD',
  'East Timor': 'TL',
  'Great Britain': 'GB',
  'Ivory Coast': 'CI',
  Kosovo: 'XK',
  Macedonia: 'MK',
  Palestine: 'PS',
  'Republic of the Congo': 'CG',
  Swaziland: 'SZ',
  Turkey: 'TR',
};

const keyOf = (name: string): string =>
  name
    .normalize('NFKD')
    .toLowerCase()
    .replace(/\b(the|and)\b|[^a-z]/g, '');

let known: Map<string, string> | undefined;

function codesByName(): Map<string, string> {
  const common = new Intl.DisplayNames('en', { type: 'region' });
  const names = iso31661.flatMap(({ alpha2, name }) =>
    [name, common.of(alpha2)!].map((one) => [one, alpha2] as const),
  );
  return new Map([...names, ...Object.entries(OTHER_NAMES)].map(([name, code]) => [keyOf(name), code]));
}

/** The ISO alpha-2 code of a country's English name. */
export const codeOfCountry = (name: string): string | undefined => (known ??= codesByName()).get(keyOf(name));

/** Likewise, or of its code in capitals. */
export const countryIn = (text: string): string | undefined =>
  iso31661.find(({ alpha2, alpha3 }) => text === alpha2 || text === alpha3)?.alpha2 ?? codeOfCountry(text);
