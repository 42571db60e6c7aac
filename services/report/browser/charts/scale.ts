import { fixed } from '../kit/format.js';

/** From clean to dirty. It darkens all the way from yellow, which keeps its order for those who confuse red and green. */
const RAMP = [
  [42, 163, 128],
  [238, 214, 92],
  [222, 138, 54],
  [160, 66, 40],
  [92, 40, 44],
] as const;

/** The intensities at which the map has those colours, whatever it shows, so that times can be compared. */
export const MAP_STOPS = [0, 150, 350, 600, 900];

export function colorAt(stops: number[], value: number): string {
  const upper = Math.max(
    1,
    stops.findIndex((stop, index) => stop >= value || index === stops.length - 1),
  );
  const [low, high] = [stops[upper - 1]!, stops[upper]!];
  const share = Math.min(1, Math.max(0, (value - low) / (high - low || 1)));
  return `rgb(${RAMP[upper - 1]!.map((from, channel) => Math.round(from + share * (RAMP[upper]![channel]! - from))).join(',')})`;
}

export const scaleLegend = (stops: number[]) =>
  stops.map((stop, index) => ({
    label: fixed(stop, stops.at(-1)! < 20 ? 1 : 0),
    color: `rgb(${RAMP[index]!.join(',')})`,
  }));

export const faint = (tone: string, opacity: number): string =>
  `color-mix(in srgb, var(--${tone}) ${opacity * 100}%, transparent)`;
