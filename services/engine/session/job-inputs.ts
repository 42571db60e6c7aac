import type { Schema } from '../../base/columns/schema.js';
import { baseOf, type Dataset, type Format } from '../../lake/datasets.js';
import type { DatasetFile, DatasetFiles, RowFilter } from '../../lake/scope.js';
import type { Snapshot } from '../../lake/snapshot.js';
import type { Conformed } from '../job/conform.js';

/** One for each country, with its recent part if that is a second file. */
export const partitionsOf = (files: readonly DatasetFile[]): { main: DatasetFile; recent?: DatasetFile }[] =>
  files.flatMap((main, index) => {
    if (files[index - 1]?.part === baseOf(main.part)) return [];
    const next = files[index + 1];
    return { main, recent: next && baseOf(next.part) === main.part ? next : undefined };
  });

/** The condition, in either engine's SQL. */
export function whereSql(
  { only, period }: RowFilter,
  text: (value: string) => string,
  time: (epochMs: number) => string,
): string {
  const conditions = [
    only && `${only.column} IN (${only.values.map(text).join(', ')})`,
    period && period.from > -Infinity && `datetime >= ${time(period.from)}`,
    period && period.until < Infinity && `datetime < ${time(period.until)}`,
  ].filter(Boolean);
  return conditions.length > 0 ? ` WHERE ${conditions.join(' AND ')}` : '';
}

/** How a backend reaches what a job reads. Asking for something also records that the result depends on it. */
export interface JobInputs {
  snapshot: Snapshot;
  format: Format;
  dataset(dataset: Dataset): Promise<DatasetFiles>;
  result(name: string, schema: Schema): Promise<Conformed>;
  file(path: string): Promise<void>;
}
