import type { YearChange } from '../../lake/versions/compare.js';
import { hoursChanged, type PartChange } from '../../lake/versions/log.js';
import type { LakeWriter } from '../../lake/writer.js';
import type { Reporter } from '../../base/reporter.js';
import type { ReadTable } from '../read-file.js';
import { type IngestSummary, nothingIngested } from '../summary.js';
import type { MergeSettings } from './electricity.js';

export interface Staged {
  summary: IngestSummary;
  changes: PartChange[];
  years: YearChange[];
  plantsReplaced: boolean;
  /** Tables that the lake does not follow in every description. */
  overruled: Set<string>;
}

/** Merges the tables with what the lake holds, and stages every part that changed. */
export async function stageTables(
  writer: LakeWriter,
  tables: readonly ReadTable[],
  settings: MergeSettings,
  reporter: Reporter,
): Promise<Staged> {
  const lists = tables.filter((table) => table.dataset === 'plants');
  const plants =
    lists.length > 0 ? await (await import('./plants.js')).stagePlants(writer, lists, settings) : undefined;
  const countries =
    tables.length > lists.length
      ? await (await import('./electricity.js')).stageElectricity(writer, tables, settings, reporter)
      : [];
  const changes = [...countries, plants].flatMap((part) => part?.change ?? []);
  const fuels =
    settings.takenOver.length > 0 || tables.some(({ fuelsSpill }) => fuelsSpill)
      ? await (await import('./generation.js')).stageGeneration(writer, tables, settings)
      : [];
  changes.push(...fuels);
  const rewritten = countries.flatMap(({ country, written }) => (written.length > 0 ? country : []));
  const { added, revised } = hoursChanged(changes);
  return {
    summary: {
      ...nothingIngested(),
      hoursAdded: added,
      hoursRevised: revised,
      countries: [...new Set([...rewritten, ...fuels.map(({ part }) => part)])].sort(),
      plants: plants?.written ?? 0,
    },
    changes,
    years: countries.flatMap((country) => country.years),
    plantsReplaced: plants?.change !== undefined,
    overruled: new Set(countries.flatMap((country) => country.overruled)),
  };
}
