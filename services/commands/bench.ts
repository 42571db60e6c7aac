import { basename, resolve } from 'node:path';
import { whole } from '../base/options.js';
import { PERIOD_OPTIONS, periodOf } from '../base/period-options.js';
import { counted } from '../base/words.js';
import { ENGINE_OPTIONS } from '../engine/session/options.js';
import { FILE_OPTIONS } from '../ingest/file-options.js';
import { defineCommand, type OptionsOf } from './command.js';
import { MissingDataset, zonesInScope } from '../lake/scope.js';
import { GENERATED_NOTICE, storageOf, withWriter } from '../lake/open.js';
import { currentSnapshot } from '../lake/reader.js';
import { readLake } from '../lake/reading.js';
import { Claim, type Outputs } from '../publish/claim.js';
import { DEFAULT_OUT } from '../publish/out-folder.js';
import { ownerOf } from '../publish/owner.js';
import { checkCollections, publishCollections, publishInLake, resultFile } from '../publish/publish.js';
import { takeTurn } from '../publish/turns.js';
import { renderFormatsPage } from '../report/formats-page.js';
import { type Phase, type Timing, TIMINGS_COLUMNS, TIMINGS_NAME } from '../report/timings.js';
import { silentReporter } from '../base/reporter.js';
import { threadCount } from '../base/threads.js';
import { compareFormats } from './bench/compare.js';
import { hardware } from './bench/hardware.js';
import { recordOfCall } from './provenance.js';
import { zonesOf } from '../lake/manifest.js';
import type { Used } from '../lake/used.js';
import { resolveZones } from '../lake/zone-names.js';
import { sideText, workingFolderFrom } from '../publish/side-file.js';

const DEFAULT_RUNS = 5;

const OPTIONS = {
  zones: ENGINE_OPTIONS.zones,
  spark: ENGINE_OPTIONS.spark,
  ...PERIOD_OPTIONS,
  runs: whole('count', 1, 1000, `Timed runs after the warm-up. ${DEFAULT_RUNS} by default.`),
  overwrite: FILE_OPTIONS.overwrite,
};

export interface ComparisonSummary {
  timings: Timing[];
  /** The paths of the CSV and the page in the output folder. */
  csv: string;
  page: string;
  generated: boolean;
}

const TIMINGS = { name: TIMINGS_NAME, columns: TIMINGS_COLUMNS };
const OUTPUTS: Outputs = { page: 'bench.html', results: [TIMINGS] };

const CALLED = { name: 'bench', options: OPTIONS, heeds: ['out'] } as const;

/** Compares the formats and publishes the timings. It is a reader until then, so it holds up no ingest. */
async function compare(
  options: OptionsOf<typeof OPTIONS>,
): Promise<{ summary: ComparisonSummary; used: Used }> {
  const {
    out = DEFAULT_OUT,
    zones,
    from,
    to,
    spark,
    mongo,
    overwrite,
    runs = DEFAULT_RUNS,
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
  const { timings, manifest, measured } = await readLake(storage, async (snapshot) => ({
    timings: await compareFormats(snapshot, engines, runs, reporter),
    manifest: snapshot.manifest,
    measured: zonesInScope(snapshot, {
      zones: resolveZones(zonesOf(snapshot.manifest), zones),
      period: periodOf(options),
    }),
  }));
  const { generated } = manifest;
  const used = { lakes: [{ manifest, zones: measured }] };
  const provenance = await recordOfCall({ command: CALLED, options }, used);
  const page = renderFormatsPage({
    timings,
    zones,
    period: (from ?? to) === undefined ? undefined : `${from ?? 'the start'} to ${to ?? 'the end'}`,
    generated,
    hardware: hardware(),
    provenance,
    createdAt: new Date(),
  });
  const result = resultFile(out, { ...TIMINGS, rows: timings });
  const files = [{ name: basename(result.path), sha256: result.sha256 }];
  const side = sideText(provenance, { folder: workingFolderFrom(out), files });
  const turn = await withWriter(options, async (writer) => {
    await (await Claim.of(writer.snapshot, OUTPUTS, options)).write(writer.lock, [result], page, side);
    await publishInLake(writer, [result]);
    return (await takeTurn(writer))!;
  });
  if (mongo !== undefined)
    await publishCollections(mongo, [result], { storage, turn, lake, overwrite, force: true });
  return { summary: { timings, csv: result.path, page: resolve(out, OUTPUTS.page), generated }, used };
}

export const runComparison = async (options: OptionsOf<typeof OPTIONS>): Promise<ComparisonSummary> =>
  (await compare(options)).summary;

// All the columns would not fit a terminal.
// prettier-ignore
const BRIEF_COLUMNS = {
  engine: 'string', query: 'string', api: 'string', format: 'string',
  size_mb: 'double', load_ms: 'double', execution_ms: 'double', total_ms: 'double', spread_ms: 'double',
} as const;

const PHASES: Phase[] = ['load', 'execution', 'total'];

const brief = (timing: Timing) => ({
  ...timing,
  ...Object.fromEntries(PHASES.map((phase) => [`${phase}_ms`, timing[`${phase}_median_ms`]])),
  size_mb: timing.size_bytes / 1e6,
  spread_ms: timing.total_max_ms - timing.total_min_ms,
});

export default defineCommand({
  ...CALLED,
  about: 'Compares CSV, Avro and Parquet by RDD and DataFrame, on Query 1 and 2.',
  examples: ['bench --zone IT --zone SE --runs 10'],
  printsRows: true,
  call: runComparison,
  async show(options, screen) {
    const { summary, used } = await compare(options);
    const { timings, csv, page, generated } = summary;
    const notes = [
      `Medians of ${counted(options.runs ?? DEFAULT_RUNS, 'run')} on ${counted(timings[0]!.rows, 'row')}. All gave the same results.`,
      'Load reads the files into memory, execution is the query on that, and spread is the slowest total minus the fastest.',
      'Totals that differ by less than their spreads are within the noise.',
      ...(generated ? [GENERATED_NOTICE] : []),
      `Timings: ${csv}`,
      `Charts: ${page}`,
    ];
    if (screen.output === 'table') {
      await screen.rows({ columns: BRIEF_COLUMNS, rows: timings.map(brief), used });
      return screen.lines('', ...notes);
    }
    await screen.rows({ columns: TIMINGS_COLUMNS, rows: timings, used });
    screen.notice(notes.slice(2).join('\n'));
  },
});
