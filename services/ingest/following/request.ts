import type { FeedZone } from '../../feeds/feed.js';
import { type Recipe, RECIPES } from '../../method/recipes.js';
import { GridlakeError } from '../../runtime/errors.js';
import { parseIso } from '../../runtime/iso-time.js';
import type { Period } from '../../runtime/periods.js';
import { listed } from '../../runtime/words.js';

/** A feed as a command names it. */
export interface FeedRequest {
  /** Without its range, as in `energy-charts:DE`. */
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
}

const RANGES = 'write UTC years or days, as in 2024, 2021.. or 2024-01-01..2024-01-07';

export function parseFeed(text: string, storedAs?: string): FeedRequest {
  const refuse = (reason: string, fix: string): never => {
    throw new GridlakeError(reason, { file: text, fix, exitCode: 2 });
  };
  const [name = '', id = '', ...rest] = text.split(':');
  const recipe =
    RECIPES.find((each) => each.name === name.toLowerCase()) ??
    refuse(
      `there is no such file, and no feed named "${name}"`,
      `check the path, or use one of ${RECIPES.map((each) => each.name).join(', ')}`,
    );
  const { feed } = recipe;
  const zone =
    feed.zones.get(id.toUpperCase()) ??
    refuse(
      `${recipe.name} has no zone "${id}"`,
      `use one of ${listed([...new Set([...feed.zones.values()].map((each) => each.id))].sort(), 100)}`,
    );
  const request = { source: `${recipe.name}:${zone.id}`, recipe, zone, storedAs: storedAs ?? zone.id };
  if (rest.length === 0) return request;

  const range = rest.join(':');
  const [first = '', last = first, ...more] = range.split('..');
  if (more.length > 0 || first + last === '') refuse(`"${range}" is not a range`, RANGES);
  function spanOf(end: string): Period {
    const span = parseIso(end, { firstYear: 0 });
    return span?.unit === 'year' || span?.unit === 'day'
      ? span
      : refuse(`"${end}" is not a year or a day`, RANGES);
  }
  const from = first === '' ? feed.first : spanOf(first).from;
  const until = last === '' ? undefined : spanOf(last).until;
  if (from > Date.now()) refuse('the range lies in the future', RANGES);
  if (until !== undefined && first !== '' && until <= from) refuse('the range ends before it starts', RANGES);
  return { ...request, from, until };
}
