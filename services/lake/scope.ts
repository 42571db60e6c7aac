import { damagedFile } from '../storage/damage.js';
import { baseOf, countryOfZone, type Dataset, type FileId, type Format } from './datasets.js';
import { hasDataset, type Manifest, type Part, zonesOf, type ZoneSummary } from './manifest.js';
import type { Snapshot } from './snapshot.js';
import { GridlakeError } from '../base/errors.js';
import type { Period } from '../base/periods.js';

export interface RowFilter {
  /** Keeps the rows whose text column has one of the values. */
  only?: { column: string; values: readonly string[] };
  period?: Period;
}

export type DatasetFile = FileId & { dataset: Dataset; format: Format; rows: number };

export interface DatasetFiles {
  /** A country's recent part comes right after its main one. */
  files: DatasetFile[];
  filter: RowFilter;
}

/** The part of the lake that jobs see. */
export interface Scope {
  format: Format;
  /** Only these zones, and the plants of their countries. */
  zones?: readonly string[];
  /** Only the hours of these countries. */
  countries?: readonly string[];
  /** Only the hours in this period. */
  period?: Period;
}

const WHAT_TO_INGEST: Record<Dataset, string> = {
  electricity: 'a zone such as IT, or on Electricity Maps hourly files',
  plants: 'the WRI Global Power Plant Database',
  generation: 'a zone such as IT',
  supply: 'a European zone such as IT',
  day_ahead: 'a source such as day-ahead:DE',
};

/** `run` skips a job that throws this. */
export class MissingDataset extends GridlakeError {
  constructor(
    readonly dataset: Dataset,
    snapshot: Snapshot,
  ) {
    super(`the lake has no ${dataset} data`, {
      file: snapshot.storage.locate(),
      fix: `run \`gridlake ingest\` on ${WHAT_TO_INGEST[dataset]}, or name another lake with --lake`,
    });
  }
}

const reaches = ({ first, last, years }: ZoneSummary, { from, until }: Period): boolean =>
  last >= from &&
  first < until &&
  years.some(({ year }) => Date.UTC(year + 1, 0) > from && Date.UTC(year, 0) < until);

export function zonesInScope(
  snapshot: Snapshot,
  { zones, countries, period }: Omit<Scope, 'format'>,
): ZoneSummary[] {
  if (!hasDataset(snapshot.manifest, 'electricity')) throw new MissingDataset('electricity', snapshot);
  return zonesOf(snapshot.manifest).filter(
    (summary) =>
      (zones?.includes(summary.zone) ?? true) &&
      (countries?.includes(countryOfZone(summary.zone)) ?? true) &&
      (!period || reaches(summary, period)),
  );
}

/** Those of the zones that have rows in any of the datasets. Plants and the day ahead do not rest on a zone's basis. */
export function zonesIn(
  manifest: Manifest,
  datasets: readonly Dataset[],
  zones: readonly ZoneSummary[],
): ZoneSummary[] {
  const parts = datasets.flatMap((dataset) =>
    dataset === 'plants' || dataset === 'day_ahead' ? [] : Object.values<Part>(manifest.parts[dataset]),
  );
  const held = new Set(parts.flatMap((part) => part.zones.map(({ zone }) => zone)));
  return zones.filter(({ zone }) => held.has(zone));
}

/** The files of a dataset that are in scope, once they are seen to be as the manifest says. */
export async function datasetFiles(
  snapshot: Snapshot,
  dataset: Dataset,
  scope: Scope,
): Promise<DatasetFiles> {
  await snapshot.open(dataset);
  if (!hasDataset(snapshot.manifest, dataset)) throw new MissingDataset(dataset, snapshot);
  const { format, zones, countries } = scope;
  const period = dataset === 'plants' ? undefined : scope.period;
  const zoneCountries = zones?.map(countryOfZone);
  const parts = snapshot.manifest.parts[dataset];
  const inPlace = Object.keys(parts)
    .filter(
      (part) =>
        dataset === 'plants' ||
        [zoneCountries, countries].every((allowed) => allowed?.includes(baseOf(part)) ?? true),
    )
    .sort();
  const inPeriod = inPlace.filter(
    (part) =>
      !period || parts[part]!.zones.some(({ first, last }) => last >= period.from && first < period.until),
  );
  // An engine needs a file to scan, even for no rows.
  const files = (inPeriod.length > 0 ? inPeriod : [inPlace[0] ?? Object.keys(parts).sort()[0]!]).map(
    (part) => ({
      dataset,
      part,
      format,
      rows: parts[part]!.rows,
    }),
  );

  const [damage] = await snapshot.findDamage(false, files);
  if (damage) throw damagedFile(damage);
  if (inPlace.length === 0) return { files, filter: { only: { column: 'zone', values: [''] }, period } };
  const only =
    zones &&
    (dataset === 'plants'
      ? { column: 'country_code', values: zoneCountries! }
      : { column: 'zone', values: zones });
  return { files, filter: { only, period } };
}
