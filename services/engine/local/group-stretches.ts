import type { Batch } from '../../base/columns/batch.js';
import { numbersOf } from '../../base/columns/reshape.js';
import { pickColumns, type Schema } from '../../base/columns/schema.js';
import type { Database } from '../../duckdb/database.js';
import { quoteText } from '../../duckdb/quote.js';
import { baseOf } from '../../lake/datasets.js';
import type { Snapshot } from '../../lake/snapshot.js';
import { mapConcurrently } from '../../base/concurrency.js';
import { shareTasks } from '../../base/threads.js';
import { JOB_DATASETS } from '../job/datasets.js';
import type { DatasetFile } from '../../lake/scope.js';
import type { TotalsPlan } from './stretch-plan.js';

/** The files with a zone that the filters let through. DuckDB would pass over the others too. */
async function filesToRead(
  { files, filter, ofPlace }: TotalsPlan,
  { manifest }: Snapshot,
  database: Database,
): Promise<DatasetFile[]> {
  const places = files.flatMap(({ part }, index) =>
    manifest.parts.electricity[part]!.zones.filter(
      ({ zone }) => filter.only?.values.includes(zone) ?? true,
    ).map(({ zone }) => `(${index}, ${quoteText(zone)}, ${quoteText(baseOf(part))})`),
  );
  if (ofPlace.length === 0 || places.length === 0) return files;
  const sql = `SELECT DISTINCT CAST(file AS DOUBLE) AS file FROM (VALUES ${places.join()}) places(file, zone, country_code)
    WHERE ${ofPlace.join(' AND ')}`;
  const kept: number[] = [];
  for await (const batch of database.query(sql)) kept.push(...numbersOf(batch, 'file'));
  return files.filter((_, index) => kept.includes(index));
}

/** Adds up the runs, and gives the query over their totals. */
export async function groupRuns(
  plan: TotalsPlan,
  snapshot: Snapshot,
  database: Database,
  load: (schema: Schema, batches: Batch[]) => Promise<string>,
): Promise<string> {
  const { constants, measures, totals, filter, cuts } = plan;
  const wanted = await mapConcurrently(await filesToRead(plan, snapshot, database), 4, async (file) => ({
    file: await snapshot.localFile(file),
    constants,
    measures,
    totals,
    filter,
    cuts,
  }));
  const { runsTask } = await import('./stretch-totals.js');
  const added = measures.flatMap((name) => totals.map((total) => `${total}_${name}`));
  const schema: Schema = {
    ...pickColumns(JOB_DATASETS.electricity, constants),
    ...Object.fromEntries(['count_rows', ...added].map((name) => [name, 'double?'])),
  };
  const runs = await shareTasks(runsTask, wanted);
  return plan.sql(`(${await load(schema, runs)}) run_totals`);
}
