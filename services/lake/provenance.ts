import { listed } from '../base/words.js';
import { BASES, type BasisId, describeBasis, isStub, isTraced } from './bases.js';
import { countryOfZone, type Dataset } from './datasets.js';
import { feedRecordsOf, unknownFuelsWarning } from './feed-states.js';
import { importsWarning } from './imports-warning.js';
import type { FeedState, Manifest, ZoneSummary } from './manifest.js';
import type { Used } from './used.js';

/** Where some zones' figures come from. */
export interface Provenance {
  basis: BasisId;
  /** The publisher and the method. */
  description: string;
  zones: string[];
  /** For a feed, with the day on which it was last fetched. */
  credit: string;
}

export const OPERATORS_CREDIT =
  "The grid operators' forecasts of wind and sun, through Energy-Charts.info (Fraunhofer ISE), CC BY 4.0";

function creditOf(manifest: Manifest, zones: readonly ZoneSummary[]): string {
  const days = feedRecordsOf(manifest, zones).map(({ ingestedAt }) => ingestedAt.slice(0, 10));
  return BASES[zones[0]!.basis].credit + (days.length > 0 ? `. Fetched ${days.sort().at(-1)}` : '');
}

const groupedBy = (zones: readonly ZoneSummary[], textOf: (zone: ZoneSummary) => string) =>
  [...new Set(zones.map(textOf))].map(
    (text) => [text, zones.filter((zone) => textOf(zone) === text)] as const,
  );

const idsOf = (zones: readonly { zone: string }[]): string[] => zones.map(({ zone }) => zone);

export const provenanceOf = (manifest: Manifest, zones: readonly ZoneSummary[]): Provenance[] =>
  groupedBy(zones, describeBasis).map(([description, own]) => ({
    basis: own[0]!.basis,
    description,
    zones: idsOf(own),
    credit: creditOf(manifest, own),
  }));

/** The long form, with two lines for each method. */
export const provenanceLines = (manifest: Manifest, zones: readonly ZoneSummary[]): string[] => [
  ...provenanceOf(manifest, zones).flatMap(({ description, zones: ids, credit }) => [
    `Basis of ${listed(ids, 6)}: ${description}`,
    `Credit: ${credit}`,
  ]),
  `Lake version ${manifest.version}`,
];

function briefBasis({ basis }: ZoneSummary): string {
  const { publisher, ofProduction } = BASES[basis];
  return publisher + (ofProduction ? ', production' : isTraced(basis) ? ', consumption' : '');
}

/** What goes under an answer that used these zones: three lines at most. `hours` says which of their hours it used. */
export function basisLines(
  manifest: Manifest,
  zones: readonly ZoneSummary[],
  hours?: string,
  otherCredits: readonly string[] = [],
): string[] {
  const version = `${hours ? `${hours}. ` : ''}Lake version ${manifest.version}`;
  if (zones.length === 0) return [version];
  const hasOneMethod = new Set(zones.map(describeBasis)).size === 1;
  const bases = groupedBy(zones, hasOneMethod ? describeBasis : briefBasis).map(
    ([text, own]) => `of ${listed(idsOf(own), hasOneMethod ? 6 : 3)}: ${text}`,
  );
  const credits = groupedBy(zones, ({ basis }) => BASES[basis].credit).map(([, own]) =>
    creditOf(manifest, own),
  );
  return [
    `Basis ${bases.join('; ')}${hasOneMethod ? '' : '. `gridlake status` gives the methods'}`,
    `Credit: ${[...credits, ...otherCredits].join(' | ')}`,
    version,
  ];
}

/** Goes before the basis of an answer that read these datasets. */
export const dayAheadCredit = (datasets: readonly Dataset[]): string[] =>
  datasets.includes('day_ahead')
    ? [
        'Day-ahead figures: Energy-Charts.info (Fraunhofer ISE). Forecasts are CC BY 4.0. Prices are wholesale, under the terms in price_licence',
      ]
    : [];

const PLANTS_CREDIT =
  'Global Power Plant Database: Global Energy Observatory, Google, KTH Royal Institute of Technology in Stockholm, Enipedia, World Resources Institute, 2019. CC BY 4.0';

/** Of an answer that read these datasets, and these zones' hours. */
export function usedDatasets(
  manifest: Manifest,
  datasets: readonly Dataset[],
  zones: readonly ZoneSummary[],
): Used {
  const plants = manifest.generated ? BASES.generated.credit : PLANTS_CREDIT;
  return {
    lakes: [{ manifest, zones }],
    credits: [...dayAheadCredit(datasets), ...(datasets.includes('plants') ? [plants] : [])],
  };
}

/** The columns by which a table's rows say whose hours they are of, the more exact one first. */
export const PLACE_COLUMNS = ['zone', 'country_code'] as const;

/** The zones that a cell of such a column stands for. One that names none, such as "Europe", may stand for any. */
export function zonesBehind(
  zones: readonly ZoneSummary[],
  column: string,
  cell: unknown,
): readonly ZoneSummary[] {
  const named = zones.filter(({ zone }) => (column === 'zone' ? zone : countryOfZone(zone)) === cell);
  return named.length > 0 ? named : zones;
}

function blankWarnings(zones: readonly ZoneSummary[]): string[] {
  const ids = zones.filter(({ years }) => years.every(({ hours }) => hours === 0)).map(({ zone }) => zone);
  if (ids.length === 0) return [];
  return [
    `There is no direct intensity for ${listed(ids)}, so results leave it blank. ` +
      'Where life-cycle intensity is stored, footprint and cleanest use it with --factor lifecycle.',
  ];
}

function switchWarnings(feeds: readonly FeedState[]): string[] {
  const [stubs, others] = [feeds.filter(isStub), feeds.filter((feed) => !isStub(feed))];
  return [
    others.length > 0 &&
      `The figures of ${listed(idsOf(others))} are of production. The next run with no source switches ${others.length > 1 ? 'them' : 'it'} to consumption.`,
    stubs.length > 0 &&
      `${listed(idsOf(stubs))} holds 0.3 GW of plants, and not Britain's grid. The next run with no source takes NESO's figures.`,
  ].filter((warning) => warning !== false);
}

/** One warning of each kind, however many zones it is about. */
export function provenanceWarnings(
  { manifest }: { manifest: Manifest },
  zones: readonly ZoneSummary[],
  factor = 'direct',
): string[] {
  const feeds = feedRecordsOf(manifest, zones).map(({ feed }) => feed!);
  const switching = feeds.filter(({ switches }) => switches);
  const staying = zones.filter(({ zone }) => !switching.some((feed) => feed.zone === zone));
  const importers = importsWarning(manifest, staying);
  const unknown = feeds.filter(({ unknownFuels }) => unknownFuels);
  const named = (basis: BasisId): string => BASES[basis].publisher + (isTraced(basis) ? ' traced' : '');
  const publishers = [...new Set(zones.map(({ basis }) => named(basis)))];
  return [
    ...(importers ? [importers] : []),
    ...switchWarnings(switching),
    ...unknownFuelsWarning(...unknown),
    ...(factor === 'direct'
      ? blankWarnings(zones.filter(({ zone }) => !unknown.some((feed) => feed.zone === zone)))
      : []),
    ...(publishers.length > 1
      ? [`The zones have different bases (${listed(publishers)}), so compare them with care.`]
      : []),
  ];
}
