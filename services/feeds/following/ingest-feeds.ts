import { readManifest } from '../../lake/reader.js';
import type { Storage } from '../../storage/storage.js';
import { type LakeWriter, writeLake } from '../../lake/writer.js';
import { mapConcurrently } from '../../base/concurrency.js';
import { GridlakeError } from '../../base/errors.js';
import type { Reporter } from '../../base/reporter.js';
import { withScratch } from '../../base/scratch.js';
import { addSummaries, type IngestSummary, nothingIngested } from '../../ingest/summary.js';
import { type FeedOptions, Fetching } from './fetching.js';
import { checkRequests, inLake } from './followed.js';
import { Notes } from './notes.js';
import type { FeedRequest } from './request.js';

function onceEach(reporter: Reporter): Reporter {
  const said = new Set<string>();
  return {
    notice: (text) => said.has(text) || (said.add(text), reporter.notice(text)),
    progress: (...step) => reporter.progress(...step),
  };
}

/** Fetches what the lake lacks of the feeds, newest first. After a failure, what came before it is in the lake. */
export async function ingestFeeds(
  storage: Storage,
  asked: readonly FeedRequest[],
  options: FeedOptions,
  reporter: Reporter,
): Promise<IngestSummary> {
  const { force, skipBad, scheduled, mirror, onFetched } = options;
  const manifest = await readManifest(storage);
  const refusals = nothingIngested();
  const requests: FeedRequest[] = [];
  for (const request of asked.map((each) => inLake(manifest, each))) {
    try {
      checkRequests(manifest, [...requests, request]);
      requests.push(request);
    } catch (error) {
      if (!(error instanceof GridlakeError) || !(skipBad || scheduled)) throw error;
      refusals.refused.push({ file: request.name, message: error.message });
    }
  }
  // A schedule's time is limited, so the zones that hang must not always come first.
  if (scheduled) requests.push(...requests.splice(0, Math.floor(Math.random() * requests.length)));
  let writing = Promise.resolve();
  function write(work: (writer: LakeWriter) => Promise<void>): Promise<void> {
    const written = writing.then(() => writeLake(storage, reporter, work));
    writing = written.catch(() => {});
    return written;
  }
  const telling = { reporter: onceEach(reporter), notes: new Notes() };
  return withScratch(async (folder) => {
    const settings = { force, skipBad, scheduled, mirror, onFetched, folder, ...telling };
    // Publishers do not wait for each other.
    const feeds = [...new Set(requests.map(({ recipe }) => recipe.feed))];
    const summaries = await mapConcurrently(feeds, feeds.length, (feed) =>
      new Fetching(
        write,
        requests.filter(({ recipe }) => recipe.feed === feed),
        settings,
        manifest,
      ).run(),
    );
    return summaries.reduce(addSummaries, refusals);
  }).finally(() => telling.notes.tell(reporter, scheduled ? undefined : storage.locate()));
}
