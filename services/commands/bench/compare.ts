import { APIS } from '../../engine/job/define.js';
import { withSessions } from '../../engine/session/open.js';
import { FORMATS } from '../../lake/datasets.js';
import type { Snapshot } from '../../lake/snapshot.js';
import type { Timing } from '../../report/timings.js';
import type { Reporter } from '../../base/reporter.js';
import { type Answer, requireAgreement } from './agreement.js';
import { type Check, QUERIES, type Trial, trialOf } from './measure.js';
import { takeTurns } from './turns.js';

const STEP = 'Timing queries';

/** Times each query in every variant and format, on each of the engines. Throws if any two disagree. */
export async function compareFormats(
  snapshot: Snapshot,
  engines: readonly Parameters<typeof withSessions>[0][],
  runs: number,
  reporter: Reporter,
): Promise<Timing[]> {
  const variants = engines.flatMap((engine) => APIS.map((api) => ({ ...engine, api })));
  const total = variants.length * runs;
  const firstAnswers = new Map<string, Answer>();
  const checkOf =
    (by: string): Check =>
    (result, rows) => {
      const first = firstAnswers.get(result);
      if (first) requireAgreement(result, first, { by, rows });
      else firstAnswers.set(result, { by, rows });
    };
  const timings: Timing[] = [];
  // An engine keeps much of the memory that it has used, and its idle threads end. So each variant gets a new one, and
  // has it to itself.
  for (const [index, variant] of variants.entries()) {
    await withSessions(variant, async (sessions) => {
      const { options } = sessions.open(snapshot);
      const trials: Trial[] = [];
      for (const query of QUERIES)
        for (const format of FORMATS) {
          const by = `${options.api} on ${format} (${options.engine.name})`;
          trials.push(await trialOf({ ...options, format }, query, checkOf(by)));
        }
      const measured = await takeTurns(trials, runs, (done) =>
        reporter.progress(STEP, index * runs + done, total),
      );
      timings.push(...trials.map((trial, at) => trial.timingOf(measured[at]!)));
    });
  }
  reporter.progress(STEP, total, total);
  return [...new Set(timings.map(({ engine }) => engine))].flatMap((engine) =>
    QUERIES.flatMap((query) =>
      timings.filter((timing) => timing.engine === engine && timing.query === query),
    ),
  );
}
