import type { Batch } from '../../base/columns/batch.js';
import type { Fuel } from '../../lake/datasets.js';
import type { Period } from '../../base/periods.js';

export interface FeedZone {
  /** Electricity Maps' id, such as `IT` or `US-CAL-CISO`. */
  id: string;
  name: string;
  country: string;
  /** gridlake has no entry for it, so only the publisher can tell that it exists. */
  isUnlisted?: boolean;
}

export interface FeedAnswer {
  /**
   * By name. Each has `datetime`, the start of each step in order, and a column for each series that the answer
   * has, with NaN for null. Steps outside the period that was asked for are dropped by the caller.
   */
  tables: Map<string, Batch>;
  notices: string[];
  /** It has nothing, but not in the way in which the publisher says that there is nothing. */
  isDoubtful?: boolean;
}

/** Asks a publisher, or the mirror. It keeps to the pace, retries, and throws when the host is down or busy. */
export interface FeedClient {
  /** The answer to a GET. Its status is 200, 400, 404 or 422, since publishers say things with those. */
  text(url: string): Promise<{ status: number; body: string }>;
  /** The local path of a large file, downloaded only when it has changed. Undefined if there is none (404). */
  file(url: string): Promise<string | undefined>;
}

/** One thing that a publisher can be asked for. What it cannot understand in an answer, it refuses. */
export interface Offer {
  /** Letters, digits and hyphens, as in `energy-charts-DE`. */
  name: string;
  /** Tells it from the others of a zone that needs many, as in the flows of DE. */
  about?: { zone: string; kind: string };
  /** The end of the longest period from this time on that one `fetch` can bring. */
  reach(from: number): number;
  fetch(period: Period, client: FeedClient): Promise<FeedAnswer>;
}

/** What the series of a table of generation stand for. Any other name is unknown. */
export interface Meanings {
  fuels: ReadonlyMap<string, Fuel>;
  /** They are no generation, but do supply the demand. */
  storage: readonly string[];
  /** The names under which the demand may come. */
  load: readonly string[];
  /** Generation and storage should add up to the load less this, or else to this alone. */
  balance: { trade: string } | { total: string };
  others: readonly string[];
  /** Where trade is not known, a change of this many megawatts may be one plant's start or stop. */
  plantMw: number;
}

/** A publisher. */
export interface Feed {
  /** What comes before the colon in `energy-charts:IT`. */
  name: string;
  /** `burst` requests at once, and then one in every `everyMs`. */
  pace: { burst: number; everyMs: number };
  /** It cannot have news more often than this. */
  newsEveryMs: number;
  /** It has nothing before this time. */
  first: number;
  /** By what may follow the colon, in upper case. Two names can stand for one zone. */
  zones: ReadonlyMap<string, FeedZone>;
  /** For a publisher that may have more. */
  otherZone?: (id: string) => FeedZone | undefined;
  offerOf(zone: FeedZone): Offer;
}
