import type { FeedZone } from '../publishers/feed.js';
import { isZoneName } from '../publishers/feed-name.js';
import { isStub } from '../../lake/bases.js';
import type { FeedState } from '../../lake/manifest.js';
import { BEST_FIRST, type Recipe, RECIPES } from '../method/recipes.js';
import { GridlakeError } from '../../base/errors.js';
import { parseIso } from '../../base/iso-time.js';
import type { Period } from '../../base/periods.js';
import { listed } from '../../base/words.js';

/** A feed as a command names it. */
export interface FeedRequest {
  /** Without its range: as it was typed, such as `DE`, and as the lake records it, such as `consumption:DE`. */
  name: string;
  source: string;
  recipe: Recipe;
  zone: FeedZone;
  /** The zone's id in the lake. */
  storedAs: string;
  from?: number;
  until?: number;
  /** The first run chose it, not the user. */
  starter?: boolean;
  /** Nobody named it: the lake follows it. */
  isUnnamed?: boolean;
  /** It may take over a zone that has another basis. */
  replaces?: boolean;
  /** Its neighbours are all fetched, however long that takes. */
  isThorough?: boolean;
}

/** By what comes before the colon. The first that has the zone is meant. */
const KINDS = new Map<string, readonly Recipe[]>([
  ['consumption', [RECIPES.consumption]],
  ['production', [RECIPES.production, RECIPES.eia]],
  ['energy-charts', [RECIPES.consumption]],
  ['neso', [RECIPES.neso]],
  ['eia', [RECIPES.eia]],
]);

const RANGES = 'write UTC years or days, as in 2024, 2021.. or 2024-01-01..2024-01-07';

function requestAmong(recipes: readonly Recipe[], id: string, storedAs?: string): FeedRequest | undefined {
  for (const recipe of recipes) {
    const zone = recipe.feed.zones.get(id) ?? recipe.feed.otherZone?.(id);
    const source = `${recipe.name}:${zone?.id}`;
    if (zone) return { name: source, source, recipe, zone, storedAs: storedAs ?? zone.id };
  }
  return undefined;
}

/** The request that a lake's record stands for. */
export function recordedRequest({ source, zone }: FeedState): FeedRequest {
  const [kind, id] = source.split(':') as [string, string];
  return requestAmong(KINDS.get(kind)!, id, zone)!;
}

function zoneRequest(kind: string | undefined, id: string, storedAs: string | undefined, refuse: Refuse) {
  const recipes =
    kind === undefined
      ? BEST_FIRST
      : (KINDS.get(kind) ??
        refuse(
          `there is no such file, and no feed named "${kind}"`,
          `check the path, or name a zone such as AT, alone or after one of ${[...KINDS.keys(), 'day-ahead'].join(', ')}`,
        ));
  const ids = [...new Set(recipes.flatMap(({ feed }) => [...feed.zones.values()].map((zone) => zone.id)))];
  const near = ids.filter((each) => each.startsWith(id.slice(0, 2)));
  const request =
    requestAmong(recipes, id, storedAs) ??
    (kind === 'eia' ? requestAmong(recipes, `US-${id}`, storedAs) : undefined) ??
    refuse(
      kind ? `${kind} has no zone "${id}"` : `there is no such file, and no open feed has the zone ${id}`,
      `${kind ? '' : "give the zone's hourly files, or "}use one of ${listed((near.length > 0 ? near : ids.filter((each) => kind === 'eia' || !each.startsWith('US-'))).sort(), 100)}`,
    );
  if (isStub(request))
    refuse('Energy-Charts has only 0.3 GW of Great Britain, which is not its grid', 'use GB, or neso:GB');
  const name = kind ? `${kind}:${request.zone.id}` : request.zone.id;
  return { ...request, name, isThorough: kind === 'consumption' };
}

type Refuse = (reason: string, fix: string) => never;

export const refusing =
  (source: string): Refuse =>
  (reason, fix) => {
    throw new GridlakeError(reason, { file: source, fix, exitCode: 2 });
  };

/** One with no start begins at `earliest`. None may start after `latest`. */
export function parseRange(range: string, earliest: number, latest: number, refuse: Refuse): Partial<Period> {
  const [first = '', last = first, ...more] = range.split('..');
  if (more.length > 0 || first + last === '') refuse(`"${range}" is not a range`, RANGES);
  function spanOf(end: string): Period {
    const span = parseIso(end, { firstYear: 0 });
    return span?.unit === 'year' || span?.unit === 'day'
      ? span
      : refuse(`"${end}" is not a year or a day`, RANGES);
  }
  const from = first === '' ? earliest : spanOf(first).from;
  const until = last === '' ? undefined : spanOf(last).until;
  if (from > latest) refuse('the range lies in the future', RANGES);
  if (until !== undefined && first !== '' && until <= from) refuse('the range ends before it starts', RANGES);
  return { from, until };
}

export function parseFeed(text: string, storedAs?: string): FeedRequest {
  const refuse = refusing(text);
  const parts = text.split(':');
  const kind = isZoneName(parts[0]!) ? undefined : parts.shift()!.toLowerCase();
  const [id = '', ...rest] = parts;
  const request = zoneRequest(kind, id.toUpperCase(), storedAs, refuse);
  if (rest.length === 0) return request;
  return { ...request, ...parseRange(rest.join(':'), request.recipe.feed.first, Date.now(), refuse) };
}
