import { defaultSources } from '../ingest/default-sources.js';
import { ingest } from '../ingest/ingest.js';
import type { IngestSummary } from '../ingest/summary.js';
import { openStorage } from '../lake/storage/open.js';
import { type LakeWriter, writeLake } from '../lake/writer.js';
import { silentReporter } from '../runtime/reporter.js';
import { DEFAULT_LAKE, type IngestOptions, type LakeOptions } from './options.js';

export async function withWriter<T>(
  options: LakeOptions,
  work: (writer: LakeWriter) => Promise<T>,
): Promise<T> {
  const { lake = DEFAULT_LAKE, reporter = silentReporter } = options;
  return writeLake(await openStorage(lake, reporter), reporter, work);
}

export function ingestSources(writer: LakeWriter, options: IngestOptions): Promise<IngestSummary> {
  const {
    force,
    skipBad,
    dateOrder,
    encoding,
    decimal,
    mirror,
    download,
    reporter = silentReporter,
  } = options;
  const sources = options.sources?.length ? options.sources : defaultSources({ ...download, mirror });
  return ingest(writer, sources, { force, skipBad, dateOrder, encoding, decimal }, reporter);
}
