// The figures of `--html`.
import { basename, dirname } from 'node:path';
import { DAY_MS, HOUR_MS } from '../../base/durations.js';
import { clockText, TimeZone } from '../../base/time-zone.js';
import { counted } from '../../base/words.js';
import type { ProvenanceRecord } from '../../lake/provenance-record.js';
import { writeOutput } from '../../publish/out-folder.js';
import type { Figures, FootprintData } from '../../report/footprint/figures.js';
import { renderFootprintPage } from '../../report/footprint/page.js';
import type { FootprintAnswer } from './answer.js';
import type { Group, Grouping } from './groups.js';
import type { Footprint, SiteTotal } from './match-sites.js';
import { meterLines, periodOf } from './notes.js';
import { hourOf } from './slots.js';
import type { Match } from './sums.js';

const MOST_DAYS_DRAWN = 31;

export const PAGE_GROUPINGS: Grouping[][] = [['zone'], ['month'], ['day']];

/** The mean load and intensity of each local hour of the day, over the matched hours. */
function meanDayOf({
  load: { slots, kwh, meteredHours, timeZone },
  intensity,
}: Match): FootprintData['meanDay'] {
  const clock = new TimeZone(timeZone);
  const sums = Array.from({ length: 24 }, () => ({ hours: 0, kwh: 0, intensity: 0 }));
  intensity.forEach((grams, slot) => {
    if (Number.isNaN(grams)) return;
    const own = sums[Math.floor((clock.wallClock(hourOf(slots, slot) * HOUR_MS) % DAY_MS) / HOUR_MS)]!;
    own.hours += meteredHours[slot]!;
    own.kwh += kwh[slot]!;
    own.intensity += grams * meteredHours[slot]!;
  });
  const day = sums.flatMap(({ hours, kwh, intensity }, hour) =>
    hours > 0 ? { label: String(hour).padStart(2, '0'), kw: kwh / hours, intensity: intensity / hours } : [],
  );
  return day.length > 0 ? day : undefined;
}

const daysOf = ({ from, until }: SiteTotal['wallClock']): string =>
  until > from ? `${clockText(from).slice(0, 10)} to ${clockText(until - 1).slice(0, 10)}` : 'none';

const gridNameOf = ({ source, zone }: SiteTotal): string =>
  typeof source === 'number' ? zone || 'none' : (source.grid.name ?? zone);

/** Returns the page's full path. */
export async function writeFootprintPage(
  path: string,
  { sites, groups, loneMatch }: Footprint,
  answer: FootprintAnswer,
  provenance: ProvenanceRecord,
): Promise<string> {
  const figuresOf = (label: string, group: Omit<Group, 'cells'>) =>
    answer.rowOf({ ...group, cells: { label } }) as unknown as Figures;
  const rowsBy = (name: Grouping, labelOf = (cell: string) => cell) =>
    groups
      .findLast(({ by }) => by.join() === name)!
      .list()
      .map((group) => figuresOf(labelOf(group.cells[name] as string), group));
  const period = periodOf(sites);
  const isShort = sites.length === 1 && period.until - period.from <= MOST_DAYS_DRAWN * DAY_MS;
  const step =
    (['month', 'day'] as const).find((each) => groups[1]!.by.includes(each)) ?? (isShort ? 'day' : 'month');
  const zones = rowsBy('zone', (id) => gridNameOf(sites.find(({ zone }) => zone === id)!));
  const [lone] = sites.length === 1 ? sites : [];
  const subject = lone
    ? `${lone.name}, ${typeof lone.source === 'number' ? 'at a fixed intensity' : `on the grid of ${gridNameOf(lone)}`}`
    : `${counted(sites.length, 'site')} in ${counted(new Set(sites.map(({ zone }) => zone).filter(Boolean)).size, 'zone')}`;
  const page = renderFootprintPage({
    subtitle: `${subject}, ${daysOf(period)}. Location-based Scope 2.`,
    total: { ...answer.total, label: 'Total' } as unknown as Figures,
    sites: sites.map((site) => ({
      ...figuresOf(site.name, site),
      zone: site.zone,
      period: daysOf(site.wallClock),
      timeZone: site.timeZone,
      estimatedKwh: site.sums.estimatedKwh,
      // Of the energy in the period, as it is of all that the files hold.
      spreadKwh:
        ((site.sums.matchedKwh + site.sums.unmatchedKwh) *
          site.meters.reduce((sum, { spreadKwh }) => sum + spreadKwh, 0)) /
          site.meters.reduce((sum, { kwh }) => sum + kwh, 0) || 0,
      reading: meterLines(site),
    })),
    zones,
    step,
    periods: rowsBy(step),
    meanDay: loneMatch && meanDayOf(loneMatch),
    comparedVersion: answer.used.pinned?.compareTo as number | undefined,
    basis: answer.basis,
    warnings: answer.warnings,
    provenance,
    generated: sites.some(({ source }) => typeof source === 'object' && source.grid.generated),
  });
  return writeOutput(dirname(path), basename(path), page);
}
