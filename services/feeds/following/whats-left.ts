import type { Manifest } from '../../lake/manifest.js';
import { listed, roughDuration } from '../../base/words.js';
import type { Task } from './agenda.js';

/** One line on the neighbours that a command had no time for, if it left any hours of theirs. */
export function whatIsLeft({ fetched }: Manifest, left: readonly Task[]): string | undefined {
  const tasks = left.filter(({ isNeighbours, newMs }) => isNeighbours && newMs > 0);
  if (tasks.length === 0) return undefined;
  // A neighbour's flows are planned only once its generation has come.
  const count =
    tasks.length +
    tasks.filter(({ offer }) => offer.about!.kind === 'generation' && !fetched[offer.name]).length;
  const zones = [...new Set(tasks.map(({ offer }) => offer.about!.zone))].sort();
  return (
    `Still to fetch: the neighbours ${listed(zones, 8)}, about ${roughDuration(count * tasks[0]!.request.recipe.feed.pace.everyMs)} at the publisher's pace. ` +
    `Until then they count at their yearly means, as estimates. Each run goes on, and \`gridlake schedule\` goes to the end.`
  );
}
