// The latest hours of each zone's fuels, origins and prices, for the offline report and the dashboards.
import type { TextColumn } from '../base/columns/batch.js';
import { DAY_MS, HOUR_MS } from '../base/durations.js';
import type { Session } from '../engine/session/session.js';
import { countryOfZone } from '../lake/datasets.js';
import { readDayAhead } from '../lake/day-ahead.js';
import { partsOf, type ZoneSpan } from '../lake/manifest.js';
import {
  DETAILED_ZONES,
  type Mix,
  OPENING_ZONES,
  PRICE_CENTS,
  type Stretch,
  WEEK_HOURS,
} from '../report/browser/figures.js';
import { packFigures } from '../report/browser/packing.js';
import { priceCredit } from '../report/browser/prices.js';
import { type Keeping, keptByKey } from './kept.js';
import { fileOf, rowsOfPart } from './part-hours.js';
import { PRICES_AHEAD_MS } from './prices.js';

const YEAR_HOURS = 366 * 24;
/** With a day more, so that a week on the zone's own clock is whole. */
const SHORT_HOURS = WEEK_HOURS + DAY_MS / HOUR_MS;

const COLUMNS = { generation: ['fuel', 'mw', 'share_pct'], supply: ['origin', 'mw'] } as const;
type Dataset = keyof typeof COLUMNS;
type Piece = Stretch & { zone: string };

/** The `hours` up to `last`, or as many as there are. */
const tailOf = ({ zone, first, last }: ZoneSpan, hours: number): ZoneSpan => ({
  zone,
  first: Math.max(first, last - (hours - 1) * HOUR_MS),
  last,
});

const hoursOf = ({ first, last }: ZoneSpan): number => (last - first) / HOUR_MS + 1;

async function readSpans(
  session: Session,
  dataset: Dataset,
  part: string,
  spans: ZoneSpan[],
): Promise<Piece[]> {
  const zones = new Map(
    spans.map((span) => [span.zone, { span, series: new Map<string, Float64Array>(), unit: 'mw' }]),
  );
  const earliest = Math.min(...spans.map(({ first }) => first));
  const names = ['zone', 'datetime', ...COLUMNS[dataset]];
  for await (const { length, columns } of rowsOfPart(session, fileOf(part, dataset), names, spans)) {
    const [zone, kind] = [columns.zone, columns[COLUMNS[dataset][0]]] as [TextColumn, TextColumn];
    const { datetime, mw, share_pct } = columns as Record<'datetime' | 'mw' | 'share_pct', Float64Array>;
    for (let row = 0; row < length; row++) {
      const own = datetime[row]! >= earliest && zones.get(zone.values[zone.codes[row]!]!);
      if (!own || datetime[row]! < own.span.first || datetime[row]! > own.span.last) continue;
      // A zone has one publisher, which gives megawatts always or never.
      const isShare = Number.isNaN(mw[row]);
      if (isShare) own.unit = 'pct';
      const name = kind.values[kind.codes[row]!]!;
      if (!own.series.has(name)) own.series.set(name, new Float64Array(hoursOf(own.span)).fill(NaN));
      own.series.get(name)![(datetime[row]! - own.span.first) / HOUR_MS] = (isShare ? share_pct : mw)[row]!;
    }
  }
  const prefix = dataset === 'supply' ? 'from_' : '';
  return [...zones.values()].map(({ span, series, unit }) => ({
    zone: span.zone,
    start: span.first,
    hours: hoursOf(span),
    columns: Object.fromEntries(
      [...series].map(([name, figures]) => [`${prefix}${name}_${unit}`, packFigures(figures)]),
    ),
  }));
}

/** What is kept of a file is its own last hours, which cover its share of any later span. So a new hour costs only the file that it went into. */
function tasksOf({ session }: Keeping, dataset: Dataset, wanted: (ZoneSpan & { hours: number })[]) {
  const { snapshot } = session.options;
  return [...new Set(wanted.map(({ zone }) => countryOfZone(zone)))]
    .flatMap((country) => partsOf(snapshot.manifest, dataset, country))
    .flatMap((part) => {
      const spans = snapshot.manifest.parts[dataset][part]!.zones.flatMap(({ zone, first, last }) => {
        const own = wanted.find((each) => each.zone === zone);
        const overlaps = own && last >= own.first && first <= own.last;
        return overlaps ? tailOf({ zone, first, last: Math.min(last, own.last) }, own.hours) : [];
      });
      const key = [snapshot.stored(fileOf(part, dataset)).sha256, spans];
      return spans.length > 0 ? { key, make: () => readSpans(session, dataset, part, spans) } : [];
    });
}

async function addPrices({ session }: Keeping, { zone, first, last }: ZoneSpan, mix: Mix): Promise<void> {
  const dayAhead = await readDayAhead(
    session.options.snapshot,
    zone,
    { from: first, until: last + PRICES_AHEAD_MS },
    true,
  );
  if (!dayAhead?.prices) return;
  const { firstHour, price, prices } = dayAhead;
  const cents = packFigures(price.map((euros) => Math.round(100 * euros)));
  mix.stretches.push({ start: firstHour * HOUR_MS, hours: price.length, columns: { [PRICE_CENTS]: cents } });
  mix.priceCredit = priceCredit(prices);
}

/** Beyond the zones that the report has in detail, only the dashboards read them, and only the fuels. */
export async function mixesOf(keeping: Keeping, zones: readonly ZoneSpan[]): Promise<Record<string, Mix>> {
  const wanted = zones.map((summary, rank) => {
    const hours = rank < OPENING_ZONES ? YEAR_HOURS : SHORT_HOURS;
    return { ...tailOf(summary, hours), hours };
  });
  const detailed = wanted.slice(0, DETAILED_ZONES);
  const tasks = [...tasksOf(keeping, 'generation', wanted), ...tasksOf(keeping, 'supply', detailed)];
  const pieces = (await keptByKey(keeping, 'report-fuels', tasks)).flat();
  const mixes = Object.fromEntries(
    wanted.map(({ zone, first }): [string, Mix] => [zone, { from: first, stretches: [] }]),
  );
  for (const { zone, ...stretch } of pieces) mixes[zone]!.stretches.push(stretch);
  for (const span of detailed) await addPrices(keeping, span, mixes[span.zone]!);
  return mixes;
}
