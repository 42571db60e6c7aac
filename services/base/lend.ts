export interface Lent<T> {
  value: T;
  release: () => Promise<void>;
}

/** Keeps what a `with…` function lends until it is released. */
export function lend<T>(lender: (use: (value: T) => Promise<void>) => Promise<void>): Promise<Lent<T>> {
  return new Promise((resolve, reject) => {
    const ended = lender((value) => new Promise((end) => resolve({ value, release: () => (end(), ended) })));
    ended.catch(reject);
  });
}
