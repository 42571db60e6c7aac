// Keeps the dashboard's format comparison filled: it measures once the scheduler has published, and again when real
// data replaces the sample or the lake has doubled. With --once it stops after the first look.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { runComparison } from '../services/commands/bench.js';
import { DEFAULT_LAKE, storageOf } from '../services/lake/open.js';
import { readManifest } from '../services/lake/reader.js';
import { besideIt } from '../services/commands/run/first-run.js';
import { withMongo } from '../services/publish/mongo/connect.js';
import { DEFAULT_OUT } from '../services/publish/out-folder.js';
import { TIMINGS_NAME } from '../services/report/timings.js';
import { MINUTE_MS } from '../services/base/durations.js';
import { userFacing } from '../services/base/errors.js';

const LOOK_MS = 10_000;
const AFTER_FAILURE_MS = 2 * MINUTE_MS;

const {
  GRIDLAKE_LAKE: lake = DEFAULT_LAKE,
  GRIDLAKE_OUT: out = DEFAULT_OUT,
  GRIDLAKE_MONGO: mongo,
  GRIDLAKE_SPARK: spark,
  GRIDLAKE_BENCH_RUNS: runs = '3',
} = process.env;

/** The rows that the published comparison was measured on. Real results push the sample's out. */
const rowsMeasured = async (): Promise<number> =>
  mongo === undefined
    ? 0
    : withMongo(mongo, async (database) =>
        Number((await database.collection(TIMINGS_NAME).findOne())?.rows ?? 0),
      );

async function measureIfDue(): Promise<void> {
  const places = [
    { lake, out },
    { lake: besideIt(lake), out: besideIt(out) },
  ];
  const place = places.find((each) => existsSync(join(each.out, 'report.html')));
  if (!place) return;
  const { parts } = await readManifest(await storageOf(place));
  const rows = Object.values(parts.electricity).reduce((sum, part) => sum + part.rows, 0);
  if (rows <= 2 * (await rowsMeasured())) return;
  const { page } = await runComparison({ ...place, mongo, spark, runs: Number(runs) });
  console.log(`Compared the formats: ${page}`);
}

if (process.argv.includes('--once')) await measureIfDue();
else {
  for (;;) {
    const pause = await measureIfDue().then(
      () => LOOK_MS,
      (error: unknown) => (console.error(`Error: ${userFacing(error).message}`), AFTER_FAILURE_MS),
    );
    await sleep(pause);
  }
}
