import { number, type Options, toggle } from '../base/options.js';
import { counted, listed } from '../base/words.js';
import { ENGINE_OPTIONS } from '../engine/session/options.js';
import { GENERATED_NOTICE, usedLake } from '../lake/open.js';
import { defineCommand, type OptionsOf } from './command.js';
import { ignoredByIngest, INGEST_OPTIONS, inputsOf } from './ingest.js';
import { describeIngest } from './ingest/describe.js';
import { NO_INGEST } from './run/options.js';
import type { RunSummary } from './run/pipeline.js';

/** A timer cannot wait for much longer. */
const MOST_SECONDS = 2_000_000;

/** Those that a schedule's runs take too. */
export const RUN_OPTIONS = {
  ...INGEST_OPTIONS,
  ...ENGINE_OPTIONS,
  orSample: toggle('If the default downloads and feeds fail, use a generated sample in a lake of its own.'),
  timeout: {
    ...number(
      'seconds',
      'Stop a run that takes longer. By default there is no limit, and on a schedule it is 3600.',
      `a number of seconds above 0, and up to ${MOST_SECONDS}`,
      (seconds) => seconds > 0 && seconds <= MOST_SECONDS,
    ),
    config: true,
  },
} satisfies Options;

const OPTIONS = {
  ...RUN_OPTIONS,
  ingest: NO_INGEST,
};

/** The jobs and the outputs heed --force and --overwrite too. */
const ONLY_FOR_INGEST = Object.keys(INGEST_OPTIONS).filter(
  (name) => name !== 'force' && name !== 'overwrite',
);

async function run(options: OptionsOf<typeof OPTIONS>): Promise<RunSummary> {
  if (options.timeout !== undefined)
    return (await import('./run/time-limit.js')).runWithin(options.timeout, options);
  if (options.orSample) return (await import('./run/first-run.js')).runOrSample(options);
  return (await import('./run/pipeline.js')).runPipeline(options);
}

const FRESHNESS = { computed: '', updated: ', only what changed', unchanged: ', skipped as unchanged' };

function describeRun({
  ingest,
  results,
  report,
  collections,
  generated,
  version,
  late = [],
}: RunSummary): string[] {
  const width = Math.max(...results.map(({ name }) => name.length));
  return [
    ...(ingest ? describeIngest(ingest) : []),
    // What the feeds have said above should stay in view.
    ...(ingest?.feeds
      ? [`${counted(results.length, 'result')} of version ${version}, as CSV beside the report.`]
      : [
          `Results of version ${version}, as CSV beside the report:`,
          ...results.map(
            ({ name, rows, freshness }) =>
              `  ${name.padEnd(width)}  ${counted(rows, 'row')}${FRESHNESS[freshness]}`,
          ),
        ]),
    ...(collections === null
      ? []
      : [
          `MongoDB: ${counted(collections, 'collection')} written, ${results.length - collections} unchanged.`,
        ]),
    ...(generated ? [GENERATED_NOTICE] : []),
    ...late.slice(0, 1).map(({ message }) => `Warning: ${message}`),
    ...(late.length > 1 ? [`  Also late: ${listed(late.slice(1).map(({ zone }) => zone))}.`] : []),
    `Done in ${(performance.now() / 1000).toFixed(1)} s. Report: ${report}`,
  ];
}

export default defineCommand({
  name: 'run',
  about: 'Ingests, runs every job, and publishes the results and the report.',
  examples: [
    'run DE',
    'run AT:2021.. GB US-CAL-CISO',
    'run ~/Downloads',
    'run --no-ingest --api rdd --format avro',
  ],
  options: OPTIONS,
  printsRows: true,
  ignores: (options) =>
    options.ingest === false
      ? { names: ONLY_FOR_INGEST, when: 'without an ingest' }
      : ignoredByIngest(options),
  reads: (options) => [...(options.ingest === false ? [] : inputsOf(options)), ...(options.jobs ?? [])],
  heeds: ['out', 'mongo', 'mirror'],
  call: run,
  async show(options, screen) {
    const summary = await run(options);
    if (screen.output === 'table') return screen.lines(...describeRun(summary));
    screen.notice(describeRun(summary).join('\n'));
    const columns = { name: 'string', rows: 'int', freshness: 'string', path: 'string' } as const;
    await screen.rows({ columns, rows: summary.results, used: usedLake(options, summary.version) });
  },
});
