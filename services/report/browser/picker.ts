import type { Payload, Place } from './figures.js';
import { element, note, swatch } from './kit/dom.js';
import { MOST_SELECTED, paint, type Selected, toggled } from './selection.js';

const folded = (text: string): string => text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();

/** The places that hold every word of the query: an exact id first, then those that start with it. */
function search(places: Place[], text: string): Place[] {
  const query = folded(text.trim());
  const rank = ({ id, name }: Place) =>
    folded(id) === query ? 0 : [id, name].some((word) => folded(word).startsWith(query)) ? 1 : 2;
  return places
    .filter(({ id, name }) => query.split(/\s+/).every((word) => folded(`${id} ${name}`).includes(word)))
    .sort((a, b) => rank(a) - rank(b));
}

/** A search box with a list (the ARIA combobox pattern), and a chip for each selected place. */
export function picker({ places, opening }: Payload, onChange: (selection: Selected[]) => void): HTMLElement {
  const hasZones = places.some((place) => place.hourly);
  const label = !hasZones
    ? 'Add a country'
    : places.every((place) => place.hourly)
      ? 'Add a zone'
      : 'Add a zone or country';
  const input = element('input', {
    role: 'combobox',
    'aria-label': label,
    'aria-controls': 'places',
    'aria-autocomplete': 'list',
    placeholder: `${label}…`,
    autocomplete: 'off',
    spellcheck: 'false',
  });
  const list = element('ul', {
    id: 'places',
    role: 'listbox',
    tabindex: '-1',
    'aria-label': 'Matches',
    'aria-multiselectable': 'true',
  });
  const status = element('p', { class: 'note', role: 'status' });
  const menu = element('div', { class: 'menu' }, list, status);
  const chips = element('div', { class: 'chips', role: 'group', 'aria-label': 'Selected' });
  let selection: Selected[] = [];
  let matches: Place[] = [];
  let active = 0;

  function option(place: Place, index: number): HTMLElement {
    const selected = String(selection.some(({ id }) => id === place.id));
    const item = element(
      'li',
      { id: `place-${index}`, role: 'option', 'aria-selected': selected },
      element('span', {}, place.name),
      note(hasZones && !place.hourly ? `plants only · ${place.id}` : place.id),
    );
    item.addEventListener('click', () => choose(place));
    return item;
  }

  function chip(place: Selected, index: number): HTMLElement {
    const button = element(
      'button',
      { type: 'button', 'aria-label': `Remove ${place.label}` },
      swatch(paint(place)),
      element('span', { class: 'name' }, place.label),
    );
    button.addEventListener('click', () => {
      keep(toggled(selection, place));
      ((chips.children[index] ?? chips.lastElementChild ?? input) as HTMLElement).focus();
    });
    return button;
  }

  function select(next: Selected[]): void {
    selection = next;
    chips.replaceChildren(...selection.map(chip));
    onChange(selection);
  }

  /** The reader's own choice outlasts a reload. */
  function keep(next: Selected[]): void {
    history.replaceState(
      next.map(({ id }) => id),
      '',
    );
    select(next);
  }

  function activate(index: number): void {
    list.children[active]?.classList.remove('active');
    active = Math.max(0, index);
    const item = list.children[active];
    item?.classList.add('active');
    item?.scrollIntoView({ block: 'nearest' });
    input.setAttribute('aria-activedescendant', item?.id ?? '');
  }

  function setOpen(open: boolean): void {
    menu.hidden = !open;
    input.setAttribute('aria-expanded', String(open));
    input.removeAttribute('aria-activedescendant');
  }

  function open(at?: Place): void {
    matches = search(places, input.value);
    list.replaceChildren(...matches.map(option));
    const full = `${MOST_SELECTED} is the most at once. Remove one to add another.`;
    const found = matches.length === 0 ? 'Nothing matches.' : `${matches.length} of ${places.length}`;
    status.textContent = selection.length === MOST_SELECTED && matches.length > 0 ? full : found;
    setOpen(true);
    activate(at ? matches.indexOf(at) : 0);
  }

  function choose(place: Place): void {
    const next = toggled(selection, place);
    if (next === selection) return;
    keep(next);
    input.value = '';
    open(place);
  }

  input.addEventListener('input', () => open());
  input.addEventListener('click', () => open());
  input.addEventListener('blur', () => setOpen(false));
  // A press in the list must not take the focus, which would close the list before the click.
  menu.addEventListener('mousedown', (event) => event.preventDefault());
  input.addEventListener('keydown', (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.key === 'Escape') setOpen(false);
    else if (event.isComposing || (!step && event.key !== 'Enter')) return;
    else if (menu.hidden) open();
    else if (step) activate((active + step + matches.length) % (matches.length || 1));
    else if (matches[active]) choose(matches[active]!);
    event.preventDefault();
  });

  setOpen(false);
  const chosen = (history.state as string[] | null) ?? opening;
  select(chosen.flatMap((id) => places.filter((place) => place.id === id)).reduce(toggled, []));
  return element('div', { class: 'picker' }, element('div', { class: 'search' }, input, menu), chips);
}
