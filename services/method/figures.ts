import type { BasisId } from '../lake/bases.js';
import type { Steps, Hours } from './hours.js';
import type { Measures, Mix } from './mix.js';

/** The series that a zone is derived from. It is handed to the method, which does no I/O of its own. */
export interface Evidence {
  hours: Hours;
  /** The tables that an offer has given. */
  tablesOf(offer: string): string[];
  read(table: string): Promise<Steps>;
}

/** All that is derived for a zone. */
export interface Figures {
  /** The zone's own generation, which of its hours have rows, and what notices should say of them. */
  mix: Mix;
  /** The mix is in percent, and not in megawatts. */
  isInShares?: boolean;
  measures: Measures;
  /** Where the figures themselves decide it. */
  basis?: BasisId;
  /** How the estimated hours were made, where gridlake made them. */
  estimation?: string;
  /** For consumption, by the country of origin: megawatts, NaN for none, and their direct intensity. */
  supply?: Map<string, { mw: Float64Array; intensity: Float64Array }>;
  /** By offer, 1 for each hour that is worth asking for again. */
  holes: Map<string, Uint8Array>;
  /** What the reader of the figures should know, whatever the hour. */
  caveats: string[];
}
