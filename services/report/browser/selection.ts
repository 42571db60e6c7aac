import type { Place } from './figures.js';

/** As many as the theme has colours that can be told apart. */
export const MOST_SELECTED = 8;

export interface Selected extends Place {
  /** The name of a theme colour. It stays the same while the place is selected. */
  tone: string;
  /** The name, with the id where another selected place has the same name. */
  label: string;
}

/** A part of the page that follows the picker. */
export interface View {
  element: HTMLElement;
  show: (selection: Selected[]) => void;
}

export const NO_ZONE = 'Choose a zone that has hourly data.';

/** A CSS colour, which follows the theme by itself. */
export const paint = (place: Selected): string => `var(--${place.tone})`;

export const legendOf = (places: Selected[]) =>
  places.map((place) => ({ label: place.label, color: paint(place) }));

const labelled = (selection: Selected[]): Selected[] =>
  selection.map((place) => {
    const shared = selection.some((other) => other !== place && other.name === place.name);
    return { ...place, label: shared ? `${place.name} (${place.id})` : place.name };
  });

/** The selection with the place added, if there is room, or taken out. */
export function toggled(selection: Selected[], place: Place): Selected[] {
  const others = selection.filter(({ id }) => id !== place.id);
  if (others.length < selection.length) return labelled(others);
  const tone = Array.from({ length: MOST_SELECTED }, (_, index) => `series-${index}`).find((name) =>
    selection.every((other) => other.tone !== name),
  );
  return tone ? labelled([...selection, { ...place, tone, label: place.name }]) : selection;
}
