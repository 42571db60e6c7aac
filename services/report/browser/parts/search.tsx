import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { go } from '../address.js';
import { search } from '../countries.js';
import type { Place } from '../figures.js';
import { usePage } from '../page.js';
import { MOST_SELECTED, select, without } from '../selection.js';

/** A search box with a list (the ARIA combobox pattern). A view of one zone goes to the choice, and the others add it. */
export function Search({ view }: { view: string }) {
  const { figures, selection } = usePage();
  const [text, setText] = useState('');
  /** The index of the option under the keyboard. Undefined while the list is closed. */
  const [active, setActive] = useState<number>();
  const list = useRef<HTMLUListElement>(null);
  useLayoutEffect(() => list.current?.children[active!]?.scrollIntoView({ block: 'nearest' }), [active]);

  const adds = view === 'now' || view === 'compare';
  const places = figures.payload.places.filter(({ hourly }) => hourly || view === 'compare');
  const isOpen = active !== undefined;
  const matches = isOpen ? search(places, text, !figures.payload.generated) : [];
  const isShown = (place: Place): boolean => adds && selection.some(({ id }) => id === place.id);
  const isFull = adds && selection.length === MOST_SELECTED;
  const label = !adds
    ? 'Find a zone'
    : places.every(({ hourly }) => hourly)
      ? 'Add a zone'
      : 'Add a zone or country';

  function choose(place: Place): void {
    if (isFull && !isShown(place)) return;
    if (!adds) go({ zone: place.id });
    // On a phone only the first card is in sight.
    else if (view === 'now') select([place, ...without(selection, place)]);
    else if (!isShown(place)) select([...selection, place]);
    setText('');
    setActive(undefined);
  }

  function onKeyDown(event: KeyboardEvent): void {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.key === 'Escape') setActive(undefined);
    else if (event.isComposing || (!step && event.key !== 'Enter')) return;
    else if (!isOpen) setActive(0);
    else if (step) setActive((active + step + matches.length) % (matches.length || 1));
    else if (matches[active]) choose(matches[active]);
    event.preventDefault();
  }

  return (
    <div class="search">
      <input
        role="combobox"
        aria-label={label}
        aria-controls="places"
        aria-autocomplete="list"
        aria-expanded={isOpen}
        aria-activedescendant={matches.length > 0 ? `place-${active}` : undefined}
        placeholder={`${label}…`}
        autocomplete="off"
        spellcheck={false}
        value={text}
        onInput={(event) => (setText(event.currentTarget.value), setActive(0))}
        onClick={() => setActive(0)}
        onBlur={() => setActive(undefined)}
        onKeyDown={onKeyDown}
      />
      {/* A press in the list must not take the focus, which would close the list before the click. */}
      <div class="menu" hidden={!isOpen} onMouseDown={(event) => event.preventDefault()}>
        <ul ref={list} id="places" role="listbox" aria-label="Matches" tabIndex={-1}>
          {matches.map((place, index) => (
            <li
              id={`place-${index}`}
              role="option"
              aria-selected={index === active}
              onClick={() => choose(place)}
            >
              <span>{place.name}</span>
              <span class="note">
                {[isShown(place) && 'shown', !place.hourly && 'plants only', place.id]
                  .filter(Boolean)
                  .join(' · ')}
              </span>
            </li>
          ))}
        </ul>
        <p class="note" role="status">
          {matches.length === 0
            ? 'Nothing matches.'
            : isFull
              ? `${MOST_SELECTED} is the most at once. Remove one to add another.`
              : `${matches.length} of ${places.length}`}
        </p>
      </div>
    </div>
  );
}
