import { useEffect, useState } from 'preact/hooks';
import { HOUR_MS, hourOf, MINUTE_MS } from '../../../base/durations.js';
import { roughDuration } from '../../../base/words.js';
import type { ZoneHours } from '../figures.js';
import type { HourAhead } from '../source/source.js';

/** Draws again as time passes, since a page that stays open must not go on saying "now". */
export function useNow(): number {
  const [, tick] = useState(0);
  useEffect(() => {
    const advance = () => tick(Date.now());
    const timer = setInterval(advance, MINUTE_MS);
    document.addEventListener('visibilitychange', advance);
    return () => (clearInterval(timer), document.removeEventListener('visibilitychange', advance));
  }, []);
  return Date.now();
}

export const ago = (time: number, now: number): string =>
  now - time < 90_000 ? 'just now' : `${roughDuration(now - time)} ago`;

export const ageOf = (newest: { time: number }, now: number): string => ago(newest.time + HOUR_MS, now);

/** The hour under way, as it is stored or else as it is forecast. */
export function presentOf(
  { newest }: ZoneHours,
  forecast: HourAhead[],
  now: number,
): { value: number; isForecast: boolean } | undefined {
  if (newest?.time === hourOf(now)) return { value: newest.intensity, isForecast: false };
  const hour = forecast.find(({ datetime }) => datetime === hourOf(now));
  return hour && { value: hour.carbon_intensity, isForecast: true };
}
