import { type ComponentChild, render } from 'preact';
import { useState } from 'preact/hooks';
import { element } from '../kit/dom.js';
import { followTheme, setTheme } from '../kit/theme.js';
import { Choice } from './controls.js';

const THEMES = ['Auto', 'Light', 'Dark'].map((text) => [text, text.toLowerCase()] as const);

function ThemeSwitch() {
  const [chosen, setChosen] = useState(followTheme);
  function choose(theme: string): void {
    setTheme(theme);
    setChosen(theme);
  }
  return <Choice label="Theme" options={THEMES} chosen={chosen} onChoose={choose} />;
}

/** Adds the theme switch, and draws the `data` that `renderPage` was given. */
export function startPage<Data>(draw: (data: Data) => ComponentChild): void {
  render(<ThemeSwitch />, document.querySelector('header')!.appendChild(element('div')));
  const main = document.querySelector('main')!;
  main.replaceChildren();
  render(draw(JSON.parse(document.getElementById('data')!.textContent) as Data), main);
}
