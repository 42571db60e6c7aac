// Fills the dashboard's format comparison once the scheduler has published, unless it was measured before.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { runComparison } from '../services/formats/run-comparison.js';
import { DEFAULT_LAKE } from '../services/lake/open.js';
import { besideIt } from '../services/pipeline/first-run.js';
import { DEFAULT_OUT } from '../services/publish/out-folder.js';

const {
  GRIDLAKE_LAKE: lake = DEFAULT_LAKE,
  GRIDLAKE_OUT: out = DEFAULT_OUT,
  GRIDLAKE_MONGO: mongo,
} = process.env;

const published = () =>
  [
    { lake, out },
    { lake: besideIt(lake), out: besideIt(out) },
  ].find((place) => existsSync(join(place.out, 'report.html')));

let place;
while (!(place = published())) await sleep(1000);
// On the embedded engine alone, which takes seconds and leaves Spark to the scheduler.
if (!existsSync(join(place.out, 'bench.html'))) await runComparison({ ...place, mongo, runs: 3 });
