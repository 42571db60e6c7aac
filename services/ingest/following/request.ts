import type { FeedZone } from '../../feeds/feed.js';
import { type Recipe, RECIPES } from '../../method/recipes.js';
import { DAY_MS } from '../../runtime/durations.js';
import { GridlakeError } from '../../runtime/errors.js';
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

/** The start of a year or day, and the start of the next. Undefined if there is no such. */
function boundsOf(text: string): [number, number] | undefined {
  if (/^\d{4}$/.test(text)) return [Date.parse(`${text}-01-01`), Date.UTC(Number(text) + 1, 0)];
  const start = /^\d{4}-\d\d-\d\d$/.test(text) ? Date.parse(text) : NaN;
  return !Number.isNaN(start) && new Date(start).toISOString().startsWith(text)
    ? [start, start + DAY_MS]
    : undefined;
}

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
  const bounds = (end: string) => boundsOf(end) ?? refuse(`"${end}" is not a year or a day`, RANGES);
  const from = first === '' ? feed.first : bounds(first)[0];
  const until = last === '' ? undefined : bounds(last)[1];
  if (from > Date.now()) refuse('the range lies in the future', RANGES);
  if (until !== undefined && first !== '' && until <= from) refuse('the range ends before it starts', RANGES);
  return { ...request, from, until };
}
