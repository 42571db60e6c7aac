// What the map and its list show of each zone, at the time in the address.
import { HOUR_MS } from '../../../base/durations.js';
import { isStale } from '../../../forecast/history.js';
import { doubtAt } from '../charts/strip.js';
import { doubtOf } from '../doubt.js';
import type { Figure, Figures, Place } from '../figures.js';
import type { Hours, Source } from '../source/source.js';
import { ageOf, presentOf } from './present.js';

export interface Entry {
  place: Place;
  value: Figure;
  mark?: string;
  remark?: string;
  /** The figure is of an earlier hour than the one asked for. */
  isOld?: boolean;
}

type Reading = Omit<Entry, 'place'>;

/** The cleanest first, and those without a figure last. */
const entriesOf = (figures: Figures, read: (zone: string) => Reading): Entry[] =>
  Object.keys(figures.payload.hours)
    .flatMap((zone) => figures.placeOf(zone) ?? [])
    .map((place) => ({ place, ...read(place.id) }))
    .sort((a, b) => (a.value ?? Number.MAX_VALUE) - (b.value ?? Number.MAX_VALUE));

export const entriesNow = (figures: Figures, now: number): Entry[] =>
  entriesOf(figures, (zone) => {
    const hours = figures.hoursOf(zone)!;
    const forecast = figures.payload.forecasts.find((each) => each.zone === zone);
    const present = presentOf(hours, forecast && 'hours' in forecast ? forecast.hours : [], now);
    const { newest } = hours;
    if (present) return { value: present.value, remark: present.isForecast ? 'forecast' : undefined };
    if (!newest || newest.time > now) return { value: null };
    return {
      value: isStale(newest.time, now) ? null : newest.intensity,
      remark: ageOf(newest, now),
      isOld: true,
    };
  });

/** Of a year such as 2024, or a month such as 2024-06. */
export function entriesOfPeriod(figures: Figures, at: string): Entry[] {
  const [year, month] = at.split('-').map(Number);
  return entriesOf(figures, (zone) => {
    const rows = month
      ? figures.rows('query2_monthly', zone).filter((row) => row.month === month)
      : figures.rows('query1_yearly', zone);
    const row = rows.find((each) => each.year === year);
    const doubt = row && doubtOf(figures, zone, row);
    return { value: row?.avg_carbon_intensity ?? null, mark: doubt?.mark, remark: doubt?.reason };
  });
}

export async function entriesOfHour(
  figures: Figures,
  source: Source,
  time: number,
  stop: AbortSignal,
): Promise<Pick<Hours, 'notes'> & { entries: Entry[] }> {
  const { rows, notes } = await source.hours({ from: time, until: time + HOUR_MS, step: 'hour' }, stop);
  const entries = entriesOf(figures, (zone) => {
    const row = rows.find((each) => each.zone === zone);
    const doubt = row && doubtAt({ ...row, length: 1 });
    return { value: row?.cells.intensity_g_kwh ?? null, mark: doubt?.mark, remark: doubt?.reason };
  });
  return { entries, notes };
}
