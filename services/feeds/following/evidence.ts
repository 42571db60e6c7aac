import { concat, rowsWithin } from '../../base/columns/reshape.js';
import { type FeedState, partsOf } from '../../lake/manifest.js';
import { readParquet } from '../../lake/formats/parquet-read.js';
import type { HeldPart } from '../../lake/read-part.js';
import { schemaOf } from '../../lake/datasets.js';
import type { Snapshot } from '../../lake/snapshot.js';
import type { Evidence } from '../method/figures.js';
import { Hours, Steps } from '../method/hours.js';
import { DAY_MS } from '../../base/durations.js';
import { commonPeriods, type Period } from '../../base/periods.js';
import { askedWithin, seriesIn } from './followed.js';
import type { FeedRequest } from './request.js';

/** Each UTC year is derived by itself, from its own series and those this far before and after it. */
export const [BEFORE_MS, AFTER_MS] = [91 * DAY_MS, 14 * DAY_MS];
/** Countries' years that are kept for the next zone, at 1 or 2 MB each. */
const MOST_SHARED = 192;

const yearOf = (time: number): number => new Date(time).getUTCFullYear();

/** Reads one state of the lake's series for the method. */
export class SeriesReader {
  private readonly parts = new Map<string, Promise<HeldPart[]>>();
  private readonly kept = new Map<string, Promise<unknown>>();

  constructor(private readonly snapshot: Snapshot) {}

  /** The evidence for each year of a zone that a change from this time on can reach. */
  yearsOf(request: FeedRequest, { covered = [] }: FeedState, changedFrom: number): Evidence[] {
    const periods = askedWithin(this.snapshot.manifest, request, covered);
    if (periods.length === 0) return [];
    const years: Evidence[] = [];
    const last = yearOf(periods.at(-1)!.until - 1);
    for (let year = yearOf(Math.max(periods[0]!.from, changedFrom - AFTER_MS)); year <= last; year++) {
      const [from, until] = [Date.UTC(year, 0), Date.UTC(year + 1, 0)];
      if (commonPeriods(periods, [{ from, until }]).length === 0) continue;
      const around = commonPeriods(periods, [{ from: from - BEFORE_MS, until: until + AFTER_MS }]);
      years.push(this.evidenceOf(new Hours(around, year)));
    }
    return years;
  }

  private evidenceOf(hours: Hours): Evidence {
    const { manifest } = this.snapshot;
    const span = { from: hours.first, until: hours.timeAt(hours.length) };
    return {
      hours,
      tablesOf: (offer) => manifest.fetched[offer]?.tables ?? [],
      askedOf: (offer) => manifest.fetched[offer]?.asked ?? [],
      seriesOf: (table) => seriesIn(manifest, table),
      read: async (table) => new Steps(hours, await this.read(table, span)),
      shared: <T>(name: string, make: () => Promise<T>) => {
        const key = JSON.stringify([name, hours.year, hours.periods]);
        if (!this.kept.has(key)) this.kept.set(key, make());
        if (this.kept.size > MOST_SHARED) this.kept.delete(this.kept.keys().next().value!);
        return this.kept.get(key) as Promise<T>;
      },
    };
  }

  private async read(table: string, span: Period) {
    const { snapshot } = this;
    if (partsOf(snapshot.manifest, 'series', table).length === 0) return undefined;
    if (!this.parts.has(table)) this.parts.set(table, snapshot.intactCountry('series', table));
    const columnsOf = (series?: string[]) =>
      Object.fromEntries(Object.entries(schemaOf('series', series)).filter(([name]) => name !== 'zone'));
    const batches = (await this.parts.get(table)!).flatMap(({ path, series, rows }) =>
      [...readParquet(path, columnsOf(series), rows, false, span)].filter(({ columns }) => columns.datetime),
    );
    // Which series a table has must not depend on where its files happen to be cut.
    const names = Object.keys(columnsOf(seriesIn(snapshot.manifest, table)));
    const none = { length: 0, columns: Object.fromEntries(names.map((name) => [name, new Float64Array()])) };
    return concat([none, ...batches.map((batch) => rowsWithin(batch, span.from, span.until))]);
  }
}
