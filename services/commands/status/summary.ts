import type { Dataset } from '../../lake/datasets.js';
import type { RunRecord } from '../../lake/run-records.js';

export interface ZoneStatus {
  zone: string;
  name: string | null;
  publisher: string;
  /** How the publisher's figures are made. */
  basis: string;
  years: number[];
  first: Date;
  last: Date;
  /** Hours with a direct intensity, hours from first to last without one, and hours that are estimates. */
  hours: number;
  missingHours: number;
  estimatedHours: number;
  /** For a feed that is followed up to the present: how long ago its newest hour with a figure began. */
  ageHours: number | null;
}

export interface LakeStatus {
  /** The lake's folder or address. */
  location: string;
  /** The number of the current version, and 0 for an empty lake. */
  version: number;
  /** The lake holds the generated sample. */
  generated: boolean;
  /** Each zone's span and gaps. */
  zones: ZoneStatus[];
  /** Each basis, with the credit that its licence asks for. */
  provenance: string[];
  /** What may make the figures mislead. */
  warnings: string[];
  /** The zones that have day-ahead figures, each with its last hour. */
  dayAhead: { zone: string; last: Date }[];
  /** How many power plants. */
  plants: number;
  /** What was ingested, and when. */
  sources: { origin: string; dataset: Dataset; rows: number; sha256: string; ingestedAt: string }[];
  /** The last five, newest first. */
  runs: RunRecord[];
  /** Each damaged file and its problem. */
  damaged: { file: string; problem: string }[];
}
