// A process gets quicker for dozens of runs, so whatever is measured last would win.
import type { Run, Trial } from './measure.js';

/** Times have settled once so many rounds in a row have not beaten the best before them by more than `gain`. */
const SETTLED = { rounds: 4, gain: 0.03 };
/** Rounds that take long settle within themselves. */
const MOST_WARM_UP_MS = 20_000;

/** Each round starts one further on, and every other one goes backwards, so that no trial always follows the same. */
async function roundOf(trials: readonly Pick<Trial, 'run'>[], round: number): Promise<Run[]> {
  const order = trials.map((_, place) => (place + Math.floor(round / 2)) % trials.length);
  const runs: Run[] = [];
  for (const index of round % 2 === 0 ? order : order.reverse()) runs[index] = await trials[index]!.run();
  return runs;
}

async function warmUp(trials: readonly Pick<Trial, 'run'>[]): Promise<void> {
  let [best, steady, spent] = [Infinity, 0, 0];
  for (let round = 0; steady < SETTLED.rounds && spent < MOST_WARM_UP_MS; round++) {
    const ms = (await roundOf(trials, round)).reduce((sum, { load, execution }) => sum + load + execution, 0);
    [best, steady] = ms < best * (1 - SETTLED.gain) ? [ms, 0] : [best, steady + 1];
    spent += ms;
  }
}

/** Each trial's `count` runs, after a warm-up. `onRound` is told how many rounds are done. */
export async function takeTurns(
  trials: readonly Pick<Trial, 'run'>[],
  count: number,
  onRound: (done: number) => void,
): Promise<Run[][]> {
  onRound(0);
  await warmUp(trials);
  const rounds: Run[][] = [];
  while (rounds.length < count) onRound(rounds.push(await roundOf(trials, rounds.length)));
  return trials.map((_, index) => rounds.map((runs) => runs[index]!));
}
