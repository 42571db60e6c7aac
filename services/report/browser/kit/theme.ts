import { choice } from './choice.js';
import { recall, remember } from './remembered.js';

const listeners = new Set<() => void>();
const announce = () => listeners.forEach((listener) => listener());

/** The present value of one of the theme's CSS variables, such as `muted`. */
export const color = (name: string): string =>
  getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();

/** A key of a legend or a tooltip, in a CSS colour that follows the theme by itself. */
export const keyOf = ({ label, tone }: { label: string; tone: string }) => ({
  label,
  color: `var(--${tone})`,
});

/** Returns what ends it. */
export function onThemeChange(listener: () => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

/** The page follows the system until the reader chooses. */
export function themeSwitch(): HTMLElement {
  matchMedia('(prefers-color-scheme: dark)').addEventListener('change', announce);
  const themes = ['Auto', 'Light', 'Dark'].map((text): [string, string] => [text, text.toLowerCase()]);
  const { dataset } = document.documentElement;
  dataset.theme = recall('theme') ?? 'auto';
  return choice('Theme', themes, dataset.theme, (theme) => {
    remember('theme', (dataset.theme = theme));
    announce();
  });
}
