import { argument, type Options, text, toggle } from '../base/options.js';
import { PERIOD_OPTIONS } from '../base/period-options.js';
import { ENGINE_OPTIONS } from '../engine/session/options.js';
import { VERSION_OPTIONS } from '../lake/open.js';
import { defineCommand, reportedRows } from './command.js';
import { reportNotes } from './notes.js';
import { explainResults, isJobFile, queryResults } from './query/results.js';

const OPTIONS = {
  name: {
    ...argument(
      '[name]',
      text('name', "A result's name, query1, query2 (the rankings) or a job file's path."),
    ),
    required: false,
  },
  ...ENGINE_OPTIONS,
  ...PERIOD_OPTIONS,
  ...VERSION_OPTIONS,
  explain: { ...toggle("Print the SQL, or the RDD's stages, instead of the result."), only: 'command line' },
} satisfies Options;

export default defineCommand({
  name: 'query',
  about: 'Computes a result afresh. With no name, the command lists the results.',
  examples: [
    'query query1 --zone IT --zone SE',
    'query query2_monthly --zone italy --from 2023-06 --to 2024',
    'query plants_by_country --output parquet --out-file plants.parquet',
    'query ./my-job.ts',
  ],
  options: OPTIONS,
  printsRows: true,
  ignores: ({ name, explain = false }) =>
    name === undefined
      ? { names: Object.keys(OPTIONS), when: "without a result's name" }
      : explain && { names: ['output', 'outFile'], when: 'with --explain, which prints no rows' },
  reads: ({ name, jobs = [] }) => [...(name !== undefined && isJobFile(name) ? [name] : []), ...jobs],
  call: async (options) => reportedRows((await queryResults([options.name!], options))[0]!, options),
  async show(options, screen) {
    const { name, explain, jobs } = options;
    if (name === undefined) return (await import('./query/list.js')).showResultList(jobs, screen);
    // Query 2 is two tables, and a CSV or a JSON array holds one.
    const both = name === 'query2' && (explain || screen.output === 'table');
    const names = both ? ['query2_monthly', 'query2_rankings'] : [name];
    if (explain) return screen.lines((await explainResults(names, options)).join('\n').trimEnd());

    const results = await queryResults(names, options);
    for (const [index, result] of results.entries()) {
      if (both) screen.lines(`${index > 0 ? '\n' : ''}${result.name}`);
      await screen.rows(result);
    }
    // On standard error even under a table, which scripts may read as all of the output.
    reportNotes(results[0]!, options);
    if (name === 'query2' && !both)
      screen.notice('These are the rankings. The monthly means are query2_monthly.');
  },
});
