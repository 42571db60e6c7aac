import { distinct, nameOf } from './browser/formats/labels.js';
import { FEWEST_RUNS, type Timing } from './timings.js';

const joined = (words: string[]): string => new Intl.ListFormat('en-GB').format(words);

/** The winner's usual time, over all its trials, is less than the best of each rival. */
function outcomeOf(timings: Timing[], column: 'format' | 'api', kind: string): string {
  const [first, ...rivals] = distinct(timings, column)
    .map((id) => {
      const own = timings.filter((timing) => timing[column] === id);
      const sum = (name: 'total_median_ms' | 'total_min_ms') =>
        own.reduce((all, each) => all + each[name], 0);
      return { name: nameOf(id), usual: sum('total_median_ms'), best: sum('total_min_ms') };
    })
    .sort((a, b) => a.usual - b.usual);
  const close = rivals.filter(({ best }) => best <= first!.usual);
  const behind = rivals
    .filter((rival) => !close.includes(rival))
    .map(({ name, usual }) => `${name} took ${Math.round(100 * (usual / first!.usual - 1))}% longer`);
  const leaders = joined([first!, ...close].map(({ name }) => name));
  const outcome = close.length > 0 ? `${leaders} are too close to tell` : `${leaders} won`;
  return `of the ${kind}, ${outcome}${behind.length > 0 ? ` (${joined(behind)})` : ''}`;
}

/** A sentence for each engine, on which format and which API won. */
export function verdictsOf(timings: Timing[]): string[] {
  if (timings[0]!.runs < FEWEST_RUNS) return [`It takes ${FEWEST_RUNS} runs or more to name a winner.`];
  const engines = distinct(timings, 'engine');
  return engines.map((engine) => {
    const own = timings.filter((timing) => timing.engine === engine);
    const where = engines.length > 1 ? ` (${engine})` : '';
    return `Over both queries${where}: ${outcomeOf(own, 'format', 'formats')}, and ${outcomeOf(own, 'api', 'APIs')}.`;
  });
}
