import { Console } from 'node:console';
import { Command, CommanderError } from 'commander';
import { isAddress, withoutSecrets } from '../base/address.js';
import { codeOf } from '../base/errors.js';
import { PLACES, settingWord } from '../base/suggestions.js';
import { exit, exitWhenWritten } from '../base/exit.js';
import { version } from '../base/version.js';
import { reportFailure } from './failure.js';
import { terminal } from './terminal.js';

/** Only the command that is called is loaded: each file costs a millisecond of every query. */
const COMMANDS = new Map([
  ['run', async () => (await import('./run.js')).addRun],
  ['ingest', async () => (await import('./ingest.js')).addIngest],
  ['query', async () => (await import('./query.js')).addQuery],
  ['footprint', async () => (await import('./footprint.js')).addFootprint],
  ['cleanest', async () => (await import('./cleanest.js')).addCleanest],
  ['forecast', async () => (await import('./forecast.js')).addForecast],
  ['when', async () => (await import('./when.js')).addWhen],
  ['sql', async () => (await import('./sql.js')).addSql],
  ['status', async () => (await import('./status.js')).addStatus],
  ['history', async () => (await import('./versions.js')).addHistory],
  ['diff', async () => (await import('./versions.js')).addDiff],
  ['restore', async () => (await import('./versions.js')).addRestore],
  ['drop', async () => (await import('./forget.js')).addDrop],
  ['prune', async () => (await import('./forget.js')).addPrune],
  ['sample', async () => (await import('./sample.js')).addSample],
  ['bench', async () => (await import('./bench.js')).addBench],
  ['schedule', async () => (await import('./schedule.js')).addSchedule],
  ['serve', async () => (await import('./serve.js')).addServe],
]);

/** Commander quotes an argument that it does not know, such as a mistyped `--mongo=URI`. */
const hideAddresses = (message: string, args: readonly string[]): string =>
  args
    .map((arg) => arg.replace(/^-[\w-]+=/, ''))
    .reduce((text, arg) => (isAddress(arg) ? text.replaceAll(arg, withoutSecrets(arg)) : text), message);

/** What the config file says comes with --config, or by itself. */
function rememberPlaces(command: Command): void {
  for (const name of PLACES) {
    const value = command.getOptionValue(name) as string | undefined;
    const variable =
      command.getOptionValueSource(name) === 'env' ? `GRIDLAKE_${name.toUpperCase()}` : undefined;
    if (value) terminal.places[name] = settingWord(value, variable);
  }
}

export async function runProgram(args: string[]): Promise<void> {
  // A reader such as `head` may close the pipe early, which is no failure.
  process.stdout.on('error', (error) => exit(codeOf(error) === 'EPIPE' ? 0 : reportFailure(error)));

  // Such as an action that a job did not await, or an error in its timer.
  for (const event of ['unhandledRejection', 'uncaughtException'])
    process.on(event, (error: unknown) => exit(reportFailure(error)));

  // What a user's job prints must not mix with the results.
  globalThis.console = new Console(process.stderr);

  const program = new Command('gridlake')
    .description('Turns hourly grid carbon data and the WRI power plant database into results and a report.')
    .version(version())
    .showHelpAfterError('Add --help to see how it is called.')
    .addHelpText('after', '\nExample:\n  gridlake run ~/Downloads')
    .configureOutput({ outputError: (message, write) => write(hideAddresses(message, args)) })
    .hook('preAction', (_, command) => rememberPlaces(command))
    .exitOverride();
  const called = COMMANDS.get(args[0] ?? '');
  for (const load of called ? [called] : COMMANDS.values()) (await load())(program);

  try {
    await program.parseAsync(args, { from: 'user' });
  } catch (error) {
    process.exitCode =
      error instanceof CommanderError ? (error.exitCode === 0 ? 0 : 2) : reportFailure(error);
  }
  exitWhenWritten();
}
