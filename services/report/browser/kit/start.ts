import { themeSwitch } from './theme.js';

/** Adds the theme switch. Returns the `data` that `renderPage` was given, and where to draw it. */
export function startPage<Data>(): { data: Data; main: HTMLElement } {
  document.querySelector('header')!.append(themeSwitch());
  return {
    data: JSON.parse(document.getElementById('data')!.textContent) as Data,
    main: document.querySelector('main')!,
  };
}
