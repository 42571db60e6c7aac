import { readLake } from '../lake/reader.js';
import { openStorage } from '../lake/storage/open.js';
import { withWriter } from '../pipeline/ingest.js';
import { DEFAULT_LAKE, DEFAULT_OUT, type RunOptions } from '../pipeline/options.js';
import { type Sessions, withSessions } from '../pipeline/sessions.js';
import { writeOutput } from '../publish/out-folder.js';
import { publishCollections, publishFiles } from '../publish/publish.js';
import { renderBenchPage } from '../publish/report/bench-page.js';
import { silentReporter } from '../runtime/reporter.js';
import { compareFormats } from './compare.js';
import { hardware } from './hardware.js';
import { type Timing, TIMINGS_COLUMNS, TIMINGS_NAME } from '../publish/report/bench-timings.js';

export interface BenchOptions extends Pick<
  RunOptions,
  'lake' | 'out' | 'mongo' | 'spark' | 'zones' | 'reporter'
> {
  /** Timed runs after the warm-up. */
  runs: number;
}

export interface BenchSummary {
  timings: Timing[];
  /** The paths of the CSV and the page in the output folder. */
  csv: string;
  page: string;
  generated: boolean;
}

/** Compares the formats and publishes the timings. It is a reader until then, so it holds up no ingest. */
export async function runBench(options: BenchOptions): Promise<BenchSummary> {
  const { lake = DEFAULT_LAKE, out = DEFAULT_OUT, zones, spark, runs, reporter = silentReporter } = options;
  const storage = await openStorage(lake, reporter);
  const compare = (engines: Sessions[]) =>
    readLake(storage, async (snapshot) => ({
      timings: await compareFormats(
        engines.map((sessions) => sessions.open(snapshot)),
        runs,
        reporter,
      ),
      generated: snapshot.manifest.generated,
    }));
  // Spark goes first, so that a wrong address shows at once.
  const { timings, generated } = await withSessions({ zones }, (embedded) =>
    spark === undefined
      ? compare([embedded])
      : withSessions({ zones, spark }, (cluster) => compare([cluster, embedded])),
  );
  const page = await renderBenchPage({
    timings,
    zones,
    generated,
    hardware: hardware(),
    createdAt: new Date(),
  });
  const result = { name: TIMINGS_NAME, columns: TIMINGS_COLUMNS, rows: timings };
  const published = await withWriter(options, (writer) => publishFiles(writer, out, [result]));
  const pagePath = await writeOutput(out, 'bench.html', page);
  if (options.mongo !== undefined)
    await publishCollections(options.mongo, published, { generated, force: true });
  return { timings, csv: published[0]!.path, page: pagePath, generated };
}
