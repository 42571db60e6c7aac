import { ENERGY_CHARTS_ZONES, STUB_ZONE } from '../publishers/energy-charts-zones.js';
import type { FeedZone } from '../publishers/feed.js';
import { listed } from '../../base/words.js';
import { LARGE_SHARE } from './absences.js';
import type { Evidence, Figures } from './figures.js';
import { withClosure } from './flows.js';
import { NO_GENERATION } from './hourly-mixes.js';
import type { Hours } from './hours.js';
import { MEASURE_NAMES, measuresBy } from './mix.js';
import {
  bordersOf,
  BY_NEAR_DAYS,
  BY_NEAR_FLOWS,
  type Country,
  countryOf,
  ESTIMATIONS,
  neighbourOf,
  WITHOUT_FLOWS,
} from './region.js';
import { SurroundingDays } from './surrounding-days.js';
import { originShares } from './tracing.js';

/** What `i` takes from `j`. */
interface Link {
  i: number;
  j: number;
  mw: Float64Array;
}

const counts = ({ mw, isTraced }: Country, hour: number): boolean => isTraced[hour] === 1 || mw[hour]! > 0;

/** Each border within the region. A missing flow takes those of the nearest days, or else none, and is estimated. */
function linksOf(region: readonly Country[], hours: Hours, estimated: Uint8Array): Link[] {
  return region.flatMap((one, i) =>
    region.flatMap((other, j) => {
      const [mine, theirs] = [one.flows.borders.get(other.id), other.flows.borders.get(one.id)];
      if (j <= i || !(mine ?? theirs)) return [];
      // Between neighbours, either side's report will do.
      const given =
        i === 0
          ? withClosure(mine!, theirs, one.flows.reported)
          : withClosure(
              (mine ?? theirs!).map((_, hour) =>
                Number.isFinite(mine?.[hour]) ? mine![hour]! : -(theirs?.[hour] ?? NaN),
              ),
              undefined,
              (mine ? one : other).flows.reported,
            );
      const days = new SurroundingDays(hours, given);
      const mw = given.map((flow, hour) => {
        if (!counts(one, hour) || !counts(other, hour)) return 0;
        if (!Number.isNaN(flow)) return flow;
        const near = days.closeAt(hour);
        const how = i > 0 ? BY_NEAR_DAYS : Number.isNaN(near) ? WITHOUT_FLOWS : BY_NEAR_FLOWS;
        estimated[hour] = Math.max(estimated[hour]!, how);
        return near || 0;
      });
      return { i, j, mw };
    }),
  );
}

/** Solves each hour of the year in which the first country's own generation is known. */
function trace(region: readonly Country[], links: readonly Link[], hours: Hours) {
  const [own, n] = [region[0]!.mw, region.length];
  const measures = measuresBy(() => hours.blanks());
  const supplied = region.map(() => hours.blanks());
  const [generation, imports] = [new Float64Array(n), new Float64Array(n * n)];
  for (let hour = hours.start; hour < hours.end; hour++) {
    if (Number.isNaN(own[hour])) continue;
    region.forEach(({ mw }, country) => (generation[country] = mw[hour]!));
    imports.fill(0);
    let supply = own[hour]!;
    for (const { i, j, mw } of links) {
      const flow = mw[hour]!;
      if (region[flow > 0 ? i : j]!.isTraced[hour])
        imports[flow > 0 ? i * n + j : j * n + i] = Math.abs(flow);
      if (i === 0 && flow > 0) supply += flow;
    }
    originShares(generation, imports).forEach((share, country) => {
      if (!(share > 0)) return;
      supplied[country]![hour] = share * supply;
      for (const name of MEASURE_NAMES)
        measures[name][hour] = (measures[name][hour]! || 0) + share * region[country]!.measures[name][hour]!;
    });
    // Rounding can pass 100.
    for (const name of ['cfe', 'renewable'] as const)
      measures[name][hour] = Math.min(100, measures[name][hour]!);
  }
  return { measures, supplied };
}

/** The imports that are left out: whose they are, and their part of all supply. */
function leftOutOf(region: readonly Country[], isSolved: (hour: number) => boolean) {
  const sum = (values: Float64Array, isTaken = isSolved): number =>
    values.reduce((all, mw, hour) => (mw > 0 && isSolved(hour) && isTaken(hour) ? all + mw : all), 0);
  const { flows, mw: own } = region[0]!;
  const ids: string[] = [];
  let [left, all] = [0, sum(own)];
  for (const [id, mw] of flows.borders) {
    const country = region.find((each) => each.id === id);
    const mwh = sum(mw, (hour) => !country || !(counts(country, hour) || country.estimated[hour]));
    if (mwh > 0) ids.push(id);
    left += mwh;
    all += sum(mw);
  }
  return { ids, share: left / all };
}

/** What a zone consumes, from its own generation and flows, and what is known of its neighbours. */
export async function consumptionFigures(zone: FeedZone, evidence: Evidence): Promise<Figures> {
  const { hours } = evidence;
  const [own, production] = await countryOf(zone, evidence);
  if (bordersOf(zone, evidence.seriesOf).length === 0) {
    const caveats = ['the publisher has no flows for it, so its figures are of production'];
    return { ...production, basis: 'consumption-unlinked', caveats: [...caveats, ...production.caveats] };
  }
  const ids = [...own.flows.borders.keys()].filter((id) => id !== zone.id).sort();
  const region = [own];
  for (const neighbour of ids.flatMap((id) => ENERGY_CHARTS_ZONES.get(id) ?? []))
    region.push(
      await evidence.shared(`${neighbour.id} as a neighbour`, () => neighbourOf(neighbour, evidence)),
    );
  const { mix } = production;
  const { estimated, findings } = mix;
  const { measures, supplied } = trace(region, linksOf(region, hours, estimated), hours);

  const isSolved = (hour: number): boolean => measures.carbon_intensity[hour]! >= 0;
  for (let hour = 0; hour < hours.length; hour++) {
    // With no border that counts, no link has shown that the flows are missing.
    if (!own.flows.reported[hour]) estimated[hour] ||= WITHOUT_FLOWS;
    for (const country of region) estimated[hour] = Math.max(estimated[hour]!, country.estimated[hour]!);
    if (!isSolved(hour)) estimated[hour] = 0;
    if (estimated[hour]) findings.add(hour, `estimated from ${ESTIMATIONS[estimated[hour]!]}`);
  }
  findings.hours.set(
    NO_GENERATION,
    findings.hours.get(NO_GENERATION)?.filter((hour) => !isSolved(hour)) ?? [],
  );
  const { ids: unknown, share } = leftOutOf(region, isSolved);
  const caveats = [
    ...ids.map((id) => !ENERGY_CHARTS_ZONES.has(id) && `gridlake does not know the neighbour "${id}"`),
    ids.includes(STUB_ZONE) && "Britain's power counts at its mean of 2024",
    unknown.length > 0 &&
      `Imports from ${listed(unknown)} are left out, as there is no data on their generation: ${(100 * share).toFixed(1)}% of its supply in ${hours.year}`,
  ].filter((caveat) => caveat !== false);
  return {
    mix,
    measures,
    basis: share > LARGE_SHARE ? 'consumption-partial' : 'consumption',
    estimations: ESTIMATIONS,
    supply: new Map(
      region.map(({ id, measures }, country) => [
        id,
        { mw: supplied[country]!, intensity: measures.carbon_intensity },
      ]),
    ),
    holes: new Map(region.flatMap(({ holes }) => [...holes])),
    caveats: [...caveats, ...production.caveats],
  };
}
