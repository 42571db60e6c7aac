import { join, resolve } from 'node:path';
import { WHERE_TO_GET_THE_FILES } from '../ingest/default-sources.js';
import { DownloadError } from '../ingest/sources/download-error.js';
import { writeSample } from '../ingest/sample/write-sample.js';
import { silentReporter } from '../runtime/reporter.js';
import { DEFAULT_LAKE, DEFAULT_OUT, type RunOptions } from './options.js';
import { runPipeline, type RunSummary } from './run.js';
import { lakeStatus } from './status.js';

const SAMPLE_ZONES = 4;

/** Where the sample's lake or output folder is, given the real one. */
export const besideIt = (location: string): string =>
  location.includes('://') ? location.replace(/\/*(\?|$)/, '-sample$1') : `${resolve(location)}-sample`;

/**
 * The pipeline for someone who may have no data yet. If the default downloads fail, it runs on what the lake
 * holds, or else on a generated sample with a lake and an output folder of its own.
 */
export async function runOrSample(options: RunOptions): Promise<RunSummary> {
  const { lake = DEFAULT_LAKE, reporter = silentReporter } = options;
  try {
    return await runPipeline(options);
  } catch (error) {
    if (!(error instanceof DownloadError) || options.sources?.length) throw error;
    const then = options.inboxes?.length
      ? 'put them in an inbox folder'
      : 'give their folder as the source: npm start -- ~/Downloads';
    reporter.notice(
      `The default downloads are not available.\n  ${error.details.file}: ${error.reason}\n` +
        `Download the files by hand, and ${then}\n` +
        WHERE_TO_GET_THE_FILES.replace(/^/gm, '  '),
    );
  }
  if ((await lakeStatus({ lake })).sources.length > 0) {
    reporter.notice('Running on what the lake already holds.');
    return runPipeline({ ...options, ingest: false });
  }
  reporter.notice('Running on a generated sample instead, in a lake of its own.');
  const out = besideIt(options.out ?? DEFAULT_OUT);
  await writeSample(join(out, 'data'), SAMPLE_ZONES, reporter);
  return runPipeline({
    ...options,
    sources: [join(out, 'data')],
    inboxes: [],
    lake: besideIt(lake),
    out,
    zones: [],
  });
}
