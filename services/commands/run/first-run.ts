import { join, resolve } from 'node:path';
import { WHERE_TO_GET_THE_FILES } from '../../ingest/default-sources.js';
import { writeSample } from '../sample/write-sample.js';
import { DownloadError } from '../../storage/download/failure.js';
import { DEFAULT_LAKE } from '../../lake/open.js';
import { readManifest } from '../../lake/reader.js';
import { openStorage } from '../../storage/open.js';
import { DEFAULT_OUT } from '../../publish/out-folder.js';
import { silentReporter } from '../../base/reporter.js';
import { suggestingAlike } from '../../base/suggestions.js';
import { shellWord } from '../../base/words.js';
import type { RunOptions } from './options.js';
import { runPipeline, type RunSummary } from './pipeline.js';
import { lakeStatus } from '../status.js';

const SAMPLE_ZONES = 4;

/** Where the sample's lake or output folder is, given the real one. */
export const besideIt = (location: string): string =>
  location.includes('://') ? location.replace(/\/*(\?|$)/, '-sample$1') : `${resolve(location)}-sample`;

/**
 * The pipeline for someone who may have no data yet. If the default downloads and feeds fail, it runs on what the lake
 * holds, or else on a generated sample with a lake and an output folder of its own.
 */
export async function runOrSample(options: RunOptions): Promise<RunSummary> {
  const { lake = DEFAULT_LAKE, reporter = silentReporter } = options;
  try {
    return await runPipeline(options);
  } catch (error) {
    if (!(error instanceof DownloadError) || options.sources?.length) throw error;
    // A feed that the lake follows is down, which must not pass for a run that is up to date.
    if ((await readManifest(await openStorage(lake))).sources.some(({ feed }) => feed)) throw error;
    const then = options.inboxes?.length
      ? 'put them in an inbox folder'
      : 'give their folder as the source: npm start -- ~/Downloads';
    reporter.notice(
      `The default downloads are not available.\n  ${error.message.split('\n')[0]}\n` +
        `Download the files by hand, and ${then}\n` +
        WHERE_TO_GET_THE_FILES.replace(/^/gm, '  '),
    );
  }
  if ((await lakeStatus({ lake })).sources.length > 0) {
    reporter.notice('Running on what the lake already holds.');
    return runPipeline({ ...options, ingest: false });
  }
  const place = shellWord((await openStorage(besideIt(lake))).locate());
  reporter.notice(
    `Running on a generated sample instead, in a lake of its own. Commands reach it with --lake ${place}`,
  );
  const out = besideIt(options.out ?? DEFAULT_OUT);
  await writeSample(join(out, 'data'), SAMPLE_ZONES, reporter);
  const sample = { sources: [join(out, 'data')], inboxes: [], lake: besideIt(lake), out, zones: [] };
  return suggestingAlike({ ...options, ...sample }, runPipeline);
}
