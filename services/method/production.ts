import { ENERGY_CHARTS_MEANINGS, offerOf } from '../feeds/energy-charts.js';
import type { FeedZone } from '../feeds/feed.js';
import { europeanFactors, hasOwnFactors } from './factors.js';
import type { Evidence, Figures } from './figures.js';
import { mixOf } from './hourly-mixes.js';
import { measuresOf } from './mix.js';
import { splitOthers } from './others.js';

/** What a European zone generates. `imports` stand in where the publisher's own series of trade has no value. */
export async function productionFigures(
  zone: FeedZone,
  evidence: Evidence,
  imports?: Float64Array,
): Promise<Figures> {
  const { id } = zone;
  const { name } = offerOf(zone);
  const mix = mixOf(await evidence.read(name), ENERGY_CHARTS_MEANINGS, imports);
  if (id === 'NL') splitOthers(mix);
  return {
    mix,
    measures: measuresOf(mix, europeanFactors(id)),
    holes: new Map([[name, mix.holes]]),
    caveats: hasOwnFactors(id)
      ? []
      : ["it has no emission factors of its own, so it takes the median of Europe's"],
  };
}
