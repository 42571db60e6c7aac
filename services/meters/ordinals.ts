import type { TimeZone } from '../base/time-zone.js';
import { placeOrdinals } from '../table/ordinals.js';
import type { Series } from './series.js';

/** The series with a start and a length in place of each interval's number. */
export function withoutOrdinals(
  series: Series,
  zone: TimeZone | undefined,
  interval: number | undefined,
): Series {
  const { ordinals, stamps, values, lines } = series;
  if (!ordinals) return series;
  const { times, zoned, beyond, length } = placeOrdinals(
    { ...stamps, ordinals, values, lines },
    () => zone,
    interval,
  );
  return {
    ...series,
    ordinals: undefined,
    ends: undefined,
    values: values.map((value, row) => (beyond.has(row) ? NaN : value)),
    stamps: { ...stamps, times, zoned },
    isNumbered: true,
    lengths: new Float64Array(times.length).fill(length),
  };
}
