import { fileURLToPath } from 'node:url';
import { zoneAt } from '../../services/commands/sample/zones.js';
import { requireSameAnswers } from '../answers.js';
import type { Case } from '../case.js';
import { gridlake } from '../command.js';
import { type Contender, race } from '../race.js';
import { compare, within } from '../table.js';

const source = (path: string): string => fileURLToPath(new URL(`../../../${path}`, import.meta.url));

const query1 = (name: string, job: string, lake: string, ...flags: string[]): Contender => ({
  name,
  commands: [gridlake('query', job, '--lake', lake, '--output', 'csv', ...flags)],
  answers: ([yearly]) => ({ query1_yearly: yearly! }),
});

export const start: Case = async ({ workspace, zones, repeats }) => {
  const [ours, node] = await race({ workspace, repeats: 5 * repeats }, [
    query1('gridlake', 'query1', await workspace.lake(zones), '--zone', zoneAt(0).id),
    { name: 'node -e 0', commands: [{ program: process.execPath, args: ['-e', '0'] }], answers: () => ({}) },
  ]);
  const cause = "loading and starting DuckDB takes longer than all of Node's own start.";
  return [{ ...compare('World: `query query1 --zone`', ours, [node], within(3)), cause }];
};

export const jobFiles: Case = async (setting) => {
  const lake = await setting.workspace.lake(setting.zones);
  const [builtIn, copy, plain] = await race(setting, [
    query1('our DataFrame', 'query1', lake),
    query1('its file', source('jobs/query1-yearly.ts'), lake),
    query1('plain RDD', source('bench/jobs/plain-reduce.ts'), lake),
  ]);
  requireSameAnswers(builtIn, copy, plain);
  return [
    compare("World: Query 1 as a user's job file", copy, [builtIn], within(1.25)),
    {
      ...compare('World: Query 1 by a plain `reduceByKey` over new objects', plain, [builtIn], within(3.5)),
      cause:
        "the job's own functions make several objects for each of 12 million rows, which V8 must collect.",
    },
  ];
};
