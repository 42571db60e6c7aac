import { countryOfZone } from '../../lake/datasets.js';
import { countryIn } from '../../table/country-names.js';
import type { Place } from './figures.js';

const [LONG, SHORT] = (['long', 'short'] as const).map(
  (style) => new Intl.DisplayNames('en', { type: 'region', style }),
);
const READERS = new Intl.DisplayNames(undefined, { type: 'region' });

export const countryName = (code: string): string => (/^[A-Z]{2}$/.test(code) ? LONG!.of(code)! : code);

const folded = (text: string): string =>
  text
    .normalize('NFD')
    .replace(/\p{M}|\./gu, '')
    .toLowerCase();

/** The places that hold every word of the query, or lie in the country that it names. Exact matches come first. */
export function search(places: Place[], text: string, areReal: boolean): Place[] {
  const query = folded(text.trim());
  const named = areReal && (countryIn(query.toUpperCase()) ?? countryIn(query));
  function rankOf({ id, name }: Place): number {
    const country = countryOfZone(id);
    const aliases =
      areReal && /^[A-Z]{2}$/.test(country)
        ? [LONG!, SHORT!, READERS].map((names) => names.of(country)!)
        : [];
    const names = [id, name, ...aliases].map(folded);
    if (names[0] === query) return 0;
    if (country === named || names.includes(query)) return id === country ? 1 : 2;
    if (names.some((each) => each.startsWith(query))) return 3;
    return query.split(/\s+/).every((word) => names.join(' ').includes(word)) ? 4 : Infinity;
  }
  return places
    .map((place) => ({ place, rank: rankOf(place) }))
    .filter(({ rank }) => rank < Infinity)
    .sort((a, b) => a.rank - b.rank)
    .map(({ place }) => place);
}
