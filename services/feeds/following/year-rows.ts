import type { Batch, TextColumn } from '../../base/columns/batch.js';
import { concat, constantText, numbersOf, sortByTime, take } from '../../base/columns/reshape.js';
import { methodOfSource, sourceText } from '../../lake/bases.js';
import { countryOfZone } from '../../lake/datasets.js';
import type { Figures } from '../method/figures.js';
import { FALLS_SHORT } from '../method/hourly-mixes.js';
import { PARTIAL, ROW, UNSAID } from '../method/mix.js';
import { METHOD, type Recipe } from '../method/recipes.js';
import { HOUR_MS } from '../../base/durations.js';
import type { FeedRequest } from './request.js';

/** EIA has yesterday by about noon. */
const LONGEST_DELAY_HOURS = 48;
const LARGE_CHANGE = 0.15;

/** One year of a zone's figures, as rows of the datasets. */
export class YearRows {
  /** From this hour on, the publisher is only a little late. Such hours get no row and no notice. */
  readonly awaitedFrom: number = Infinity;

  constructor(
    private readonly request: Pick<FeedRequest, 'zone' | 'storedAs'> & { recipe: Pick<Recipe, 'basisOf'> },
    readonly figures: Figures,
  ) {
    const { rows } = figures.mix;
    const newest = figures.measures.carbon_intensity.findLastIndex((value) => value >= 0);
    if (rows.at(-1) === ROW || newest < 0 || rows.lastIndexOf(ROW) - newest > LONGEST_DELAY_HOURS) return;
    this.awaitedFrom = newest + 1;
    for (let hour = this.awaitedFrom; hour < rows.length; hour++) rows[hour] &&= PARTIAL;
  }

  /**
   * Hours of an earlier release have no series, so nothing else shows what an answer omits. Where generation falls
   * short and most of those hours would change much, the short hours count as not fetched. Returns how many.
   */
  distrustOmissions(held: Batch | undefined): number {
    const { mix, measures } = this.figures;
    const found = [...mix.findings.hours].filter(
      ([text]) => text === FALLS_SHORT || text.includes('far below'),
    );
    const short = new Set(found.flatMap(([, hours]) => hours).filter((hour) => this.speaksOf(hour)));
    if (!held || short.size === 0) return 0;
    const [old, { codes, values }] = [numbersOf(held, 'carbon_intensity'), held.columns.source as TextColumn];
    const isEarlier = values.map((source) => source !== null && methodOfSource(source) === 1);
    let lead = 0;
    numbersOf(held, 'datetime').forEach((time, row) => {
      const hour = (time - mix.hours.first) / HOUR_MS;
      if (short.has(hour) && isEarlier[codes[row]!])
        lead +=
          Math.abs(measures.carbon_intensity[hour]! - old[row]!) <= LARGE_CHANGE * Math.max(old[row]!, 50)
            ? -1
            : 1;
    });
    if (lead <= 0) return 0;
    for (const hour of short) mix.rows[hour] = UNSAID;
    for (const holes of this.figures.holes.values()) for (const hour of short) holes[hour] = 1;
    return short.size;
  }

  electricity(): Batch {
    const { recipe, zone } = this.request;
    const { mix, measures, basis = recipe.basisOf(zone), estimations } = this.figures;
    const hours = this.hoursFrom(-Infinity);
    const { length } = hours;
    const pick = (values: ArrayLike<number>): Float64Array => hours.map((hour) => values[hour]!);
    const columns = {
      ...this.keyColumns(hours),
      ...Object.fromEntries(Object.entries(measures).map(([name, values]) => [name, pick(values)])),
      country: constantText(zone.country, length),
      zone_name: constantText(zone.name, length),
      source: constantText(sourceText(basis, METHOD), length),
      estimated: pick(mix.estimated).map(Math.sign),
      estimation_method: {
        codes: Uint32Array.from(hours, (hour) => (estimations ? mix.estimated[hour]! : 0)),
        values: [...(estimations ?? [null])],
      },
    };
    return { length, columns };
  }

  generation(from: number): Batch {
    const { mix, isInShares } = this.figures;
    const total = mix.total();
    const { hours, cells, text } = this.rowsOf(mix.fuels, from);
    const columns = {
      ...this.keyColumns(hours),
      fuel: text,
      mw: isInShares ? cells.map(() => NaN) : cells,
      share_pct: cells.map((amount, row) => (amount / total[hours[row]!]!) * 100),
    };
    return { length: hours.length, columns };
  }

  supply(from: number): Batch {
    const origins = [...(this.figures.supply ?? [])];
    const { hours, cells, text } = this.rowsOf(new Map(origins.map(([id, { mw }]) => [id, mw])), from);
    const intensities = text.values.map((id) => this.figures.supply?.get(id!)?.intensity);
    const emissions = cells.map((mw, row) => (mw * intensities[text.codes[row]!]![hours[row]!]!) / 1000);
    return {
      length: hours.length,
      columns: { ...this.keyColumns(hours), origin: text, mw: cells, emissions_t: emissions },
    };
  }

  /** Whether the hour is of this year, and its series say anything of it. */
  speaksOf(hour: number): boolean {
    const { rows, hours } = this.figures.mix;
    return hour >= hours.start && hour < hours.end && rows[hour] !== UNSAID;
  }

  private hoursFrom(from: number): Float64Array {
    const { rows, hours } = this.figures.mix;
    const found: number[] = [];
    for (let hour = Math.max(hours.start, (from - hours.first) / HOUR_MS); hour < hours.end; hour++)
      if (rows[hour] === ROW) found.push(hour);
    return new Float64Array(found);
  }

  /** A row for each hour and each name that has an amount then. */
  private rowsOf(amounts: ReadonlyMap<string, Float64Array>, from: number) {
    const names = [...amounts.keys()].sort();
    const columns = names.map((name) => amounts.get(name)!);
    const [hours, codes, cells]: [number[], number[], number[]] = [[], [], []];
    for (const hour of this.hoursFrom(from)) {
      for (let at = 0; at < columns.length; at++) {
        if (Number.isNaN(columns[at]![hour])) continue;
        hours.push(hour);
        codes.push(at + 1);
        cells.push(columns[at]![hour]!);
      }
    }
    return {
      hours: new Float64Array(hours),
      cells: new Float64Array(cells),
      text: { codes: new Uint32Array(codes), values: [null, ...names] },
    };
  }

  private keyColumns(hours: Float64Array): Batch['columns'] {
    const { storedAs } = this.request;
    return {
      datetime: hours.map((hour) => this.figures.mix.hours.timeAt(hour)),
      country_code: constantText(countryOfZone(storedAs), hours.length),
      zone: constantText(storedAs, hours.length),
    };
  }
}

/** The years' rows, with the held rows of hours that no series speaks of, such as those of an earlier release. */
export function rowsOver(
  held: Batch | undefined,
  years: readonly YearRows[],
  rowsOf: (year: YearRows) => Batch,
): Batch {
  const isDerived = (time: number): boolean =>
    years.some((year) => year.speaksOf((time - year.figures.mix.hours.first) / HOUR_MS));
  const kept: number[] = [];
  if (held) numbersOf(held, 'datetime').forEach((time, row) => isDerived(time) || kept.push(row));
  return sortByTime(concat([...(kept.length > 0 ? [take(held!, kept)] : []), ...years.map(rowsOf)]));
}
