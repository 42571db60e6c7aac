import { choice } from './choice.js';

const listeners: (() => void)[] = [];
const announce = () => listeners.forEach((listener) => listener());

/** The present value of one of the theme's CSS variables, such as `muted`. */
export const color = (name: string): string =>
  getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();

/** A key of a legend or a tooltip, in a CSS colour that follows the theme by itself. */
export const keyOf = ({ label, tone }: { label: string; tone: string }) => ({
  label,
  color: `var(--${tone})`,
});

export const onThemeChange = (listener: () => void): void => void listeners.push(listener);

/** The page follows the system until the reader chooses. */
export function themeSwitch(): HTMLElement {
  matchMedia('(prefers-color-scheme: dark)').addEventListener('change', announce);
  const themes = ['Auto', 'Light', 'Dark'].map((text): [string, string] => [text, text.toLowerCase()]);
  return choice('Theme', themes, 'auto', (theme) => {
    document.documentElement.dataset.theme = theme;
    announce();
  });
}
