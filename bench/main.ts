import { rmSync } from 'node:fs';
import { mkdir, mkdtemp } from 'node:fs/promises';
import { join } from 'node:path';
import { Command, Option } from 'commander';
import { hardware } from '../services/commands/bench/hardware.js';
import { MOST_ZONES } from '../services/commands/sample/write-sample.js';
import { cacheFolder } from '../services/base/cache-folder.js';
import { userFacing } from '../services/base/errors.js';
import { counted } from '../services/base/words.js';
import type { Case } from './case.js';
import { advice } from './cases/advice.js';
import { cluster } from './cases/cluster.js';
import { consumption } from './cases/consumption.js';
import { feeds, feedYears } from './cases/feeds.js';
import { footprint } from './cases/footprint.js';
import { forecast } from './cases/forecast.js';
import { carbonCast } from './cases/forecast-carboncast.js';
import { operators } from './cases/forecast-operators.js';
import { history } from './cases/history.js';
import { hours } from './cases/hours.js';
import { incremental } from './cases/incremental.js';
import { ingest } from './cases/ingest.js';
import { ageing, live } from './cases/live.js';
import { benchMemory, memory } from './cases/memory.js';
import { avro, dataframe, rdd } from './cases/queries.js';
import { jobFiles, start } from './cases/query1.js';
import { samples } from './cases/samples.js';
import { scaling } from './cases/scaling.js';
import { serve } from './cases/serve.js';
import { sites } from './cases/sites.js';
import { study } from './cases/study.js';
import { THREADS } from './command.js';
import { PINS } from './peers.js';
import { type Line, markdownTable } from './table.js';
import { Workspace } from './workspace.js';

const CASES: Record<string, Case> = {
  study,
  dataframe,
  avro,
  rdd,
  start,
  'job-files': jobFiles,
  ingest,
  incremental,
  live,
  feeds,
  'feed-years': feedYears,
  consumption,
  ageing,
  history,
  footprint,
  sites,
  samples,
  operators,
  carboncast: carbonCast,
  forecast,
  advice,
  serve,
  hours,
  memory,
  'bench-memory': benchMemory,
  scaling,
  cluster,
};

const program = new Command('npm run bench --')
  .description('Times gridlake and its peers side by side, and checks that their answers agree.')
  .addOption(new Option('--only <rows...>', 'measure only these').choices(Object.keys(CASES)))
  .option('--repeats <count>', 'timed runs after the warm-up', Number, 5)
  .option('--zones <count>', 'the size of World', Number, 350)
  .option('--no-pyspark', 'leave PySpark out')
  .parse();
const options = program.opts<{ only?: string[]; repeats: number; zones: number; pyspark: boolean }>();
const { only, repeats, zones } = options;
if (!Number.isInteger(repeats) || repeats < 1)
  program.error('error: --repeats takes a whole number from 1 up');
if (!Number.isInteger(zones) || zones < 2 || zones > MOST_ZONES)
  program.error(`error: --zones takes a whole number from 2 to ${MOST_ZONES}`);

const cache = cacheFolder('bench');

async function measure(run: Case): Promise<Line[]> {
  await mkdir(cache, { recursive: true });
  const work = await mkdtemp(join(cache, 'work-'));
  // On exit too, since an interrupted case would leave gigabytes behind.
  const remove = (): void => rmSync(work, { recursive: true, force: true, maxRetries: 3 });
  process.once('exit', remove);
  try {
    return await run({ ...options, workspace: new Workspace(cache, work) });
  } finally {
    process.off('exit', remove);
    remove();
  }
}

process.once('SIGINT', () => process.exit(130));

const lines: Line[] = [];
try {
  for (const [name, run] of Object.entries(CASES)) {
    if (only && !only.includes(name)) continue;
    console.error(name);
    lines.push(...(await measure(run)));
  }
} catch (error) {
  console.error(`Error: ${userFacing(error).message}`);
  process.exitCode = 1;
}

// The rows that were finished before a failure still stand.
if (lines.length > 0) {
  console.log(`${markdownTable(lines)}

World is ${zones} zones. A time is the median of ${counted(repeats, 'run')} after a warm-up, with the range, on ${THREADS} threads.
Machine: ${hardware()}.
Peers: PySpark ${PINS.pyspark}, Polars ${PINS.polars}, DuckDB ${PINS.duckdb}.`);
}
