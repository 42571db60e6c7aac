import { GridlakeError } from '../runtime/errors.js';
import type { Period } from '../runtime/periods.js';
import type { BasisId } from './bases.js';
import type { Dataset, Format } from './datasets.js';

export const FORMAT_VERSION = 1;
export const MANIFEST_PATH = 'manifest.json';

export interface YearSummary {
  year: number;
  /** Hours with a direct intensity, and how many of those are estimates. */
  hours: number;
  estimated: number;
}

export interface ZoneSummary {
  zone: string;
  name: string | null;
  basis: BasisId;
  /** Epoch milliseconds of the first and last row. */
  first: number;
  last: number;
  years: YearSummary[];
}

export interface StoredFile {
  bytes: number;
  sha256: string;
  /** While this and the size hold, a query trusts the file without hashing it. */
  modified: number;
}

export interface Part {
  rows: number;
  zones: ZoneSummary[];
  files: Record<Format, StoredFile>;
}

/** How far a zone's feed has been fetched. Times are epoch milliseconds. */
export interface FeedState {
  /** As in `energy-charts:DE`. */
  source: string;
  zone: string;
  /** The start of the earliest range that was asked for. */
  since: number;
  /** What was fetched when it was no longer new, and so need not be fetched every time. */
  settled: Period[];
  /** When the last days were last fetched, and when the last quarter was. */
  askedAt: number;
  recheckedAt: number;
  /** The first run chose it, not the user. */
  starter?: boolean;
}

export interface SourceRecord {
  /** An absolute path or a URL without its secrets, with `!member` for a file in an archive. */
  origin: string;
  /** The end of `origin` that names a file in an archive or a sheet in a workbook, from its `!` on. */
  member?: string;
  dataset: Dataset;
  /** Of the file as it was given: for a member, of its archive. */
  sha256: string;
  rows: number;
  ingestedAt: string;
  /** The hours it gave for each zone, in epoch milliseconds. */
  spans: { zone: string; first: number; last: number }[];
  /** How to tell cheaply that the origin has not changed: a file's size and times, or HTTP validators. */
  stamp?: Record<string, string | number>;
  /** A later ingest changed some of its values, so reading it again would change the lake. */
  superseded?: boolean;
  /** Another member of its archive was refused and left out. */
  partial?: boolean;
  /** The reading options it was ingested with, if any. */
  options?: string;
  feed?: FeedState;
}

export interface Manifest {
  formatVersion: typeof FORMAT_VERSION;
  updatedAt: string | null;
  /** The rows come from `gridlake sample`. A lake is all generated or all real. */
  generated: boolean;
  parts: Record<Dataset, Record<string, Part>>;
  sources: SourceRecord[];
}

export const emptyManifest = (): Manifest => ({
  formatVersion: FORMAT_VERSION,
  updatedAt: null,
  generated: false,
  parts: { electricity: {}, plants: {} },
  sources: [],
});

export const hasDataset = (manifest: Manifest, dataset: Dataset): boolean =>
  Object.keys(manifest.parts[dataset]).length > 0;

export const zonesOf = (manifest: Manifest): ZoneSummary[] =>
  Object.keys(manifest.parts.electricity)
    .sort()
    .flatMap((country) => manifest.parts.electricity[country]!.zones);

export function parseManifest(content: Buffer, file: string): Manifest {
  let manifest: Partial<Omit<Manifest, 'formatVersion'> & { formatVersion: number }> | null = null;
  try {
    manifest = JSON.parse(content.toString()) as Manifest;
  } catch {
    // Refused below, like any other content that is not a manifest.
  }
  const version = manifest?.formatVersion ?? 0;
  if (version > FORMAT_VERSION) {
    throw new GridlakeError(
      `the lake has format version ${version}, and this gridlake reads up to version ${FORMAT_VERSION}`,
      { file, fix: 'upgrade gridlake. The lake was not touched.' },
    );
  }
  if (
    version < 1 ||
    !manifest?.parts?.electricity ||
    !manifest.parts.plants ||
    !Array.isArray(manifest.sources)
  ) {
    throw new GridlakeError('the manifest is damaged, or is not a gridlake manifest', {
      file,
      fix: "restore it from a backup, or ingest this lake's parquet folders into a new --lake",
    });
  }
  for (const zone of zonesOf(manifest as Manifest))
    zone.basis ??= manifest.generated ? 'generated' : 'electricity-maps';
  return manifest as Manifest;
}
