import { countryOfZone, recentOf } from '../../lake/datasets.js';
import { type Manifest, partsOf } from '../../lake/manifest.js';
import type { LakeWriter } from '../../lake/writer.js';
import { mapConcurrently } from '../../base/concurrency.js';
import type { Reporter } from '../../base/reporter.js';
import { runTasks, threadCount } from '../../base/threads.js';
import { groupBy } from '../../base/group-by.js';
import type { ReadTable } from '../read-file.js';
import { type CountryOutput, mergeCountry } from './country.js';
import type { Piece } from './pieces.js';

const MOST_INLINE_ROWS = 300_000;
/** Writing a part costs about as much as this many rows, however small it is. */
const ROWS_PER_PART = 5_000;
/** Past this many hours a zone, the recent part is folded into the country's. */
const MOST_RECENT_HOURS = 31 * 24;
const STEP = 'Writing countries';

export interface MergeSettings {
  force: boolean;
  /** Recent hours may lie in a small part of their own. */
  live: boolean;
  folder: string;
  /** Zones that lose all their rows to the incoming ones. */
  takenOver: readonly string[];
}

type Incoming = Piece & { first: number; rows: number };

/** Whether the hours all come after those of the country's main part, and its recent part has room for them. */
function fitsRecent({ parts }: Manifest, country: string, pieces: readonly Incoming[]): boolean {
  const [main, recent] = [parts.electricity[country], parts.electricity[recentOf(country)]];
  if (!main) return false;
  // Format version 1 kept no totals, by which a revision is judged.
  if (recent && main.zones.some(({ years }) => years[0]?.total === undefined)) return false;
  const lastOf = new Map(main.zones.map(({ zone, last }) => [zone, last]));
  const rows = pieces.reduce((sum, piece) => sum + piece.rows, recent?.rows ?? 0);
  const zones = new Set([...(recent?.zones ?? []), ...pieces].map(({ zone }) => zone));
  return (
    rows <= zones.size * MOST_RECENT_HOURS &&
    pieces.every(({ zone, first }) => first > (lastOf.get(zone) ?? -Infinity))
  );
}

/** Merges the tables into the lake's countries, and stages each one that changed. */
export async function stageElectricity(
  writer: LakeWriter,
  tables: readonly ReadTable[],
  { force, live, folder, takenOver }: MergeSettings,
  reporter: Reporter,
): Promise<(CountryOutput & { country: string })[]> {
  const { snapshot } = writer;
  const { manifest } = snapshot;
  const incoming = tables.flatMap(({ name, origin, zones }) =>
    zones.map(({ zone, spill, rows, first }): Incoming => ({ zone, spill, name, origin, rows, first })),
  );
  const byCountry = groupBy(incoming, ({ zone }) => countryOfZone(zone));
  const work = [...byCountry].map(([country, pieces]) => {
    const write = !live
      ? 'whole'
      : !force && takenOver.length === 0 && fitsRecent(manifest, country, pieces)
        ? 'recent'
        : 'split';
    const parts = partsOf(manifest, 'electricity', country).slice(write === 'recent' ? 1 : 0);
    const rows = [...pieces, ...parts.map((part) => manifest.parts.electricity[part]!)].reduce(
      (sum, each) => sum + each.rows,
      ROWS_PER_PART,
    );
    return { country, pieces, write, parts, rows } as const;
  });
  // The largest first, so that no core is left alone with it at the end.
  work.sort((a, b) => b.rows - a.rows);
  const inline = work.length === 1 || work.reduce((sum, { rows }) => sum + rows, 0) <= MOST_INLINE_ROWS;
  let done = 0;
  if (work.length > 0) reporter.progress(STEP, 0, work.length);
  return mapConcurrently(work, inline ? 1 : threadCount() + 1, async ({ country, pieces, write, parts }) => {
    const held = await Promise.all(parts.map((part) => snapshot.intactCopy('electricity', part)));
    const mustFold = write === 'whole' && parts.length > 1;
    const [output] = await runTasks(
      mergeCountry,
      [{ country, pieces, held, write, force: force || mustFold, folder, takenOver }],
      { inline },
    );
    await writer.stage(output!.written);
    reporter.progress(STEP, ++done, work.length);
    return { ...output!, country };
  });
}
