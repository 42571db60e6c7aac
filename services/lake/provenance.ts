import { listed } from '../base/words.js';
import { BASES, type BasisId, describeBasis, isTraced } from './bases.js';
import { feedRecordsOf, unknownFuelsWarning } from './feed-states.js';
import { importsWarning } from './imports-warning.js';
import type { FeedState, Manifest, ZoneSummary } from './manifest.js';

/** Where some zones' figures come from. */
export interface Provenance {
  basis: BasisId;
  /** The publisher and the method. */
  description: string;
  zones: string[];
  /** For a feed, with the day on which it was last fetched. */
  credit: string;
}

export function provenanceOf(manifest: Manifest, summaries: readonly ZoneSummary[]): Provenance[] {
  return [...new Map(summaries.map((each) => [describeBasis(each), each.basis]))].map(
    ([description, basis]) => {
      const own = summaries.filter((each) => describeBasis(each) === description);
      const zones = own.map(({ zone }) => zone);
      const fetched = feedRecordsOf(manifest, own)
        .map(({ ingestedAt }) => ingestedAt.slice(0, 10))
        .sort()
        .at(-1);
      return {
        basis,
        description,
        zones,
        credit: `${BASES[basis].credit}${fetched ? `. Fetched ${fetched}` : ''}`,
      };
    },
  );
}

/** The lines that go under an answer about these zones. */
export const provenanceLines = (manifest: Manifest, zones: readonly ZoneSummary[]): string[] => [
  ...provenanceOf(manifest, zones).flatMap(({ description, zones: ids, credit }) => [
    `Basis of ${listed(ids, 6)}: ${description}`,
    `Credit: ${credit}`,
  ]),
  `Lake version ${manifest.version}`,
];

function blankWarnings(zones: readonly ZoneSummary[]): string[] {
  const ids = zones.filter(({ years }) => years.every(({ hours }) => hours === 0)).map(({ zone }) => zone);
  if (ids.length === 0) return [];
  return [
    `There is no direct intensity for ${listed(ids)}, so results leave it blank. ` +
      'Where life-cycle intensity is stored, footprint and cleanest use it with --factor lifecycle.',
  ];
}

const switchWarning = ({ zone, source }: FeedState): string =>
  source.endsWith(':GB')
    ? `${zone} holds 0.3 GW of plants, and not Britain's grid. The next run with no source takes NESO's figures.`
    : `The figures of ${zone} are of production. The next run with no source switches it to consumption.`;

export function provenanceWarnings(
  { manifest }: { manifest: Manifest },
  zones: readonly ZoneSummary[],
  factor = 'direct',
): string[] {
  const switching = feedRecordsOf(manifest, zones).flatMap(({ feed }) => (feed!.switches ? feed! : []));
  const staying = zones.filter(({ zone }) => !switching.some((feed) => feed.zone === zone));
  const importers = importsWarning(manifest, staying);
  const unknown = feedRecordsOf(manifest, zones).flatMap(({ feed }) => (feed!.unknownFuels ? feed! : []));
  const named = (basis: BasisId): string => BASES[basis].publisher + (isTraced(basis) ? ' traced' : '');
  const publishers = [...new Set(zones.map(({ basis }) => named(basis)))];
  return [
    ...(importers ? [importers] : []),
    ...switching.map(switchWarning),
    ...unknown.flatMap(unknownFuelsWarning),
    ...(factor === 'direct'
      ? blankWarnings(zones.filter(({ zone }) => !unknown.some((feed) => feed.zone === zone)))
      : []),
    ...(publishers.length > 1
      ? [`The zones have different bases (${listed(publishers)}), so compare them with care.`]
      : []),
  ];
}
