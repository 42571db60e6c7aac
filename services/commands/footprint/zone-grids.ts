import { DAY_MS, HOUR_MS } from '../../base/durations.js';
import { type PeriodOptions, periodOf } from '../../base/period-options.js';
import { monthAt } from '../../base/periods.js';
import { type Grid, type GridOptions, readGrids } from '../../lake/grid.js';
import { HourTally } from '../answer.js';

/** Not only those of the period, so that an answer's columns depend on its zones alone. */
const EVERY_PRICE = { dayAhead: 'all', dayAheadSpan: { from: -Infinity, until: Infinity } } as const;

/** A zone's hours, with its mean for each year. */
export class ZoneGrid {
  /** The UTC years whose mean was used, as `query1` gives it. */
  readonly years = new Map<number, HourTally>();

  constructor(readonly grid: Grid) {}

  /** A site's year may begin in the last hours that the lake has of the year before, or end in the first of the next. */
  annualMean(year: number, hour: number): number {
    const own = this.tallyOf(year);
    return (own.present > 0 ? own : this.tallyOf(monthAt(hour * HOUR_MS).year)).mean;
  }

  private tallyOf(year: number): HourTally {
    let tally = this.years.get(year);
    if (tally) return tally;
    this.years.set(year, (tally = new HourTally(this.grid)));
    for (let hour = Date.UTC(year, 0) / HOUR_MS; hour < Date.UTC(year + 1, 0) / HOUR_MS; hour++)
      tally.add(hour);
    return tally;
  }
}

/** From one version of the lake: each zone's hours for the years of the period, or why it has none. */
export async function readZoneGrids(
  options: GridOptions & PeriodOptions,
  zones: readonly string[],
): Promise<Map<string, ZoneGrid | Error>> {
  if (zones.length === 0) return new Map();
  const { from = -Infinity, until = Infinity } = periodOf(options) ?? {};
  const newYear = (time: number, later: number) =>
    Number.isFinite(time) ? Date.UTC(monthAt(time).year + later, 0) : time;
  const years = { from: newYear(from - DAY_MS, 0), until: newYear(until + DAY_MS, 1) };
  const { reads } = await readGrids({ ...options, ...EVERY_PRICE }, zones, years);
  // A zone may be given by its id and by its name.
  const byId = new Map<string, ZoneGrid>();
  return new Map(
    reads.map((each, at): [string, ZoneGrid | Error] => {
      if (each.status === 'rejected') return [zones[at]!, each.reason as Error];
      const { zone } = each.value;
      return [zones[at]!, byId.get(zone) ?? byId.set(zone, new ZoneGrid(each.value)).get(zone)!];
    }),
  );
}
