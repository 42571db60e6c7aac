import type { Command } from 'commander';
import { reportNotes } from '../commands/notes.js';
import { addCommand, QUERY_FLAGS } from './flags.js';
import { isTable, printLines, printRows } from './print.js';
import { type Flags, settingsOf } from './settings.js';
import { terminal } from './terminal.js';

export function addQuery(program: Command): void {
  addCommand(
    program,
    'query [name]',
    "compute a result afresh and print it: query1, query2, a result's name or a job file. Alone, list them",
    ['lake', ...QUERY_FLAGS, 'from', 'to', 'asOf', 'output'],
    [
      'query query1 --zone IT --zone SE',
      'query query2_monthly --zone italy --from 2023-06 --to 2024',
      'query plants_by_country --output parquet --out-file plants.parquet',
      'query ./my-job.ts',
    ],
  )
    .option('--explain', "print the SQL, or the RDD's stages, instead of the result")
    .action(async (name: string | undefined, flags: Flags & { explain?: boolean }, command: Command) => {
      if (flags.explain && flags.outFile) command.error('error: --explain prints no rows for --out-file');
      const settings = await settingsOf(flags, undefined, name === undefined ? [] : [name]);
      if (name === undefined) return (await import('./result-list.js')).printResultList(settings);
      const { explainResults, queryResults } = await import('../commands/query/results.js');
      // Query 2 is two tables, and a CSV or a JSON array holds one.
      const both = name === 'query2' && (settings.explain || isTable(settings.output));
      const names = both ? ['query2_monthly', 'query2_rankings'] : [name];
      if (settings.explain) return printLines((await explainResults(names, settings)).join('\n').trimEnd());

      const results = await queryResults(names, settings);
      for (const [index, result] of results.entries()) {
        if (both) printLines(`${index > 0 ? '\n' : ''}${result.name}`);
        await printRows(result, settings.output);
      }
      // On standard error even under a table, which scripts may read as all of the output.
      reportNotes(results[0]!, settings);
      if (name === 'query2' && !both)
        terminal.notice('These are the rankings. The monthly means are query2_monthly.');
    });
}
