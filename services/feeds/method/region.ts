// A zone's region is itself and the countries across its borders.

import { ENERGY_CHARTS_MEANINGS, offerOf } from '../publishers/energy-charts.js';
import { STUB_ZONE, zoneAcross } from '../publishers/energy-charts-zones.js';
import type { FeedZone, Offer } from '../publishers/feed.js';
import { commonPeriods, isWithin } from '../../base/periods.js';
import { oddFlows } from './balance.js';
import type { Evidence, Figures } from './figures.js';
import { type Flows, flowsOf, isBorder, netImportsOf, NO_FLOWS } from './flows.js';
import { MEASURE_NAMES, type Measures, measuresBy } from './mix.js';
import { productionOf } from './production.js';
import { SurroundingDays } from './surrounding-days.js';
import { YEARLY_MEANS } from './yearly-means.js';

/** How an hour is estimated. Where several hold, it takes the last. */
export const [BY_NEAR_DAYS, BY_MEAN, BY_NEAR_FLOWS, WITHOUT_FLOWS] = [1, 2, 3, 4];
export const ESTIMATIONS = [
  null,
  "a neighbour's surrounding days",
  "a neighbour's yearly mean",
  'the flows of the surrounding days',
  'production, for want of flows',
];

type SeriesOf = Evidence['seriesOf'];

export const bordersOf = (zone: FeedZone, seriesOf: SeriesOf): string[] =>
  seriesOf(offerOf(zone, 'flows').name).filter(isBorder);

/** A publisher that has never given a zone's flows may also refuse to. */
export const ownOffers = (zone: FeedZone, seriesOf: SeriesOf): Offer[] => [
  offerOf(zone),
  offerOf(zone, 'flows', { mayRefuse: bordersOf(zone, seriesOf).length === 0 }),
];

/** The zone's flows name its neighbours. Those that have generation bring their own flows. */
export function neighbourOffers(zone: FeedZone, seriesOf: SeriesOf): Offer[] {
  const generates = (each: FeedZone): boolean => seriesOf(offerOf(each).name).length > 0;
  if (!generates(zone)) return [];
  return [...new Set(bordersOf(zone, seriesOf).flatMap((name) => zoneAcross(name) ?? []))]
    .filter(({ id }) => id !== zone.id && id !== STUB_ZONE)
    .flatMap((each) =>
      (generates(each) ? (['generation', 'flows'] as const) : (['generation'] as const)).map((kind) =>
        offerOf(each, kind, { mayRefuse: true }),
      ),
    );
}

export interface Country {
  id: string;
  flows: Flows;
  /** Its generation, NaN where that is not known. With none, and no imports that count, its power is left out. */
  mw: Float64Array;
  measures: Measures;
  /** 1 where its imports count. Otherwise its measures are already those of what it exports. */
  isTraced: Uint8Array;
  estimated: Uint8Array;
  holes: Figures['holes'];
}

/** A zone is worked out once, for itself and for all its neighbours. */
export const countryOf = (zone: FeedZone, evidence: Evidence): Promise<[Country, Figures]> =>
  evidence.shared(zone.id, () => readCountry(zone, evidence));

async function readCountry(zone: FeedZone, evidence: Evidence): Promise<[Country, Figures]> {
  const { name } = offerOf(zone, 'flows');
  const flows = flowsOf(await evidence.read(name));
  const imports = netImportsOf(flows);
  const steps = await evidence.read(offerOf(zone).name);
  for (const hour of oddFlows(steps, ENERGY_CHARTS_MEANINGS, imports)) {
    flows.reported[hour] = 0;
    for (const mw of [imports, ...flows.borders.values()]) mw[hour] = NaN;
  }
  const production = productionOf(zone, steps, imports);
  const { mix, measures, holes } = production;
  holes.set(
    name,
    Uint8Array.from(imports, (mw) => Number(Number.isNaN(mw))),
  );
  const mw = mix.total().map((total, hour) => (measures.cfe[hour]! >= 0 || mix.idle[hour] ? total : NaN));
  const isTraced = new Uint8Array(mw.length).fill(1);
  return [
    { id: zone.id, flows, mw, measures, isTraced, estimated: new Uint8Array(mw.length), holes },
    production,
  ];
}

/** Gives the hours that lack generation that of the nearest days, if any are near. */
function fillGaps({ mw, measures, estimated }: Country, { hours }: Evidence): void {
  const gaps = [...mw.keys()].filter((hour) => Number.isNaN(mw[hour]));
  if (gaps.length === 0) return;
  const outputs = new SurroundingDays(hours, mw.slice());
  for (const values of Object.values(measures)) {
    const amounts = new SurroundingDays(
      hours,
      mw.map((known, hour) => known * (values[hour]! || 0)),
    );
    for (const hour of gaps) values[hour] = amounts.closeAt(hour) / outputs.closeAt(hour);
  }
  for (const hour of gaps) [mw[hour], estimated[hour]] = [outputs.closeAt(hour), BY_NEAR_DAYS];
}

function putAtMean(country: Country, hour: number): void {
  const mean = YEARLY_MEANS[country.id];
  country.isTraced[hour] = 0;
  // With no imports, any amount above 0 gives its exports this mix.
  country.mw[hour] = mean ? 1 : 0;
  MEASURE_NAMES.forEach((name, at) => (country.measures[name][hour] = mean?.[at] ?? NaN));
}

function britain({ hours }: Evidence): Country {
  const [isTraced, estimated] = [new Uint8Array(hours.length), new Uint8Array(hours.length)];
  const [mw, measures] = [hours.blanks(), measuresBy(() => hours.blanks())];
  const country = { id: STUB_ZONE, flows: NO_FLOWS, mw, measures, isTraced, estimated, holes: new Map() };
  for (const hour of mw.keys()) putAtMean(country, hour);
  return country;
}

/** A neighbour, with a figure for each hour, unless the publisher was asked and has no generation of it at all. */
export async function neighbourOf(zone: FeedZone, evidence: Evidence): Promise<Country> {
  if (zone.id === STUB_ZONE) return britain(evidence);
  const [given, { mix }] = await countryOf(zone, evidence);
  const { mw, measures, isTraced, estimated } = given;
  const country = { ...given, ...structuredClone({ mw, measures, isTraced, estimated }) };
  const [generation, flows] = [offerOf(zone).name, offerOf(zone, 'flows').name];
  const asked = commonPeriods(
    evidence.askedOf(generation),
    evidence.askedOf(evidence.tablesOf(generation).length > 0 ? flows : generation),
  );
  const hasData = mix.idle.includes(1) || mix.total().some(Boolean);
  fillGaps(country, evidence);
  country.mw.forEach((mw, hour) => {
    const isAsked = isWithin(evidence.hours.timeAt(hour), asked);
    if (isAsked && mw >= 0) return;
    putAtMean(country, hour);
    if (isAsked && !hasData) [country.mw[hour], country.estimated[hour]] = [0, 0];
    else country.estimated[hour] = BY_MEAN;
  });
  return country;
}
