import type { Batch } from '../../base/columns/batch.js';
import { concat, numbersOf, sortByTime, take } from '../../base/columns/reshape.js';
import { groupBy } from '../../base/group-by.js';
import { countryOfZone } from '../../lake/datasets.js';
import { removeZones, replaceHours } from '../../lake/replace-hours.js';
import type { PartChange } from '../../lake/versions/log.js';
import type { LakeWriter } from '../../lake/writer.js';
import type { ReadTable } from '../read-file.js';
import type { MergeSettings } from './electricity.js';
import { readSpill } from './spill.js';

/** An hour's fuels are replaced together, so that their shares add up. */
function overlay(held: Batch | undefined, incoming: Batch): Batch {
  if (!held) return incoming;
  const [times, revised] = [numbersOf(held, 'datetime'), new Set(numbersOf(incoming, 'datetime'))];
  const kept = [...times.keys()].filter((row) => !revised.has(times[row]!));
  return sortByTime(concat([take(held, kept), incoming]));
}

/** Stages the tables' fuels. A zone that is taken over loses its earlier fuels and its supply. */
export async function stageGeneration(
  writer: LakeWriter,
  tables: readonly ReadTable[],
  { takenOver, folder }: MergeSettings,
): Promise<PartChange[]> {
  const { changes } = await removeZones(writer, ['supply'], takenOver, folder);
  const byZone = groupBy(
    tables.filter(({ fuelsSpill }) => fuelsSpill),
    ({ zones }) => zones[0]!.zone,
  );
  for (const [country, zones] of groupBy(new Set([...takenOver, ...byZone.keys()]), countryOfZone)) {
    const replacements = zones.map((zone) => ({
      zone,
      from: -Infinity,
      rows: (held?: Batch) =>
        (byZone.get(zone) ?? [])
          .map(({ fuelsSpill }) => readSpill(fuelsSpill!))
          .reduce(overlay, takenOver.includes(zone) ? undefined : held),
    }));
    const { change } = await replaceHours(writer, ['generation', country], replacements, folder);
    if (change) changes.push(change);
  }
  return changes;
}
