import { resolve } from 'node:path';
import type { QueryOptions } from '../engine/session/open.js';
import { MissingDataset } from '../lake/scope.js';
import { storageOf, withWriter } from '../lake/open.js';
import { currentSnapshot } from '../lake/reader.js';
import { readLake } from '../lake/reading.js';
import { Claim, type Outputs } from '../publish/claim.js';
import { DEFAULT_OUT } from '../publish/out-folder.js';
import { ownerOf } from '../publish/owner.js';
import { checkCollections, publishCollections, publishInLake, resultFile } from '../publish/publish.js';
import { takeTurn } from '../publish/turns.js';
import { renderFormatsPage } from '../report/formats-page.js';
import { type Timing, TIMINGS_COLUMNS, TIMINGS_NAME } from '../report/timings.js';
import { silentReporter } from '../base/reporter.js';
import { threadCount } from '../base/threads.js';
import { compareFormats } from './bench/compare.js';
import { hardware } from './bench/hardware.js';

export interface ComparisonOptions extends Pick<
  QueryOptions,
  'lake' | 'spark' | 'zones' | 'from' | 'to' | 'reporter'
> {
  out?: string;
  mongo?: string;
  overwrite?: boolean;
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

const TIMINGS = { name: TIMINGS_NAME, columns: TIMINGS_COLUMNS };
const OUTPUTS: Outputs = { page: 'bench.html', results: [TIMINGS] };

/** Compares the formats and publishes the timings. It is a reader until then, so it holds up no ingest. */
export async function runComparison(options: ComparisonOptions): Promise<ComparisonSummary> {
  const {
    out = DEFAULT_OUT,
    zones,
    from,
    to,
    spark,
    mongo,
    overwrite,
    runs,
    reporter = silentReporter,
  } = options;
  // What DuckDB needs to scan CSV. Loaded rows beyond it go to the temporary folder, as an RDD's do.
  const memoryLimit = `${128 * Math.max(2, threadCount())}MB`;
  const storage = await storageOf(options);
  const current = await currentSnapshot(storage);
  const lake = ownerOf(current);
  if (current.manifest.version === 0) throw new MissingDataset('electricity', current);
  // A refusal should not wait for the measuring.
  await Claim.of(current, OUTPUTS, options);
  if (mongo !== undefined) await checkCollections(mongo, [TIMINGS], { lake, overwrite });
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
  const result = resultFile(out, { ...TIMINGS, rows: timings });
  const turn = await withWriter(options, async (writer) => {
    await (await Claim.of(writer.snapshot, OUTPUTS, options)).write(writer.lock, [result], page);
    await publishInLake(writer, [result]);
    return (await takeTurn(writer))!;
  });
  if (mongo !== undefined)
    await publishCollections(mongo, [result], { storage, turn, lake, overwrite, force: true });
  return { timings, csv: result.path, page: resolve(out, OUTPUTS.page), generated };
}
