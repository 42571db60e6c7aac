import { type Spread, spreadOf } from '../services/commands/bench/spread.js';
import { type Answered, type Answers, requireSameAnswers } from './answers.js';
import type { Command } from './command.js';
import type { Workspace } from './workspace.js';

export interface Contender {
  name: string;
  /** Their times are added up. */
  commands: Command[];
  /** Before each run, untimed. */
  prepare?: () => Promise<unknown>;
  /** After each run, untimed, given what each command printed. */
  answers: (printed: string[]) => Answers | Promise<Answers>;
  /** If its warm-up takes longer than this, that one run is its time. */
  onceAboveSeconds?: number;
}

export interface Timing extends Answered {
  seconds: Spread;
  runs: number;
}

async function runOnce(workspace: Workspace, contender: Contender): Promise<Answered & { seconds: number }> {
  await contender.prepare?.();
  const printed: string[] = [];
  let seconds = 0;
  for (const command of contender.commands) {
    const outcome = await workspace.execute(command);
    printed.push(outcome.stdout);
    seconds += outcome.seconds;
  }
  console.error(`  ${contender.name}: ${seconds.toFixed(2)} s`);
  return { name: contender.name, seconds, answers: await contender.answers(printed) };
}

/**
 * A warm-up and then `repeats` rounds, in each of which the contenders take turns in the given order, so that a
 * busy spell slows all alike. Every run must repeat the answers of its warm-up.
 */
export async function race<const Contenders extends readonly Contender[]>(
  { workspace, repeats }: { workspace: Workspace; repeats: number },
  contenders: Contenders,
): Promise<{ [Index in keyof Contenders]: Timing }> {
  console.error(' Warm-up');
  const lanes = [];
  for (const contender of contenders)
    lanes.push({ contender, warmUp: await runOnce(workspace, contender), times: [] as number[] });

  for (let round = 1; round <= repeats; round++) {
    console.error(` Round ${round} of ${repeats}`);
    for (const { contender, warmUp, times } of lanes) {
      if (warmUp.seconds > (contender.onceAboveSeconds ?? Infinity)) continue;
      const run = await runOnce(workspace, contender);
      requireSameAnswers(warmUp, { ...run, name: `its round ${round}` });
      times.push(run.seconds);
    }
  }
  return lanes.map(({ warmUp, times }) => {
    const counted = times.length > 0 ? times : [warmUp.seconds];
    return { ...warmUp, seconds: spreadOf(counted), runs: counted.length };
  }) as { [Index in keyof Contenders]: Timing };
}
