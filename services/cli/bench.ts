import type { Command } from 'commander';
import { GENERATED_NOTICE } from '../lake/open.js';
import { type Phase, type Timing, TIMINGS_COLUMNS } from '../report/timings.js';
import { counted } from '../base/words.js';
import { addCommand, wholeNumber } from './flags.js';
import { isTable, printLines, printRows } from './print.js';
import { type Flags, settingsOf } from './settings.js';
import { terminal } from './terminal.js';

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

export function addBench(program: Command): void {
  addCommand(
    program,
    'bench',
    'compare CSV, Avro and Parquet by RDD and DataFrame, on Query 1 and 2',
    ['lake', 'out', 'mongo', 'spark', 'zone', 'from', 'to', 'overwrite', 'output'],
    ['bench --zone IT --zone SE --runs 10'],
  )
    .option('--runs <count>', 'timed runs after the warm-up', wholeNumber(1, 1000), 5)
    .action(async (flags: Flags & { runs: number }) => {
      const settings = await settingsOf(flags);
      const { timings, csv, page, generated } = await (
        await import('../commands/bench.js')
      ).runComparison(settings);
      const notes = [
        `Medians of ${counted(settings.runs, 'run')} on ${counted(timings[0]!.rows, 'row')}. All gave the same results.`,
        'Load reads the files into memory, execution is the query on that, and spread is the slowest total minus the fastest.',
        'Totals that differ by less than their spreads are within the noise.',
        ...(generated ? [GENERATED_NOTICE] : []),
        `Timings: ${csv}`,
        `Charts: ${page}`,
      ];
      if (isTable(settings.output)) {
        await printRows({ columns: BRIEF_COLUMNS, rows: timings.map(brief) });
        return printLines('', ...notes);
      }
      await printRows({ columns: TIMINGS_COLUMNS, rows: timings }, settings.output);
      terminal.notice(notes.slice(2).join('\n'));
    });
}
