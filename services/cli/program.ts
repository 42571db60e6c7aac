import { Console } from 'node:console';
import { Command, CommanderError } from 'commander';
import { isAddress, withoutSecrets } from '../base/address.js';
import { codeOf } from '../base/errors.js';
import { exit, exitWhenWritten } from '../base/exit.js';
import { version } from '../base/version.js';
import { COMMANDS } from './commands.js';
import { reportFailure } from './failure.js';
import { addCommand } from './flags.js';
import { screenFor } from './screen.js';
import { settingsOf } from './settings.js';

/** Commander quotes an argument that it does not know, such as a mistyped `--mongo=URI`. */
const hideAddresses = (message: string, args: readonly string[]): string =>
  args
    .map((arg) => arg.replace(/^-[\w-]+=/, ''))
    .reduce((text, arg) => (isAddress(arg) ? text.replaceAll(arg, withoutSecrets(arg)) : text), message);

/** `presets` count as typed, unless `args` give those options. */
export async function runProgram(args: string[], presets: Record<string, unknown> = {}): Promise<void> {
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
    .exitOverride();
  const called = COMMANDS.get(args[0] ?? '');
  for (const load of called ? [called] : args[0] === '--version' ? [] : COMMANDS.values()) {
    const command = (await load()).default;
    addCommand(program, command, async (typed) => {
      const { options, output } = await settingsOf(command, { ...presets, ...typed });
      await command.show!(options, screenFor(output, { command, options }));
    });
  }

  try {
    await program.parseAsync(args, { from: 'user' });
  } catch (error) {
    process.exitCode =
      error instanceof CommanderError ? (error.exitCode === 0 ? 0 : 2) : reportFailure(error);
  }
  exitWhenWritten();
}
