export const HOUR = 3_600_000;
/** A Monday. */
export const START = Date.UTC(2024, 0, 1);

/** The same numbers between -1 and 1 every time. */
export function noise(seed = 1) {
  return () => (seed = (seed * 48_271) % 2_147_483_647) / 2 ** 30 - 1;
}

/** Cleanest at 12:00 UTC and at weekends. */
export const usualAt = (hour) =>
  300 + 100 * Math.cos((2 * Math.PI * hour) / 24) - (Math.floor(hour / 24) % 7 >= 5 ? 50 : 0);

/** So many days from START of `usualAt`, with a weather that drifts. */
export function solarGrid(days, seed = 1) {
  const random = noise(seed);
  let weather = 0;
  return Float64Array.from({ length: days * 24 }, (_, hour) => {
    weather = 0.97 * weather + 10 * random();
    return Math.round(100 * (usualAt(hour) + weather)) / 100;
  });
}
