import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { validate } from 'node-cron';
import { runInChild } from '../../commands/run/child/child-run.js';
import type { RunRequest } from '../../commands/run/child/messages.js';
import { recordLostRun } from '../../commands/run/history.js';
import type { Log } from '../../commands/command.js';
import { DEFAULT_OUT } from '../../publish/out-folder.js';
import { messageOf, wrongCall } from '../../base/errors.js';
import { type Health, HEARTBEAT_MS, writeHealth } from './health.js';
import { startTicks } from './ticks.js';

export interface Schedule {
  cron: string;
  tz?: string;
}

const DEFAULT_TIMEOUT_SECONDS = 3600;
const FIRST_RETRY_MS = 2_000;
const LONGEST_RETRY_MS = 900_000;
/** How long a run may go on after a stop. Killing it is safe, and only wastes its work. */
const GRACE_MS = 8_000;
const RECORDING_MS = 5_000;

function checkSchedule({ cron, tz }: Schedule): void {
  if (!validate(cron)) {
    throw wrongCall(
      `"${cron}" is not a cron expression`,
      'give five fields, or six with seconds first: "15 * * * *" is hourly',
    );
  }
  try {
    new Intl.DateTimeFormat('en', { timeZone: tz });
  } catch {
    throw wrongCall(`"${tz}" is not a time zone`, 'give a name such as Europe/Rome or UTC');
  }
}

/** Runs the pipeline now and on the schedule, one run at a time, until `stop` fires. */
export async function schedule(
  request: RunRequest,
  { cron, tz = 'UTC' }: Schedule,
  log: Log,
  stop: AbortSignal,
): Promise<void> {
  checkSchedule({ cron, tz });
  const { timeout = DEFAULT_TIMEOUT_SECONDS } = request;
  // Counting from when a run is due, and not from the last success, suits a yearly schedule as well as an hourly one.
  const limitFrom = (dueAt: number): number => dueAt + timeout * 1000;
  const health: Omit<Health, 'beat'> = {
    failuresInARow: 0,
    lastError: null,
    successDueBy: limitFrom(Date.now()),
  };
  let beating = Promise.resolve();
  const beat = (at = Date.now()): Promise<void> =>
    (beating = beating
      .then(() => writeHealth(request.out ?? DEFAULT_OUT, { ...health, beat: at }))
      .then(
        () => {},
        (error: unknown) =>
          log('warn', 'notice', { message: `the health file cannot be written: ${messageOf(error)}` }),
      ));

  // Ticks that come during a run add up to one more run after it.
  let due: string | undefined = 'start';
  let wake = (): void => {};
  const trigger = (reason: string): void => ((due = reason), wake());
  const kill = new AbortController();
  // Recording a run can mean waiting for another writer, or for HDFS.
  const outOfTime = once(kill.signal, 'abort').then(() =>
    sleep(RECORDING_MS, ['there was no time to record the run']),
  );
  stop.addEventListener('abort', () => {
    log('info', 'stopping');
    setTimeout(() => kill.abort('the scheduler was stopped'), GRACE_MS).unref();
    wake();
  });

  /** Returns the pause before a retry, or undefined after a success. */
  async function run(reason: string): Promise<number | undefined> {
    const start = new Date();
    log('info', 'run_started', { trigger: reason });
    health.successDueBy = Math.min(health.successDueBy, limitFrom(start.getTime()));
    // What a user's job prints would otherwise break the log's one JSON object a line.
    const notice = (message: string): void => log('info', 'notice', { message });
    const outcome = await runInChild(
      { request: { ...request, scheduled: true } },
      { seconds: timeout, reporter: { notice, progress() {} }, print: notice, stop: kill.signal },
    ).then(
      (summary) => ({ summary }),
      (error: unknown) => ({ error: messageOf(error) }),
    );
    const seconds = (Date.now() - start.getTime()) / 1000;
    if ('summary' in outcome) {
      Object.assign(health, { failuresInARow: 0, lastError: null });
      const { ingest, results, report, generated, late = [] } = outcome.summary;
      const computed = results.filter(({ freshness }) => freshness !== 'unchanged').map(({ name }) => name);
      for (const { file, message } of ingest?.refused ?? [])
        log('warn', 'source_failed', { source: file, error: message });
      for (const feed of late) log('warn', 'feed_late', feed);
      if (ingest?.unfinished) due ??= 'backfill';
      const next = ticks.next();
      health.successDueBy = limitFrom(due === undefined ? next.getTime() : Date.now());
      await beat();
      log('info', 'run_finished', { seconds, ingest, computed, report, generated, next });
      return undefined;
    }
    const pause = Math.min(FIRST_RETRY_MS * 2 ** health.failuresInARow++, LONGEST_RETRY_MS);
    health.lastError = outcome.error;
    log('error', 'run_failed', {
      seconds,
      error: outcome.error,
      retryInSeconds: stop.aborted ? null : pause / 1000,
    });
    const problems = await Promise.race([recordLostRun(request, start, outcome.error), outOfTime]);
    for (const message of problems) log('warn', 'notice', { message });
    return pause;
  }

  const ticks = startTicks(cron, tz, () => (log('info', 'tick'), trigger('schedule')));
  const heartbeat = setInterval(() => void beat(), HEARTBEAT_MS);
  await beat();
  log('info', 'started', { cron, tz });
  let retry: NodeJS.Timeout | undefined;
  while (!stop.aborted) {
    if (due === undefined) {
      await new Promise<void>((resolve) => (wake = resolve));
      continue;
    }
    clearTimeout(retry);
    const reason: string = due;
    due = undefined;
    const pause = await run(reason);
    if (pause !== undefined) retry = setTimeout(() => trigger('retry'), pause);
    await beat();
  }
  clearTimeout(retry);
  clearInterval(heartbeat);
  ticks.stop();
  await beat(0);
  log('info', 'stopped');
}
