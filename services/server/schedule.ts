import { wrongCall } from '../base/errors.js';
import { group, number, type Options, text, toggle } from '../base/options.js';
import { defineCommand, type Log, type OptionsOf } from '../commands/command.js';
import { ignoredByIngest } from '../commands/ingest.js';
import { RUN_OPTIONS } from '../commands/run.js';
import { DEFAULT_OUT } from '../publish/out-folder.js';

const TIMES = {
  cron: text('expression', 'When to run: five fields, or six with seconds first.'),
  tz: text('zone', "The schedule's time zone. UTC by default."),
};

export const SCHEDULE_OPTIONS = {
  ...RUN_OPTIONS,
  ...TIMES,
  tableTz: RUN_OPTIONS.tz,
  schedule: { ...group(TIMES, 'The schedule, where no flag gives it.'), only: 'config', config: true },
  keepDays: number(
    'days',
    'Forget, for good, the versions that were replaced longer ago. By default all are kept.',
    'a number of days, such as 90',
    (days) => days >= 0 && days < 100_000,
  ),
} satisfies Options;

export async function runSchedule(
  options: OptionsOf<typeof SCHEDULE_OPTIONS> & { needsLive?: boolean },
  cron: string,
  stop: AbortSignal,
  log: Log,
): Promise<void> {
  const { tz = options.schedule?.tz, tableTz } = options;
  const { schedule } = await import('./scheduler/scheduler.js');
  await schedule({ ...options, tz: tableTz }, { cron, tz }, log, stop);
}

export default defineCommand({
  name: 'schedule',
  about: 'Runs the pipeline now and on a cron schedule, logging lines of JSON.',
  examples: ['schedule DE GB --cron "15 * * * *"', 'schedule downloads --cron "15 6 * * *" --tz Europe/Rome'],
  options: {
    ...SCHEDULE_OPTIONS,
    health: toggle(
      'Only check the scheduler of this --out. The exit code is 0 if it is healthy, and 1 if not.',
    ),
  },
  ignores: (options) =>
    options.health
      ? { names: Object.keys(SCHEDULE_OPTIONS), when: 'with --health' }
      : ignoredByIngest(options),
  async show(options, screen) {
    if (options.health) {
      await (await import('./scheduler/health.js')).checkHealth(options.out ?? DEFAULT_OUT);
      return screen.lines('healthy');
    }
    const { cron = options.schedule?.cron } = options;
    if (cron === undefined)
      throw wrongCall('there is no schedule', 'give --cron, or "schedule": { "cron": … } in the config');
    await screen.untilStopped((stop, log) => runSchedule(options, cron, stop, log));
  },
});
