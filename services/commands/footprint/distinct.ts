// A site's meters are added up, so two exports of one meter must not pass for two meters.
import { GridlakeError } from '../../base/errors.js';
import { counted } from '../../base/words.js';
import type { Part } from './parts.js';
import { sumOf } from './slots.js';

/** With its energy in each of the site's slots. */
type Metered = Part & { kwh: Float64Array };

const activeSlots = (kwh: Float64Array) => [kwh.findIndex(Boolean), kwh.findLastIndex(Boolean) + 1] as const;

/** Two exports agree in most of their common hours, or as a bill does with its readings, or one begins shortly before the other ends. */
function doubtAbout(one: Metered, other: Metered): string | undefined {
  const ratios = one.kwh.map((kwh, slot) => (kwh > 0 ? other.kwh[slot]! / kwh : 0)).filter(Boolean);
  const same = ratios.filter((ratio) => Math.abs(ratio - 1) < 0.01).length;
  if (same > ratios.length / 2) return `have the same energy in ${counted(same, 'hour')}`;
  const [[from, until], [otherFrom, otherUntil]] = [activeSlots(one.kwh), activeSlots(other.kwh)];
  const common = Math.min(until, otherUntil) - Math.max(from, otherFrom);
  const [total, otherTotal] = [one, other].map(({ kwh }) =>
    sumOf(kwh.subarray(Math.max(from, otherFrom), Math.min(until, otherUntil))),
  );
  const hasBill = one.meter.spreadKwh + other.meter.spreadKwh > 0;
  if (hasBill && Math.abs(total! / otherTotal! - 1) < 0.05) return 'have nearly the same total';
  // One hour may be shared by a file's end and the next one's start.
  const isBrief = common > 1 && common < Math.min(until - from, otherUntil - otherFrom) / 2;
  return isBrief && one.meter.isContinuous && other.meter.isContinuous
    ? `follow one another, and overlap for ${counted(common, 'hour')}`
    : undefined;
}

export function checkDistinct(meters: Metered[]): void {
  const unsettled = meters.filter(({ row }) => !row.isSeparate);
  for (const [at, later] of unsettled.entries()) {
    for (const earlier of unsettled.slice(0, at)) {
      const doubt = doubtAbout(earlier, later);
      if (doubt === undefined) continue;
      throw new GridlakeError(
        `the files on lines ${earlier.row.line} and ${later.row.line} ${doubt}, as two exports of one meter do`,
        {
          fix: 'give each day once, with the columns from and to. If they are two meters, set meter to all on one of the rows',
        },
      );
    }
  }
}
