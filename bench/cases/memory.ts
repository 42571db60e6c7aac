import { readFile } from 'node:fs/promises';
import { APIS } from '../../services/engine/job/define.js';
import { zoneAt } from '../../services/commands/sample/zones.js';
import { FORMATS } from '../../services/lake/datasets.js';
import { byteSize } from '../../services/base/words.js';
import { type Answered, requireSameAnswers } from '../answers.js';
import type { Case } from '../case.js';
import { gridlake } from '../command.js';
import type { Line } from '../table.js';
import type { Workspace } from '../workspace.js';

const LIMIT_BYTES = 1e9;
const HOOK = new URL('../report-peak.js', import.meta.url).href;

/** Runs gridlake once in the workspace, with its default lake and output folder. */
export async function peakOf(
  workspace: Workspace,
  asked: string | { command: string; limitBytes: number },
  ...quoted: string[]
): Promise<{ line: Line; stdout: string }> {
  const { command: words, limitBytes } =
    typeof asked === 'string' ? { command: asked, limitBytes: LIMIT_BYTES } : asked;
  const { program, args, env } = gridlake(...words.split(' '), ...quoted);
  const command = [words, ...quoted.map((text) => `"${text}"`)].join(' ');
  const file = workspace.path('peak');
  await workspace.clear('peak');
  const { seconds, stdout } = await workspace.execute({
    program,
    args: ['--import', HOOK, ...args],
    env: { ...env, BENCH_PEAK_FILE: file },
  });
  const bytes = Number(await readFile(file, 'utf8'));
  const ours = `${byteSize(bytes)}, in ${seconds.toFixed(2)} s`;
  console.error(`  ${command}: ${ours}`);
  const line: Line = {
    work: `World: peak memory of \`${command.replace(' --output csv', '')}\``,
    ours,
    against: '',
    ratio: '',
    target: `at most ${byteSize(limitBytes)}`,
    verdict: bytes <= limitBytes ? 'met' : 'missed',
  };
  return { line, stdout };
}

export const memory: Case = async ({ workspace, zones }) => {
  const lines: Line[] = [];
  async function measure(words: string, ...quoted: string[]): Promise<string> {
    const { line, stdout } = await peakOf(workspace, words, ...quoted);
    lines.push(line);
    return stdout;
  }

  await measure(`sample world --zones ${zones}`);
  await measure('ingest world');
  for (const api of APIS) {
    await workspace.clear('lake');
    await measure(`run world --api ${api}`);
  }
  for (const query of ['query1', 'query2']) {
    let first: Answered | undefined;
    for (const api of APIS) {
      for (const format of FORMATS) {
        const csv = await measure(`query ${query} --api ${api} --format ${format} --output csv`);
        const answered = { name: `${api} on ${format}`, answers: { [query]: csv } };
        requireSameAnswers((first ??= answered), answered);
      }
    }
  }
  await measure('status --verify');
  await measure(`cleanest --zone ${zoneAt(0).id} --hours 3`);
  await measure('sql', 'FROM electricity ORDER BY cfe');
  return lines;
};

/** Apart from the other commands, since it runs 48 jobs and takes minutes. */
export const benchMemory: Case = async ({ workspace, zones }) => {
  await workspace.execute(gridlake('ingest', await workspace.sample(zones)));
  return [(await peakOf(workspace, 'bench --runs 1')).line];
};
