import type { Command } from 'commander';
import { GENERATED_NOTICE } from '../lake/open.js';
import type { RunSummary } from '../commands/run/pipeline.js';
import { counted, listed } from '../base/words.js';
import { addCommand, INGEST_FLAGS, QUERY_FLAGS } from './flags.js';
import { describeIngest } from './ingest.js';
import { isTable, printLines, printRows } from './print.js';
import { type Flags, type Settings, settingsOf } from './settings.js';
import { terminal } from './terminal.js';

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

async function runAsSet(settings: Settings): Promise<RunSummary> {
  if (settings.timeout !== undefined)
    return (await import('../commands/run/time-limit.js')).runWithin(settings.timeout, settings);
  if (settings.orSample) return (await import('../commands/run/first-run.js')).runOrSample(settings);
  return (await import('../commands/run/pipeline.js')).runPipeline(settings);
}

export function addRun(program: Command): void {
  addCommand(
    program,
    'run [source...]',
    'ingest, run every job, and write the results and the report',
    [
      'lake',
      'out',
      'mongo',
      ...QUERY_FLAGS,
      ...INGEST_FLAGS,
      'tz',
      'inbox',
      'feeds',
      'orSample',
      'timeout',
      'output',
    ],
    ['run DE', 'run AT:2021.. GB US-CAL-CISO', 'run ~/Downloads', 'run --no-ingest --api rdd --format avro'],
  )
    .option('--no-ingest', 'use what the lake already holds')
    .action(async (sources: string[], flags: Flags, command: Command) => {
      if (flags.ingest === false && sources.length > 0) command.error('error: --no-ingest takes no sources');
      if (flags.ingest === false && flags.inbox) command.error('error: --no-ingest takes no --inbox');
      const settings = await settingsOf(flags, sources);
      const summary = await runAsSet(settings);
      if (isTable(settings.output)) return printLines(...describeRun(summary));
      terminal.notice(describeRun(summary).join('\n'));
      const columns = { name: 'string', rows: 'int', freshness: 'string', path: 'string' } as const;
      await printRows({ columns, rows: summary.results }, settings.output);
    });
}
