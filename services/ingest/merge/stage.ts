import type { LakeWriter } from '../../lake/writer.js';
import type { Reporter } from '../../runtime/reporter.js';
import type { ReadTable } from '../read-file.js';
import type { Changes } from '../source-records.js';
import { type IngestSummary, nothingIngested } from '../summary.js';

/** Merges the tables with what the lake holds, and stages every part that changed. */
export async function stageTables(
  writer: LakeWriter,
  tables: readonly ReadTable[],
  settings: { force: boolean; folder: string },
  reporter: Reporter,
): Promise<{ summary: IngestSummary; changes: Changes }> {
  if (tables.length === 0)
    return { summary: nothingIngested(), changes: { hours: [], plants: false, overruled: new Set() } };
  const [{ stageElectricity }, { stagePlants }] = await Promise.all([
    import('./electricity.js'),
    import('./plants.js'),
  ]);
  const plants = await stagePlants(
    writer,
    tables.filter((table) => table.dataset === 'plants'),
    settings,
  );
  const countries = await stageElectricity(writer, tables, settings, reporter);
  return {
    summary: {
      ...nothingIngested(),
      hoursAdded: countries.reduce((sum, country) => sum + country.added, 0),
      hoursRevised: countries.reduce((sum, country) => sum + country.revised, 0),
      countries: countries.flatMap((country) => country.written?.part ?? []).sort(),
      plants: plants.written,
    },
    changes: {
      hours: countries.flatMap((country) => country.changed),
      plants: plants.replaced,
      overruled: new Set(countries.flatMap((country) => country.overruled)),
    },
  };
}
