import { requireSameAnswers } from '../answers.js';
import type { Case } from '../case.js';
import { ourQueries, ourRun } from '../contenders.js';
import { race } from '../race.js';
import { compare, within } from '../table.js';

const WORKS = ['first `run`', 'Query 1 and 2, DataFrame', 'Query 1 and 2, RDD'];
/** Ten times the zones may take eleven times as long. */
const ALLOWANCE_PCT = 110;

export const scaling: Case = async (setting) => {
  const { workspace, zones } = setting;
  const tenth = Math.ceil(zones / 10);
  async function contendersAt(size: number) {
    const folder = `zones-${size}`;
    const lake = workspace.path(folder, 'lake');
    return [
      ourRun(`run on ${size}`, workspace, folder, [await workspace.sample(size)]),
      ourQueries(`DataFrame on ${size}`, lake),
      ourQueries(`RDD on ${size}`, lake, '--api', 'rdd'),
    ];
  }

  const timings = await race(setting, [...(await contendersAt(tenth)), ...(await contendersAt(zones))]);
  const [small, large] = [timings.slice(0, WORKS.length), timings.slice(WORKS.length)];
  for (const [run, ...queries] of [small, large])
    for (const query of queries) requireSameAnswers(query, run!);
  const target = within(Math.round((ALLOWANCE_PCT * zones) / tenth) / 100);
  return WORKS.map((work, at) =>
    compare(`${tenth} to ${zones} zones: ${work}`, large[at]!, [small[at]!], target),
  );
};
