import { go } from './address.js';
import type { Figures, Place } from './figures.js';
import { recall, remember } from './kit/remembered.js';

/** As many as the theme has colours that can be told apart. */
export const MOST_SELECTED = 8;

export interface Selected extends Place {
  /** The name of a theme colour. It stays the same while the place is selected. */
  tone: string;
  /** The name, with the id where another selected place has the same name. */
  label: string;
}

export const NO_ZONE = 'Choose a zone that has hourly data.';

/** A CSS colour, which follows the theme by itself. */
export const paint = (place: Selected): string => `var(--${place.tone})`;

export const legendOf = (places: Selected[]) =>
  places.map((place) => ({ label: place.label, color: paint(place) }));

const placesIn = (figures: Figures, list: string): Place[] =>
  [...new Set(list.split(','))].flatMap((id) => figures.placeOf(id) ?? []).slice(0, MOST_SELECTED);

/** For an address that names none: those that the reader chose last, if this lake has any of them. */
export function openingZones(figures: Figures): string {
  const remembered = placesIn(figures, recall('zones') ?? '').map(({ id }) => id);
  return (remembered.length > 0 ? remembered : figures.payload.opening).join(',');
}

/** The id that has each colour. */
let owners: (string | undefined)[] = [];

export function selectionOf(figures: Figures, list: string): Selected[] {
  const places = placesIn(figures, list);
  owners = owners.map((owner) => places.find(({ id }) => id === owner)?.id);
  return places.map((place) => {
    if (!owners.includes(place.id)) owners[[...owners, undefined].indexOf(undefined)] = place.id;
    const shared = places.some((other) => other !== place && other.name === place.name);
    const label = shared ? `${place.name} (${place.id})` : place.name;
    return { ...place, label, tone: `series-${owners.indexOf(place.id)}` };
  });
}

export function select(places: Place[]): void {
  const zones = places.map(({ id }) => id).join(',');
  remember('zones', zones);
  go({ zones });
}

export const without = (places: Place[], { id }: Place): Place[] => places.filter((place) => place.id !== id);
