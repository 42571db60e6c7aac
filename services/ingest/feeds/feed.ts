import type { BasisId } from '../../lake/bases.js';
import type { Period } from '../../runtime/periods.js';

export interface FeedZone {
  /** Electricity Maps' id, such as `IT` or `US-CAL-CISO`. */
  id: string;
  name: string;
  country: string;
  basis: BasisId;
}

/** One UTC hour. Null is a blank. */
export interface FeedHour {
  /** Its start, in epoch milliseconds. */
  datetime: number;
  carbon_intensity: number | null;
  carbon_intensity_lifecycle: number | null;
  cfe: number | null;
  renewable: number | null;
  estimated: boolean;
}

export interface FeedAnswer {
  /** In order, each once. Those outside the period that was asked for are dropped by the caller. */
  hours: FeedHour[];
  notices: string[];
}

/** Asks a publisher, or the mirror. It keeps to the pace, retries, and throws when the host is down or busy. */
export interface FeedClient {
  /** The answer to a GET. Its status is 200, 400, 404 or 422, since publishers say things with those. */
  text(url: string): Promise<{ status: number; body: string }>;
  /** The local path of a large file, downloaded only when it has changed. Undefined if there is none (404). */
  file(url: string): Promise<string | undefined>;
}

/** A publisher. What it cannot understand in an answer, it refuses with a GridlakeError. */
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
  /** Cuts whole hours into the periods that one `fetch` can bring, in order of time. */
  split(zone: FeedZone, period: Period): Period[];
  fetch(zone: FeedZone, period: Period, client: FeedClient): Promise<FeedAnswer>;
}
