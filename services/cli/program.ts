import { Console } from 'node:console';
import { Command, CommanderError } from 'commander';
import { codeOf } from '../runtime/errors.js';
import { version } from '../runtime/version.js';
import { addBench } from './bench.js';
import { addCleanest } from './cleanest.js';
import { reportFailure } from './failure.js';
import { addFootprint } from './footprint.js';
import { addIngest } from './ingest.js';
import { addQuery } from './query.js';
import { addRun } from './run.js';
import { addSample } from './sample.js';
import { addSchedule } from './schedule.js';
import { addSql } from './sql.js';
import { addStatus } from './status.js';

export async function runProgram(args: string[]): Promise<void> {
  // A reader such as `head` may close the pipe early, which is no failure.
  process.stdout.on('error', (error) => process.exit(codeOf(error) === 'EPIPE' ? 0 : reportFailure(error)));

  // Such as an action that a job did not await.
  process.on('unhandledRejection', (error) => process.exit(reportFailure(error)));

  // What a user's job prints must not mix with the results.
  globalThis.console = new Console(process.stderr);

  const program = new Command('gridlake')
    .description('Turns hourly grid carbon data and the WRI power plant database into results and a report.')
    .version(version())
    .showHelpAfterError('Add --help to see how it is called.')
    .addHelpText('after', '\nExample:\n  gridlake run ~/Downloads')
    .exitOverride();
  for (const add of [
    addRun,
    addIngest,
    addQuery,
    addFootprint,
    addCleanest,
    addSql,
    addStatus,
    addSample,
    addBench,
    addSchedule,
  ])
    add(program);

  try {
    await program.parseAsync(args, { from: 'user' });
  } catch (error) {
    process.exitCode =
      error instanceof CommanderError ? (error.exitCode === 0 ? 0 : 2) : reportFailure(error);
  }
}
