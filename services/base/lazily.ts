export interface Lazy<T> {
  get: () => Promise<T>;
  /** For cleaning up: calls `use` only if it was asked for, and came about. */
  ifStarted(use: (value: T) => void | Promise<void>): Promise<void>;
}

/** Something that is made once, when it is first asked for. */
export function lazily<T>(make: () => Promise<T>): Lazy<T> {
  let made: Promise<T> | undefined;
  return { get: () => (made ??= make()), ifStarted: async (use) => made?.then(use, () => {}) };
}
