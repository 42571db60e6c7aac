import type { Command } from 'commander';
import { DEFAULT_OUT } from '../publish/out-folder.js';
import type { Log } from '../scheduler/scheduler.js';
import { addCommand, INGEST_FLAGS, QUERY_FLAGS } from './flags.js';
import { printLines } from './print.js';
import { type Flags, settingsOf } from './settings.js';

const log: Log = (level, event, fields) => {
  process.stdout.write(`${JSON.stringify({ time: new Date(), level, event, ...fields })}\n`);
};

export function addSchedule(program: Command): void {
  addCommand(
    program,
    'schedule [source...]',
    'run the pipeline now and on a cron schedule, logging JSON lines',
    ['lake', 'out', 'mongo', ...QUERY_FLAGS, ...INGEST_FLAGS, 'inbox', 'orSample'],
    [
      'schedule energy-charts:DE neso:GB --cron "15 * * * *"',
      'schedule downloads --cron "15 6 * * *" --tz Europe/Rome',
    ],
  )
    .option('--cron <expression>', 'five fields, or six with seconds first')
    .option('--tz <zone>', "the schedule's time zone (default: UTC)")
    .option('--health', 'only check the scheduler of this --out: exit 0 if it is healthy, and 1 if not')
    .action(
      async (
        sources: string[],
        flags: Flags & { cron?: string; tz?: string; health?: boolean },
        command: Command,
      ) => {
        const settings = await settingsOf(flags, sources);
        if (flags.health) {
          await (await import('../scheduler/health.js')).checkHealth(settings.out ?? DEFAULT_OUT);
          return printLines('healthy');
        }
        const { cron = settings.schedule?.cron, tz = settings.schedule?.tz } = settings;
        if (cron === undefined)
          command.error('error: give --cron, or "schedule": { "cron": … } in the config');
        const stop = new AbortController();
        for (const signal of ['SIGTERM', 'SIGINT']) process.on(signal, () => stop.abort());
        // The request crosses to another process as JSON, which leaves the reporter's functions behind.
        await (await import('../scheduler/scheduler.js')).schedule(settings, { cron, tz }, log, stop.signal);
        // It may have given up on something that is still waiting.
        process.exit(0);
      },
    );
}
