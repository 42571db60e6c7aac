import { ENERGY_CHARTS_MEANINGS, offerOf } from '../feeds/energy-charts.js';
import { ENERGY_CHARTS_ZONES, likelyNeighbours, zoneAcross } from '../feeds/energy-charts-zones.js';
import type { FeedZone, Offer } from '../feeds/feed.js';
import { listed } from '../runtime/words.js';
import { LARGE_SHARE } from './absences.js';
import { europeanFactors } from './factors.js';
import type { Evidence, Figures } from './figures.js';
import { type Flows, flowsOf, withClosure } from './flows.js';
import { mixOf, NO_GENERATION } from './hourly-mixes.js';
import type { Hours } from './hours.js';
import { type Measures, measuresOf, type Mix } from './mix.js';
import { SurroundingDays } from './surrounding-days.js';
import { originShares } from './tracing.js';

const MEASURES = ['carbon_intensity', 'carbon_intensity_lifecycle', 'cfe', 'renewable'] as const;

/** The flows come first, since they name the neighbours. Those that have generation bring their own flows. */
export function regionOffers(zone: FeedZone, seriesOf: (table: string) => string[]): Offer[] {
  const flows = offerOf(zone, 'flows');
  const neighbours = new Map(
    seriesOf(flows.name)
      .flatMap((name) => zoneAcross(name) ?? [])
      .map((each) => [each.id, each]),
  );
  neighbours.delete(zone.id);
  const offersOf = (each: FeedZone): Offer[] =>
    seriesOf(offerOf(each).name).length > 0 ? [offerOf(each), offerOf(each, 'flows')] : [offerOf(each)];
  return [flows, offerOf(zone), ...[...neighbours.values()].flatMap(offersOf)];
}

/** One country of a region. */
interface Country {
  id: string;
  mix: Mix;
  flows: Flows;
  /** NaN where it is not known. */
  mw: Float64Array;
  measures: Measures;
}

async function countryOf(zone: FeedZone, evidence: Evidence, holes: Figures['holes']): Promise<Country> {
  const [ofGeneration, ofFlows] = [offerOf(zone).name, offerOf(zone, 'flows').name];
  const mix = mixOf(await evidence.read(ofGeneration), ENERGY_CHARTS_MEANINGS);
  const flows = flowsOf(await evidence.read(ofFlows));
  const borders = [...flows.borders.values()];
  if (likelyNeighbours(zone.id) === 0 && borders.length === 0) flows.reported.fill(1);
  holes.set(ofGeneration, mix.holes.slice());
  holes.set(
    ofFlows,
    flows.reported.map((is, hour) => Number(!is || borders.some((mw) => Number.isNaN(mw[hour])))),
  );
  const mw = mix.total().map((total, hour) => (total > 0 || mix.idle[hour] ? total : NaN));
  return { id: zone.id, mix, flows, mw, measures: measuresOf(mix, europeanFactors(zone.id)) };
}

/** Gives the values' missing hours those of the nearest days, and marks them. */
function filledIn(hours: Hours, values: Float64Array, estimated: Uint8Array): Float64Array {
  if (!values.some(Number.isNaN)) return values;
  const days = new SurroundingDays(hours, values);
  return values.map((value, hour) =>
    Number.isNaN(value) ? ((estimated[hour] = 1), days.usualAt(hour)) : value,
  );
}

function withGapsFilled(country: Country, estimated: Uint8Array): Country {
  const { hours } = country.mix;
  const mw = filledIn(hours, country.mw, estimated);
  if (mw === country.mw) return country;
  const measures = MEASURES.map((name) => {
    const values = country.measures[name];
    const amounts = filledIn(
      hours,
      country.mw.map((known, hour) => known * (values[hour]! || 0)),
      estimated,
    );
    return [
      name,
      values.map((value, hour) => (Number.isNaN(country.mw[hour]) ? amounts[hour]! / mw[hour]! : value)),
    ];
  });
  return { ...country, mw, measures: Object.fromEntries(measures) as Measures };
}

/** What `i` takes from `j` on each border within the region. Between neighbours, either side's report will do. */
function linksOf(
  region: readonly Country[],
  estimated: Uint8Array,
): { i: number; j: number; mw: Float64Array }[] {
  return region.flatMap((one, i) =>
    region.flatMap((other, j) => {
      const [mine, theirs] = [one.flows.borders.get(other.id), other.flows.borders.get(one.id)];
      if (j <= i || !(mine ?? theirs)) return [];
      if (i === 0) return { i, j, mw: withClosure(mine!, theirs, one.flows.reported) };
      const either = (mine ?? theirs!).map((_, hour) =>
        Number.isFinite(mine?.[hour]) ? mine![hour]! : -(theirs?.[hour] ?? NaN),
      );
      return {
        i,
        j,
        mw: filledIn(one.mix.hours, withClosure(either, undefined, one.flows.reported), estimated),
      };
    }),
  );
}

