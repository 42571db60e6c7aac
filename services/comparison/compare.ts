import { APIS } from '../engine/job/define.js';
import type { Session } from '../engine/session/session.js';
import { FORMATS } from '../lake/datasets.js';
import type { Timing } from '../report/timings.js';
import type { Reporter } from '../runtime/reporter.js';
import { type Answer, requireAgreement } from './agreement.js';
import { measure, QUERIES } from './measure.js';

const STEP = 'Timing queries';

/** Times each query in every variant and format, on the engine of each session. Throws if any two disagree. */
export async function compareFormats(
  sessions: readonly Session[],
  runs: number,
  reporter: Reporter,
): Promise<Timing[]> {
  // A variant keeps much of the memory that it has used, so the two do not take turns.
  const trials = sessions.flatMap(({ options }) =>
    APIS.flatMap((api) =>
      QUERIES.flatMap((query) => FORMATS.map((format) => ({ query, options: { ...options, api, format } }))),
    ),
  );
  const firstAnswers = new Map<string, Answer>();
  const timings: Timing[] = [];
  for (const { query, options } of trials) {
    reporter.progress(STEP, timings.length, trials.length);
    const by = `${options.api} on ${options.format} (${options.engine.name})`;
    const timing = await measure(options, query, runs, (result, rows) => {
      const first = firstAnswers.get(result);
      if (first) requireAgreement(result, first, { by, rows });
      else firstAnswers.set(result, { by, rows });
    });
    timings.push(timing);
  }
  reporter.progress(STEP, trials.length, trials.length);
  return sessions.flatMap(({ options }) =>
    QUERIES.flatMap((query) =>
      timings.filter((timing) => timing.engine === options.engine.name && timing.query === query),
    ),
  );
}
