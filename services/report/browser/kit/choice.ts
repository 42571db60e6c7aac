import { element } from './dom.js';

/** A row of buttons of which one is pressed. */
export function choice<Value>(
  label: string,
  options: [text: string, value: Value][],
  initial: Value,
  onChoose: (value: Value) => void,
): HTMLElement {
  const buttons = options.map(([text, value]) => {
    const button = element('button', { type: 'button', 'aria-pressed': String(value === initial) }, text);
    button.addEventListener('click', () => {
      for (const other of buttons) other.setAttribute('aria-pressed', String(other === button));
      onChoose(value);
    });
    return button;
  });
  return element('div', { class: 'choice', role: 'group', 'aria-label': label }, ...buttons);
}
