import { countryOfZone } from '../../lake/datasets.js';
import { ENERGY_CHARTS_MEANINGS, offerOf } from '../publishers/energy-charts.js';
import type { FeedZone, Meanings } from '../publishers/feed.js';
import { europeanFactors, factorsOfZone, hasOwnFactors } from './factors.js';
import type { Figures } from './figures.js';
import { mixOf } from './hourly-mixes.js';
import type { Steps } from './hours.js';
import { measuresOf } from './mix.js';
import { splitOthers } from './others.js';

/** What a European zone generates. `imports` stand in where the publisher's own series of trade has no value. */
export function productionOf(zone: FeedZone, steps: Steps, imports?: Float64Array): Figures {
  const { id } = zone;
  const mix = mixOf(steps, ENERGY_CHARTS_MEANINGS, imports);
  if (id === 'NL') splitOthers(mix);
  return {
    mix,
    measures: measuresOf(mix, europeanFactors(id)),
    holes: new Map([[offerOf(zone).name, mix.holes]]),
    caveats: hasOwnFactors(id)
      ? []
      : ["it has no emission factors of its own, so it takes the median of Europe's"],
  };
}

/** What any zone generates, by a user's table whose series are all of these fuels. */
export function tableProduction(zone: string, steps: Steps, fuels: Meanings['fuels']): Figures {
  const mix = mixOf(steps, { ...ENERGY_CHARTS_MEANINGS, fuels, storage: [], load: [], others: [] });
  if (countryOfZone(zone) === 'NL') splitOthers(mix);
  const { factors, areOwn } = factorsOfZone(zone);
  return {
    mix,
    measures: measuresOf(mix, factors),
    basis: areOwn ? 'own-fuels' : 'own-fuels-median',
    holes: new Map(),
    caveats: areOwn ? [] : [`${zone} has no emission factors of its own, so it takes the median of Europe's`],
  };
}
