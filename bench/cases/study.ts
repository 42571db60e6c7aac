import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { answersIn, requireSameAnswers } from '../answers.js';
import type { Case } from '../case.js';
import { ourRun } from '../contenders.js';
import { installPeers, sparkAvroJar } from '../peers.js';
import { type Contender, race } from '../race.js';
import { compare, fasterBy, within } from '../table.js';
import type { Workspace } from '../workspace.js';

const WORK = 'Study: CSV files to three formats and Query 1 and 2';
const TARGET = fasterBy(15);
const FIRST_RELEASE = '8502a0a';
const CAUSE =
  'a run also keeps a history, makes more results, and puts every hour in the report, in local time.';

const studyFiles = (root: string): string[] =>
  ['IT', 'SE'].flatMap((zone) =>
    [2021, 2022, 2023, 2024].map((year) =>
      resolve(root, 'data/electricity-maps/2025-04-03', `${zone}_${year}_hourly.csv`),
    ),
  );

async function sparkStudy(workspace: Workspace, files: string[]): Promise<Contender> {
  const peer = await installPeers(workspace);
  const out = workspace.path('spark');
  return {
    name: 'PySpark',
    prepare: () => workspace.clear('spark'),
    commands: [peer('spark_study.py', await sparkAvroJar(workspace), out, ...files)],
    answers: () => answersIn(out),
  };
}

/** The same command, built from the repository's history. */
async function firstRelease(workspace: Workspace, files: string[]): Promise<Contender> {
  const repository = fileURLToPath(new URL('../../../', import.meta.url));
  const build = 'git -C "$1" archive "$2" | tar x -C "$0" && cd "$0" && npm ci --ignore-scripts && npx tsc';
  const folder = await workspace.cached('first-release', FIRST_RELEASE, (folder) =>
    workspace.execute({ program: 'sh', args: ['-c', build, folder, repository, FIRST_RELEASE] }),
  );
  const run = ourRun('0.1.0', workspace, 'first', files);
  run.commands[0]!.args[0] = join(folder, 'dist/services/cli/main.js');
  return run;
}

export const study: Case = async (setting) => {
  const { workspace, pyspark } = setting;
  const root = process.env.GRIDLAKE_TEST_DATA;
  if (!root) {
    const ours = 'GRIDLAKE_TEST_DATA is not set';
    return [{ work: WORK, ours, against: '', ratio: '', target: TARGET.text, verdict: 'not run' }];
  }
  const files = studyFiles(root);
  const [ours, first, ...spark] = await race(setting, [
    ourRun('gridlake', workspace, 'study', files),
    await firstRelease(workspace, files),
    ...(pyspark ? [await sparkStudy(workspace, files)] : []),
  ]);
  requireSameAnswers(ours, first, ...spark);
  return [compare(WORK, ours, spark, TARGET), { ...compare(WORK, ours, [first], within(1)), cause: CAUSE }];
};
