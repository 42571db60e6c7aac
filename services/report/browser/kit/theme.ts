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

/** The page follows the system until the reader chooses. Returns the reader's last choice, or `auto`. */
export function followTheme(): string {
  matchMedia('(prefers-color-scheme: dark)').addEventListener('change', announce);
  return (document.documentElement.dataset.theme = recall('theme') ?? 'auto');
}

export function setTheme(theme: string): void {
  remember('theme', (document.documentElement.dataset.theme = theme));
  announce();
}
