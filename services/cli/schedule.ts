import { type Command, InvalidArgumentError } from 'commander';
import { DEFAULT_OUT } from '../publish/out-folder.js';
import { GridlakeError } from '../base/errors.js';
import { withPlaces } from '../base/suggestions.js';
import type { Log } from '../server/scheduler/scheduler.js';
import { reportFailure } from './failure.js';
import { addCommand, INGEST_FLAGS, QUERY_FLAGS } from './flags.js';
import { printLines } from './print.js';
import { type Flags, type Settings, settingsOf } from './settings.js';
import { terminal } from './terminal.js';

export const log: Log = (level, event, fields) => {
  const line = JSON.stringify({ time: new Date(), level, event, ...fields }, (_, value: unknown) =>
    typeof value === 'string' ? withPlaces(value, terminal.places) : value,
  );
  process.stdout.write(`${line}\n`);
};

/** Other commands end well when their reader leaves. A scheduler must fail, so that its supervisor starts it again. */
function stopWithoutLog(stop: AbortController): AbortSignal {
  const failure = new AbortController();
  // Standard error is often the same pipe.
  process.stderr.on('error', () => {});
  process.stdout.removeAllListeners('error').on('error', ({ message }: Error) => {
    const fix = 'keep the reader of its standard output running, or send that to a file';
    failure.abort(
      new GridlakeError(`the scheduler stopped, since its log cannot be written: ${message}`, { fix }),
    );
    stop.abort();
  });
  return failure.signal;
}

function days(text: string): number {
  if (/^\d{1,5}(\.\d+)?$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a number of days, such as 90.');
}

export type ScheduleFlags = Flags & { cron?: string; tableTz?: string };

/** A command that can run the pipeline on a schedule. */
export function addScheduling(program: Command, usage: string, about: string, examples: string[]): Command {
  return addCommand(
    program,
    usage,
    about,
    [
      'lake',
      'out',
      'mongo',
      ...QUERY_FLAGS,
      ...INGEST_FLAGS,
      'tableTz',
      'inbox',
      'feeds',
      'orSample',
      'timeout',
    ],
    examples,
  )
    .option('--cron <expression>', 'five fields, or six with seconds first')
    .option('--tz <zone>', "the schedule's time zone (default: UTC)")
    .option(
      '--keep-days <days>',
      'forget, for good, the versions that were replaced longer ago (default: keep all)',
      days,
    );
}

/** Does `work` until a signal or the loss of the log stops it, and then ends the process. */
export async function untilStopped(work: (stop: AbortSignal) => Promise<void>): Promise<never> {
  const stop = new AbortController();
  for (const signal of ['SIGTERM', 'SIGINT']) process.on(signal, () => stop.abort());
  const logFailure = stopWithoutLog(stop);
  await work(stop.signal);
  // It may have given up on something that is still waiting.
  process.exit(logFailure.aborted ? reportFailure(logFailure.reason) : 0);
}

export async function runSchedule(
  settings: Settings & Pick<ScheduleFlags, 'tableTz'>,
  cron: string,
  stop: AbortSignal,
): Promise<void> {
  const { tz = settings.schedule?.tz, tableTz } = settings;
  const { schedule } = await import('../server/scheduler/scheduler.js');
  await schedule({ ...settings, tz: tableTz }, { cron, tz }, log, stop);
}

export function addSchedule(program: Command): void {
  addScheduling(
    program,
    'schedule [source...]',
    'run the pipeline now and on a cron schedule, logging JSON lines',
    ['schedule DE GB --cron "15 * * * *"', 'schedule downloads --cron "15 6 * * *" --tz Europe/Rome'],
  )
    .option('--health', 'only check the scheduler of this --out: exit 0 if it is healthy, and 1 if not')
    .action(async (sources: string[], flags: ScheduleFlags & { health?: boolean }, command: Command) => {
      const settings = await settingsOf(flags, sources);
      if (flags.health) {
        await (await import('../server/scheduler/health.js')).checkHealth(settings.out ?? DEFAULT_OUT);
        return printLines('healthy');
      }
      const { cron = settings.schedule?.cron } = settings;
      if (cron === undefined) command.error('error: give --cron, or "schedule": { "cron": … } in the config');
      await untilStopped((stop) => runSchedule(settings, cron, stop));
    });
}
