import { eia } from '../publishers/eia.js';
import { authorityOf } from '../publishers/eia-zones.js';
import { energyCharts } from '../publishers/energy-charts.js';
import type { Feed, FeedZone, Offer } from '../publishers/feed.js';
import { neso } from '../publishers/neso.js';
import type { BasisId } from '../../lake/bases.js';
import { sha256 } from '../../base/hash.js';
import { consumptionFigures } from './consumption.js';
import { eiaFigures } from './eia.js';
import { europeanFactors, hasOwnFactors, usFactors } from './factors.js';
import type { Evidence, Figures } from './figures.js';
import { nesoFigures } from './neso.js';
import { productionOf } from './production.js';
import { neighbourOffers, ownOffers } from './region.js';
import { YEARLY_MEANS } from './yearly-means.js';

/** Raise it with any change to what the same series give, and lakes derive their zones again. */
export const METHOD = 3;

const FACTORS = [
  ...[...eia.zones.values()].map((zone) => usFactors(authorityOf(zone))),
  ...[...energyCharts.zones.keys()].map(europeanFactors),
  YEARLY_MEANS,
];

/** What a zone was derived by. A changed factor shows in it by itself. */
export const METHOD_STAMP = `${METHOD}-${sha256(JSON.stringify(FACTORS)).slice(0, 8)}`;

/** `seriesOf` names the series that the lake has in a table, since those can show what else is needed. */
type Offers = (zone: FeedZone, seriesOf: Evidence['seriesOf']) => Offer[];

/** A kind of source: what it asks a publisher for, and how it turns that into figures. */
export interface Recipe {
  /** What comes before the colon in the lake's record of it, as in `consumption:IT`. */
  name: string;
  feed: Feed;
  basisOf(zone: FeedZone): BasisId;
  /** What a zone needs for any figure, and what only makes its figures better. */
  ownOffers: Offers;
  neighbourOffers?: Offers;
  derive(zone: FeedZone, evidence: Evidence): Promise<Figures>;
}

const ofOneOffer = (feed: Feed) => ({ feed, ownOffers: (zone: FeedZone) => [feed.offerOf(zone)] });

export const RECIPES = {
  consumption: {
    name: 'consumption',
    feed: energyCharts,
    basisOf: () => 'consumption',
    ownOffers,
    neighbourOffers,
    derive: consumptionFigures,
  },
  production: {
    name: 'production',
    ...ofOneOffer(energyCharts),
    basisOf: ({ id }) => (hasOwnFactors(id) ? 'energy-charts' : 'energy-charts-median'),
    derive: async (zone, evidence) =>
      productionOf(zone, await evidence.read(energyCharts.offerOf(zone).name)),
  },
  neso: {
    name: 'neso',
    ...ofOneOffer(neso),
    basisOf: () => 'neso',
    derive: (zone, evidence) => nesoFigures(neso.offerOf(zone).name, evidence),
  },
  eia: {
    name: 'eia',
    ...ofOneOffer(eia),
    basisOf: () => 'eia',
    derive: (zone, evidence) => eiaFigures(eia.offerOf(zone).name, authorityOf(zone), evidence),
  },
} satisfies Record<string, Recipe>;

/** The first of these that has a zone is its best. */
export const BEST_FIRST: readonly Recipe[] = [RECIPES.neso, RECIPES.eia, RECIPES.consumption];
