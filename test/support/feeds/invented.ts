export const HOUR = 3_600_000;
export const DAY = 24 * HOUR;

const wave = (time, length) => Math.sin((2 * Math.PI * time) / length);

/** Megawatts by fuel, with sunny noons and windy spells. The same zone and time always give the same. */
export function inventedMix(zone, time) {
  const seed = [...zone].reduce((sum, letter) => (sum * 31 + letter.charCodeAt(0)) % 97, 0);
  const sun = Math.max(0, wave(time - 6 * HOUR, DAY));
  const wind = 1 + 0.7 * wave(time + seed * HOUR, 4.3 * DAY);
  return {
    coal: 1500 + 20 * seed,
    gas: Math.round(7000 + 40 * seed - 2500 * sun - 1500 * wind),
    oil: 120,
    nuclear: 3000,
    hydro: Math.round(3500 + 900 * wave(time, 365 * DAY)),
    solar: Math.round(9000 * sun),
    wind: Math.round(3000 * wind),
    biomass: 600,
    geothermal: 400,
    other: 150,
  };
}

/** The value, unless the test has another. */
export function chosen({ megawatts }, cell) {
  const other = megawatts?.(cell);
  return other === undefined ? cell.value : other;
}
