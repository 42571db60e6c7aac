import { once } from 'node:events';
import type { Command } from 'commander';
import type { ServeOptions } from '../server/serve.js';
import { repeated, wholeNumber } from './flags.js';
import { addScheduling, log, runSchedule, type ScheduleFlags, untilStopped } from './schedule.js';
import { settingsOf } from './settings.js';

type ServeFlags = ScheduleFlags & Pick<ServeOptions, 'port' | 'host' | 'public' | 'allowHost' | 'cors'>;

export function addServe(program: Command): void {
  addScheduling(
    program,
    'serve [source...]',
    'serve the report, current figures and forecasts over HTTP. With --cron, run the schedule too',
    ['serve', 'serve AT --cron "10 * * * *"'],
  )
    .option('--port <port>', 'the port to listen on (default: 8420)', wholeNumber(0, 65_535))
    .option(
      '--host <address>',
      'the address (default: 127.0.0.1); any other needs GRIDLAKE_TOKEN or --public',
    )
    .option('--public', 'let anyone who reaches --host read the lake')
    .option(
      '--allow-host <name>',
      "answer to this host name too, such as a proxy's; can be repeated",
      repeated,
    )
    .option('--cors <origin>', 'let pages of this origin read the answers; can be repeated', repeated)
    .action(async (sources: string[], flags: ServeFlags, command: Command) => {
      const { cron } = flags;
      if (cron === undefined && (sources.length > 0 || flags.inbox))
        command.error(
          'error: without --cron, serve only reads the lake. Add --cron "10 * * * *" to take in sources',
        );
      if (flags.orSample)
        command.error('error: serve takes no --or-sample, since tools would act on its fictional figures');
      const settings = await settingsOf(flags, sources);
      const token = process.env.GRIDLAKE_TOKEN;
      // The schedule's runs, and so the users' jobs, have no use for it.
      delete process.env.GRIDLAKE_TOKEN;
      const reporter = { notice: (message: string) => log('warn', 'notice', { message }), progress() {} };
      await untilStopped(async (stop) => {
        const server = await (
          await import('../server/serve.js')
        ).startServer({ ...settings, token, reporter });
        log('info', 'serving', { url: server.url });
        try {
          if (cron !== undefined) await runSchedule({ ...settings, needsLive: true }, cron, stop);
          else if (!stop.aborted) await once(stop, 'abort');
        } finally {
          await server.close();
        }
      });
    });
}
