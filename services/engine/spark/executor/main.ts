// What runs in Node on a Spark executor, bundled with the job: lines in from Spark, lines out to it.
import { Console } from 'node:console';
import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { Worker } from 'node:worker_threads';
import { rowReader } from '../../../base/columns/rows.js';
import { callUdf } from '../../dataframe/call-udf.js';
import { expressionsOf, type Plan, walk } from '../../dataframe/plan.js';
import type { Driver } from '../../driver/driver.js';
import { notRepeatable, replay } from '../../driver/replay.js';
import { blamingJob } from '../../job/blame.js';
import type { Job } from '../../job/define.js';
import type { Emit } from '../../rdd/lineage.js';
import { type BlockInfo, runStageTask, type StageTask } from '../../rdd/stage.js';
import { batchOfCells, encodeFailure, NULL_CELL, toCell } from '../wire.js';
import { linesByKey, linesOfInput } from './lines.js';
import type { Briefing, Orders, TaskReport } from './orders.js';
import { readBlocks, readPart, readRows } from './task-input.js';

const write = process.stdout.write.bind(process.stdout);
const writeLine = (...cells: string[]): boolean => write(`${cells.join('\t')}\n`);
const base64 = ({ buffer, byteOffset, length }: Uint8Array): string =>
  Buffer.from(buffer, byteOffset, length).toString('base64');

/** A failure is reported as a line: running the task again would fail alike, and Spark would bury the message. */
async function runTask(
  copyOfJob: () => Promise<Driver>,
  name: string,
  task: StageTask,
  read: (emit: Emit<unknown>) => Promise<void>,
): Promise<void> {
  const blocks: BlockInfo[] = [];
  const report = await blamingJob(async (): Promise<TaskReport> => {
    const totals = await runStageTask(await copyOfJob(), task, read, (info, block) =>
      writeLine(`${name}.${blocks.push(info) - 1}`, base64(block)),
    );
    return { name, blocks, totals };
  }).catch((error: unknown) => ({ name, failure: encodeFailure(error) }));
  writeLine(NULL_CELL, base64(serialize(report)));
}

async function runTasks(
  copyOfJob: () => Promise<Driver>,
  orders: Orders & { kind: 'tasks' | 'pack' },
): Promise<void> {
  for await (const [key, lines] of linesByKey()) {
    if (orders.kind === 'pack') {
      await runTask(copyOfJob, `${orders.name}.${key}`, { pipes: [], output: { by: 'none' } }, (emit) =>
        readRows(orders.schema, lines, emit),
      );
      continue;
    }
    const { name, input, ...task } = orders.tasks.get(key)!;
    await runTask(copyOfJob, name, task, (emit) =>
      input.kind === 'part' ? readPart(input, lines, emit) : readBlocks(input, lines, emit),
    );
  }
}

/** Gives each line back without the arguments, and with the result and any failure. */
async function runUdf(
  driver: Promise<Driver>,
  { plan, position, firstArgument }: Orders & { kind: 'udf' },
): Promise<void> {
  for await (const lines of linesOfInput()) {
    const results: string[] = [];
    const failure = await blamingJob(async () => {
      const step = (await driver).registered[plan] as Plan | undefined;
      const node = step?.columns && expressionsOf(step).flatMap(walk)[position];
      if (node?.kind !== 'udf') throw notRepeatable('it did not reach its udf');
      const schema = Object.fromEntries(node.udf.parameters.entries());
      rowReader(schema)(batchOfCells(lines, firstArgument, schema), (row) =>
        results.push(toCell(callUdf(node.udf, Object.values(row)))),
      );
    }).then(() => NULL_CELL, encodeFailure);
    writeLine(
      lines
        .map((cells, row) =>
          [...cells.slice(0, firstArgument), results[row] ?? NULL_CELL, failure].join('\t'),
        )
        .join('\n'),
    );
  }
}

export async function serve(loadJob: () => Promise<Job>): Promise<void> {
  // Standard output is Spark's alone.
  globalThis.console = new Console(process.stderr);
  process.stdout.write = process.stderr.write.bind(process.stderr);
  const [file, index] = process.argv.slice(2);
  const briefing = deserialize(readFileSync(file!)) as Briefing;
  const workerData = { executorPid: process.ppid, probe: briefing.watchdog.probe };
  new Worker(resolve(dirname(file!), briefing.watchdog.file), { workerData }).unref();
  const orders = briefing.orders[Number(index)]!;
  const copyOfJob = (): Promise<Driver> => replay(briefing.log, loadJob);
  const driver = copyOfJob();
  // Each task reports a failure of the replay as its own.
  await driver.catch(() => {});
  await (orders.kind === 'udf' ? runUdf(driver, orders) : runTasks(copyOfJob, orders));
  // A timer or socket of the job's must not keep Spark waiting.
  write('', () => process.exit(0));
}
