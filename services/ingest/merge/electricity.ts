import { countryOfZone } from '../../lake/datasets.js';
import type { LakeWriter } from '../../lake/writer.js';
import { mapConcurrently } from '../../runtime/concurrency.js';
import type { Reporter } from '../../runtime/reporter.js';
import { runTasks, threadCount } from '../../runtime/threads.js';
import type { ReadTable } from '../read-file.js';
import { type CountryOutput, mergeCountry, type Piece } from './country.js';

const MOST_INLINE_ROWS = 300_000;
const STEP = 'Writing countries';

/** Merges the tables into the lake's countries, and stages each one that changed. */
export async function stageElectricity(
  writer: LakeWriter,
  tables: readonly ReadTable[],
  { force, folder }: { force: boolean; folder: string },
  reporter: Reporter,
): Promise<CountryOutput[]> {
  const { snapshot } = writer;
  const parts = snapshot.manifest.parts.electricity;
  const countries = new Map<string, { country: string; pieces: Piece[]; rows: number }>();
  for (const { name, origin, zones } of tables) {
    for (const { zone, spill, rows } of zones) {
      const country = countryOfZone(zone);
      const entry = countries.get(country) ?? { country, pieces: [], rows: parts[country]?.rows ?? 0 };
      countries.set(country, entry);
      entry.pieces.push({ zone, spill, name, origin });
      entry.rows += rows;
    }
  }
  // The largest first, so that no core is left alone with it at the end.
  const work = [...countries.values()].sort((a, b) => b.rows - a.rows);
  const inline = work.length === 1 || work.reduce((sum, { rows }) => sum + rows, 0) <= MOST_INLINE_ROWS;
  let done = 0;
  if (work.length > 0) reporter.progress(STEP, 0, work.length);
  return mapConcurrently(work, inline ? 1 : threadCount() + 1, async ({ country, pieces }) => {
    const held = parts[country] && (await snapshot.intactCopy('electricity', country));
    const [output] = await runTasks(mergeCountry, [{ country, pieces, held, force, folder }], { inline });
    if (output!.written) await writer.stage(output!.written);
    reporter.progress(STEP, ++done, work.length);
    return output!;
  });
}
