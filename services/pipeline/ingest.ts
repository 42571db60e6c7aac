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

export async function ingestSources(writer: LakeWriter, options: IngestOptions): Promise<IngestSummary> {
  const { force, skipBad, dateOrder, encoding, decimal, mirror, download } = options;
  const { sources = [], inboxes = [], reporter = silentReporter } = options;
  const reading = { force, skipBad, dateOrder, encoding, decimal };
  if (sources.length + inboxes.length > 0) {
    const summary = await ingest(writer, sources, { ...reading, inboxes }, reporter);
    // Downloads must not revise what came from an inbox, even after its files were taken away.
    if (sources.length > 0 || writer.snapshot.manifest.sources.length > 0) return summary;
    reporter.notice('No inbox has data, and the lake is empty. Trying the default downloads.');
  }
  return ingest(writer, defaultSources({ ...download, mirror }), reading, reporter);
}
