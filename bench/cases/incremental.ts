import { cp, readdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { GridlakeError } from '../../services/base/errors.js';
import { requireSameAnswers } from '../answers.js';
import type { Case } from '../case.js';
import { ourQueries, ourRun } from '../contenders.js';
import { race, type Timing } from '../race.js';
import { atMostPercent, compare } from '../table.js';

/** Lowers the direct intensity, which is the fifth column, in every hour that has one. */
const revised = (csv: string): string =>
  csv.replace(
    /^((?:[^,\n]*,){4})([\d.]+)/gm,
    (_, before: string, value: string) => before + (Number(value) * 0.9).toFixed(2),
  );

export const incremental: Case = async (setting) => {
  const { workspace } = setting;
  const sources = workspace.path('sources');
  await cp(await workspace.sample(setting.zones), sources, { recursive: true });
  const file = join(
    sources,
    (await readdir(sources)).sort().find((name) => name.endsWith('_2024_hourly.csv'))!,
  );
  const original = await readFile(file, 'utf8');
  const run = ourRun('the first run', workspace, 'again', [sources]);

  const [first, unchanged, changed, afresh] = await race(setting, [
    { ...run, prepare: () => Promise.all([run.prepare?.(), writeFile(file, original)]) },
    { ...run, name: 'nothing changed', prepare: undefined },
    { ...run, name: 'one zone-year changed', prepare: () => writeFile(file, revised(original)) },
    ourQueries('queries afresh', workspace.path('again', 'lake')),
  ]);
  requireSameAnswers(first, unchanged);
  requireSameAnswers(afresh, changed);
  // The last digits of a mean may differ from run to run.
  const roughly = ({ answers }: Timing): string => answers.query1_yearly!.replace(/(\.\d{3})\d+/g, '$1');
  if (roughly(changed) === roughly(first))
    throw new GridlakeError('the run after a change gave the results from before it', { file });
  return [
    compare('World: `run` again, nothing changed', unchanged, [first], atMostPercent(3)),
    compare('World: `run` again, one zone-year changed', changed, [first], atMostPercent(10)),
  ];
};
