// The view is in the address's fragment, which a file has too.

/** Any of it may have been typed by hand, so each view checks what it reads. */
export type Address = Partial<
  Record<
    'view' | 'zones' | 'zone' | 'at' | 'area' | 'hours' | 'by' | 'from' | 'to' | 'step' | 'year' | 'part',
    string
  >
>;

export const readAddress = (): Address => Object.fromEntries(new URLSearchParams(location.hash.slice(1)));

/** The present address with these changes. Undefined takes a key out. */
export function linkTo(changes: Address): string {
  const pairs = Object.entries({ ...readAddress(), ...changes }).filter(([, value]) => value !== undefined);
  return `#${new URLSearchParams(pairs).toString().replace(/%2C|%3A/g, decodeURIComponent)}`;
}

/** Leaves a step for Back. */
export const go = (changes: Address): void => location.assign(linkTo(changes));

/** Leaves none, as while a slider moves. */
export const adjust = (changes: Address): void => location.replace(linkTo(changes));

/** Another view starts afresh, but for the reader's zones and load. */
export const viewAddress = (view: string, more: Address = {}): Address => ({
  view,
  ...Object.fromEntries(['at', 'area', 'from', 'to', 'step', 'year', 'part'].map((key) => [key, undefined])),
  ...more,
});
