import { toggle } from '../../base/options.js';
import type { EngineOptions } from '../../engine/session/options.js';
import type { IngestOptions } from '../ingest.js';

export const NO_INGEST = {
  ...toggle('Without the ingest, the run uses what the lake already holds.'),
  flag: '--no-ingest',
};

/** What the steps of a run are given. */
export interface RunOptions extends IngestOptions, EngineOptions {
  /** False to use what the lake already holds. */
  ingest?: boolean;
  /** The scheduler forgets the versions that were replaced longer ago than this. */
  keepDays?: number;
}

/** A run that is limited to some zones writes only its folder, since the lake and MongoDB serve everyone. */
export const isLimited = ({ zones = [] }: RunOptions): boolean => zones.length > 0;