/** Solves each hour in which the first country's own generation and flows are known. */
function trace(region: readonly Country[], links: ReturnType<typeof linksOf>) {
  const { mix, flows, mw: own } = region[0]!;
  const { hours } = mix;
  const n = region.length;
  const measures = Object.fromEntries(MEASURES.map((name) => [name, hours.blanks()])) as Measures;
  const supplied = region.map(() => hours.blanks());
  const [generation, imports] = [new Float64Array(n), new Float64Array(n * n)];
  for (let hour = 0; hour < hours.length; hour++) {
    if (Number.isNaN(own[hour])) continue;
    region.forEach(({ mw }, country) => (generation[country] = mw[hour]!));
    imports.fill(0);
    let [isKnown, supply] = [flows.reported[hour] === 1, own[hour]!];
    for (const { i, j, mw } of links) {
      const flow = mw[hour]!;
      if (flow) imports[flow > 0 ? i * n + j : j * n + i] = Math.abs(flow);
      if (i === 0 && Number.isNaN(flow)) isKnown = false;
      if (i === 0 && flow > 0) supply += flow;
    }
    if (!isKnown) {
      mix.findings.add(hour, 'left blank, as its flows are missing or not reported yet');
      continue;
    }
    originShares(generation, imports).forEach((share, country) => {
      if (!(share > 0)) return;
      supplied[country]![hour] = share * supply;
      for (const name of MEASURES)
        measures[name][hour] = (measures[name][hour]! || 0) + share * region[country]!.measures[name][hour]!;
    });
    // Rounding can pass 100.
    for (const name of ['cfe', 'renewable'] as const)
      measures[name][hour] = Math.min(100, measures[name][hour]!);
  }
  return { measures, supplied };
}

/** The imports from outside the region: whose they are, and their part of all supply. */
function leftOutOf(
  region: readonly Country[],
  isTraced: (hour: number) => boolean,
): { ids: string[]; share: number } {
  const sum = (values: Float64Array): number =>
    values.reduce((all, mw, hour) => (mw > 0 && isTraced(hour) ? all + mw : all), 0);
  const imports = [...region[0]!.flows.borders].map(([id, mw]) => ({ id, mwh: sum(mw) }));
  const outside = imports.filter(({ id, mwh }) => mwh > 0 && !region.some((country) => country.id === id));
  const [left, all] = [outside, imports].map((each) => each.reduce((total, { mwh }) => total + mwh, 0));
  return { ids: outside.map(({ id }) => id), share: left! / (all! + sum(region[0]!.mw)) };
}

/** What a zone consumes, from its region: itself and its neighbours that have generation. */
export async function consumptionFigures(zone: FeedZone, evidence: Evidence): Promise<Figures> {
  const holes: Figures['holes'] = new Map();
  const own = await countryOf(zone, evidence, holes);
  const { mix } = own;
  const ids = [...own.flows.borders.keys()].filter((id) => id !== zone.id).sort();
  const region = [own];
  for (const neighbour of ids.flatMap((id) => ENERGY_CHARTS_ZONES.get(id) ?? [])) {
    const country = await countryOf(neighbour, evidence, holes);
    if (country.mw.some(Number.isFinite)) region.push(withGapsFilled(country, mix.estimated));
  }
  const { measures, supplied } = trace(region, linksOf(region, mix.estimated));

  const isTraced = (hour: number): boolean => measures.carbon_intensity[hour]! >= 0;
  mix.estimated.forEach((isEstimated, hour) => {
    if (!isTraced(hour)) mix.estimated[hour] = 0;
    else if (isEstimated)
      mix.findings.add(hour, "estimated, as a neighbour's generation or flows are missing");
  });
  mix.findings.hours.set(
    NO_GENERATION,
    mix.findings.hours.get(NO_GENERATION)?.filter((hour) => !isTraced(hour)) ?? [],
  );
  const { ids: unknown, share } = leftOutOf(region, isTraced);
  const caveats = [
    ...ids
      .filter((id) => !ENERGY_CHARTS_ZONES.has(id))
      .map((name) => `gridlake does not know the neighbour "${name}".`),
    ...(unknown.length > 0
      ? [
          `Imports from ${listed(unknown)} are left out, as there is no data on their generation: ${(100 * share).toFixed(1)}% of ${zone.id}'s supply.`,
        ]
      : []),
  ];
  return {
    mix,
    measures,
    basis: share > LARGE_SHARE ? 'consumption-partial' : 'consumption',
    estimation: "a neighbour's surrounding days",
    supply: new Map(
      region.map(({ id, measures }, country) => [
        id,
        { mw: supplied[country]!, intensity: measures.carbon_intensity },
      ]),
    ),
    holes,
    caveats,
  };
}
