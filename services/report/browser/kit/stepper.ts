import { element } from './dom.js';

export interface Stepper {
  element: HTMLElement;
  /** Empty while nothing is chosen. */
  chosen: () => string;
  /** Keeps the choice if it is still among the options. */
  offer: (options: string[]) => void;
  /** Takes the focus too, so that the arrow keys go on from there. */
  choose: (option: string) => void;
}

/** A list to choose from, between buttons for the option before and the option after. */
export function stepper(label: string, prompt: string, onChange: () => void): Stepper {
  const list = element('select', { 'aria-label': label });
  const neighbour = (by: number): string | undefined =>
    list.options[(list.selectedIndex || list.length) + by]?.value;
  const buttons = [-1, 1].map((by) => {
    const name = `${label} ${by < 0 ? 'before' : 'after'}`;
    const button = element('button', { type: 'button', 'aria-label': name }, by < 0 ? '‹' : '›');
    button.addEventListener('click', () => set(neighbour(by) || list.value));
    return { by, button };
  });

  function set(option: string): void {
    list.value = option;
    if (list.selectedIndex < 0) list.selectedIndex = 0;
    // A button that is truly disabled would lose the keyboard's focus.
    for (const { by, button } of buttons) button.setAttribute('aria-disabled', String(!neighbour(by)));
    onChange();
  }

  list.addEventListener('change', () => set(list.value));
  return {
    element: element('div', { class: 'controls' }, buttons[0]!.button, list, buttons[1]!.button),
    chosen: () => list.value,
    offer(options) {
      const before = list.value;
      list.replaceChildren(new Option(prompt, ''), ...options.map((option) => new Option(option)));
      set(before);
    },
    choose(option) {
      set(option);
      list.focus({ preventScroll: true });
    },
  };
}
