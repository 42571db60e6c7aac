import { eia } from '../feeds/eia.js';
import { authorityOf } from '../feeds/eia-zones.js';
import { ENERGY_CHARTS_MEANINGS, energyCharts } from '../feeds/energy-charts.js';
import { likelyNeighbours } from '../feeds/energy-charts-zones.js';
import type { Feed, FeedZone, Offer } from '../feeds/feed.js';
import { neso } from '../feeds/neso.js';
import type { BasisId } from '../lake/bases.js';
import { sha256 } from '../runtime/hash.js';
import { consumptionFigures, regionOffers } from './consumption.js';
import { eiaFigures } from './eia.js';
import { europeanFactors, hasOwnFactors, US_FACTORS } from './factors.js';
import type { Evidence, Figures } from './figures.js';
import { mixOf } from './hourly-mixes.js';
import { measuresOf } from './mix.js';
import { nesoFigures } from './neso.js';

/** Raise it with any change to what the same series give, and lakes derive their zones again. */
export const METHOD = 2;

const FACTORS = [US_FACTORS, ...[...energyCharts.zones.keys()].map(europeanFactors)];

/** What a zone was derived by. A changed factor shows in it by itself. */
export const METHOD_STAMP = `${METHOD}-${sha256(JSON.stringify(FACTORS)).slice(0, 8)}`;

/** A kind of source: what it asks a publisher for, and how it turns that into figures. */
export interface Recipe {
  /** What comes before the colon in `energy-charts:IT`. */
  name: string;
  feed: Feed;
  basisOf(zone: FeedZone): BasisId;
  /** `seriesOf` names the series that the lake has in a table, since those can show that more is needed. */
  offersOf(zone: FeedZone, seriesOf: (table: string) => string[]): Offer[];
  /** How many offers it is likely to need, where the first answer must name the others. */
  likelyOffers?: (zone: FeedZone) => number;
  derive(zone: FeedZone, evidence: Evidence): Promise<Figures>;
}

const ofOneOffer = (
  feed: Feed,
  basisOf: Recipe['basisOf'],
  derive: (offer: string, zone: FeedZone, evidence: Evidence) => Promise<Figures>,
): Recipe => ({
  name: feed.name,
  feed,
  basisOf,
  offersOf: (zone) => [feed.offerOf(zone)],
  derive: (zone, evidence) => derive(feed.offerOf(zone).name, zone, evidence),
});

async function productionFigures(offer: string, { id }: FeedZone, evidence: Evidence): Promise<Figures> {
  const mix = mixOf(await evidence.read(offer), ENERGY_CHARTS_MEANINGS);
  const caveats = hasOwnFactors(id)
    ? []
    : [`${id} has no emission factors of its own, so it takes the median of Europe's.`];
  return {
    mix,
    measures: measuresOf(mix, europeanFactors(id)),
    holes: new Map([[offer, mix.holes]]),
    caveats,
  };
}

export const RECIPES: readonly Recipe[] = [
  {
    name: 'consumption',
    feed: energyCharts,
    basisOf: () => 'consumption',
    offersOf: regionOffers,
    likelyOffers: ({ id }) => 2 * (1 + likelyNeighbours(id)),
    derive: consumptionFigures,
  },
  ofOneOffer(
    energyCharts,
    ({ id }) => (hasOwnFactors(id) ? 'energy-charts' : 'energy-charts-median'),
    productionFigures,
  ),
  ofOneOffer(
    neso,
    () => 'neso',
    (offer, _, evidence) => nesoFigures(offer, evidence),
  ),
  ofOneOffer(
    eia,
    () => 'eia',
    (offer, zone, evidence) => eiaFigures(offer, authorityOf(zone), evidence),
  ),
];
