import type { BasisId } from '../../lake/bases.js';
import type { Period } from '../../base/periods.js';
import type { Steps, Hours } from './hours.js';
import type { Measures, Mix } from './mix.js';

/** The series that one year of a zone is derived from. It is handed to the method, which does no I/O of its own. */
export interface Evidence {
  hours: Hours;
  /** The tables that an offer has given, and the periods for which it has been asked. */
  tablesOf(offer: string): string[];
  askedOf(offer: string): Period[];
  /** The names in a table, at any time. */
  seriesOf: (table: string) => string[];
  read(table: string): Promise<Steps>;
  /** For what several zones make of the same hours. */
  shared<T>(name: string, make: () => Promise<T>): Promise<T>;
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
  /** Where gridlake made the estimates: how, by the number in `mix.estimated`. */
  estimations?: readonly (string | null)[];
  /** For consumption, by the country of origin: megawatts, NaN for none, and their direct intensity. */
  supply?: Map<string, { mw: Float64Array; intensity: Float64Array }>;
  /** By offer, 1 for each hour that is worth asking for again. */
  holes: Map<string, Uint8Array>;
  /** What the reader of the figures should know, whatever the hour. */
  caveats: string[];
}
