import { APIS } from '../../engine/job/define.js';
import { withSessions } from '../../engine/session/open.js';
import { FORMATS } from '../../lake/datasets.js';
import type { Snapshot } from '../../lake/snapshot.js';
import type { Timing } from '../../report/timings.js';
import type { Reporter } from '../../base/reporter.js';
import { type Answer, requireAgreement } from './agreement.js';
import { measure, QUERIES } from './measure.js';

const STEP = 'Timing queries';

/** Times each query in every variant and format, on each of the engines. Throws if any two disagree. */
export async function compareFormats(
  snapshot: Snapshot,
  engines: readonly Parameters<typeof withSessions>[0][],
  runs: number,
  reporter: Reporter,
): Promise<Timing[]> {
  const trials = QUERIES.flatMap((query) => FORMATS.map((format) => ({ query, format })));
  const total = engines.length * APIS.length * trials.length;
  const firstAnswers = new Map<string, Answer>();
  const timings: Timing[] = [];
  // An engine keeps much of the memory that it has used, so each variant gets a new one.
  for (const variant of engines.flatMap((engine) => APIS.map((api) => ({ ...engine, api })))) {
    await withSessions(variant, async (sessions) => {
      const { options } = sessions.open(snapshot);
      for (const { query, format } of trials) {
        reporter.progress(STEP, timings.length, total);
        const by = `${options.api} on ${format} (${options.engine.name})`;
        const timing = await measure({ ...options, format }, query, runs, (result, rows) => {
          const first = firstAnswers.get(result);
          if (first) requireAgreement(result, first, { by, rows });
          else firstAnswers.set(result, { by, rows });
        });
        timings.push(timing);
      }
    });
  }
  reporter.progress(STEP, total, total);
  return [...new Set(timings.map(({ engine }) => engine))].flatMap((engine) =>
    QUERIES.flatMap((query) =>
      timings.filter((timing) => timing.engine === engine && timing.query === query),
    ),
  );
}
