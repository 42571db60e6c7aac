import { zonesOf } from '../../lake/manifest.js';
import type { Snapshot } from '../../lake/snapshot.js';
import type { YearChange } from '../../lake/versions/compare.js';
import type { Reporter } from '../../base/reporter.js';
import { counted } from '../../base/words.js';

const LARGE_SHARE = 0.1;
const MOST_SHOWN = 8;

/** Tells of revisions that are more likely a wrong file than a better one. The snapshot is from before them. */
export function noticeRevisions(
  { manifest }: Snapshot,
  changes: readonly YearChange[],
  reporter: Reporter,
  takenOver: readonly string[] = [],
): void {
  const held = new Map(zonesOf(manifest).map(({ zone, years }) => [zone, years]));
  const lines = changes
    .filter(({ zone }) => !takenOver.includes(zone))
    .flatMap(({ zone, year, shift, nowEstimated, totalBefore }) => {
      const { hours = 0, total = totalBefore } = held.get(zone)?.find((each) => each.year === year) ?? {};
      const means =
        total === undefined ? [] : [total, total + shift].map((sum) => Math.abs(sum / hours).toFixed(2));
      return [
        ...(total !== undefined && Math.abs(shift) > total * LARGE_SHARE
          ? [`${zone} ${year}: the mean went from ${means.join(' to ')}`]
          : []),
        ...(nowEstimated > 0
          ? [`${zone} ${year}: estimates replaced ${counted(nowEstimated, 'measured hour')}`]
          : []),
      ];
    });
  lines.unshift(...takenOver.map((zone) => `${zone} has a new basis, and none of its earlier hours`));
  if (lines.length === 0) return;
  const more = lines.length > MOST_SHOWN ? [`and ${lines.length - MOST_SHOWN} more`] : [];
  const { version } = manifest;
  reporter.notice(
    `Check this revision:\n${[...lines.slice(0, MOST_SHOWN), ...more].map((line) => `  ${line}\n`).join('')}` +
      `To see it: gridlake diff ${version} ${version + 1}\nTo undo it: gridlake restore ${version}`,
  );
}
