import type { QueryOptions } from '../engine/session/open.js';
import { storageOf, withWriter } from '../lake/open.js';
import { readLake } from '../lake/reading.js';
import { DEFAULT_OUT, writeOutput } from '../publish/out-folder.js';
import { publishCollections, publishFiles } from '../publish/publish.js';
import { takeTurn } from '../publish/turns.js';
import { renderFormatsPage } from '../report/formats-page.js';
import { type Timing, TIMINGS_COLUMNS, TIMINGS_NAME } from '../report/timings.js';
import { silentReporter } from '../runtime/reporter.js';
import { threadCount } from '../runtime/threads.js';
import { compareFormats } from './compare.js';
import { hardware } from './hardware.js';

export interface ComparisonOptions extends Pick<
  QueryOptions,
  'lake' | 'spark' | 'zones' | 'from' | 'to' | 'reporter'
> {
  out?: string;
  mongo?: string;
  /** Timed runs after the warm-up. */
  runs: number;
}

export interface ComparisonSummary {
  timings: Timing[];
  /** The paths of the CSV and the page in the output folder. */
  csv: string;
  page: string;
  generated: boolean;
}

/** Compares the formats and publishes the timings. It is a reader until then, so it holds up no ingest. */
export async function runComparison(options: ComparisonOptions): Promise<ComparisonSummary> {
  const { out = DEFAULT_OUT, zones, from, to, spark, runs, reporter = silentReporter } = options;
  // What DuckDB needs to scan CSV. Loaded rows beyond it go to the temporary folder, as an RDD's do.
  const memoryLimit = `${128 * Math.max(2, threadCount())}MB`;
  const storage = await storageOf(options);
  // Spark goes first, so that a wrong address shows at once.
  const engines = [...(spark === undefined ? [] : [{ spark }]), { memoryLimit }].map((engine) => ({
    ...engine,
    zones,
    from,
    to,
  }));
  const { timings, generated } = await readLake(storage, async (snapshot) => ({
    timings: await compareFormats(snapshot, engines, runs, reporter),
    generated: snapshot.manifest.generated,
  }));
  const page = renderFormatsPage({
    timings,
    zones,
    period: (from ?? to) === undefined ? undefined : `${from ?? 'the start'} to ${to ?? 'the end'}`,
    generated,
    hardware: hardware(),
    createdAt: new Date(),
  });
  const result = { name: TIMINGS_NAME, columns: TIMINGS_COLUMNS, rows: timings };
  const { turn, published } = await withWriter(options, async (writer) => ({
    turn: (await takeTurn(writer))!,
    published: await publishFiles(writer, out, [result]),
  }));
  const pagePath = await writeOutput(out, 'bench.html', page);
  if (options.mongo !== undefined)
    await publishCollections(options.mongo, published, { storage, turn, generated, force: true });
  return { timings, csv: published[0]!.path, page: pagePath, generated };
}
