import type { Reporter } from '../../base/reporter.js';
import type { FileOptions } from '../../ingest/file-options.js';
import { type Extras, ingest } from '../../ingest/ingest-files.js';
import type { IngestSummary } from '../../ingest/summary.js';
import type { Storage } from '../../storage/storage.js';
import type { Offered } from './offers.js';

/** Ingests files with what later folders add: tables of generation by fuel, and commands that answer a refusal. */
export async function ingestFiles(
  storage: Storage,
  files: readonly string[],
  options: FileOptions & { scheduled?: boolean },
  reporter: Reporter,
  offered?: Offered,
): Promise<IngestSummary> {
  const mayBeFuels = (options.as ?? options.fuel) !== undefined;
  const reader = mayBeFuels ? (await import('../../feeds/tables/read-file.js')).readAnyFile : undefined;
  // A schedule would try them all again on every run.
  const explain: Extras['explain'] = async (refusals, outcomes, reading) =>
    refusals.length === 0 || options.scheduled
      ? refusals
      : (await import('./offers.js')).addOffers(refusals, { storage, options, outcomes, reading, offered });
  return ingest(storage, files, options, reporter, { reader, explain });
}
