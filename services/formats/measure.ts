import { fileURLToPath } from 'node:url';
import type { Row } from '../columns/schema.js';
import { importJob } from '../engine/job/import.js';
import type { LoadedJob } from '../engine/job/load.js';
import { datasetFiles } from '../engine/session/scope.js';
import { Session, type SessionOptions } from '../engine/session/session.js';
import type { Phase, Timing } from '../report/timings.js';
import { spreadOf } from './spread.js';

/** The results that make up each query, in the order in which they are computed. */
const RESULTS = { query1: ['query1_yearly'], query2: ['query2_monthly', 'query2_rankings'] };

export type Query = keyof typeof RESULTS;
export const QUERIES = Object.keys(RESULTS) as Query[];

/** Is given the rows of every run. */
export type Check = (result: string, rows: readonly Row[]) => void;

async function probeOf(query: Query): Promise<LoadedJob> {
  const module = new URL(`./${query}-probe.js`, import.meta.url).href;
  return { job: await importJob(module), module, file: fileURLToPath(module), codeHash: '' };
}

/** In a new session, since a session computes each job only once. */
async function timed(options: SessionOptions, jobs: LoadedJob[]): Promise<{ ms: number; results: Row[][] }> {
  const session = new Session(options);
  const results: Row[][] = [];
  const start = performance.now();
  for (const job of jobs) results.push((await session.compute(job)).rows);
  return { ms: performance.now() - start, results };
}

function columnsOf<P extends Phase>(phase: P, times: number[]) {
  const entries = Object.entries<number>({ ...spreadOf(times) }).map(([name, ms]) => [
    `${phase}_${name}_ms`,
    Number(ms.toFixed(3)),
  ]);
  return Object.fromEntries(entries) as Record<`${P}_${'median' | 'min' | 'max'}_ms`, number>;
}

/**
 * Times a query and its probe `runs` times after a warm-up. The runs follow each other directly, so that all
 * find the engine as the warm-up left it.
 */
export async function measure(
  options: SessionOptions,
  query: Query,
  runs: number,
  check: Check,
): Promise<Timing> {
  const { snapshot, catalog, engine, api, format } = options;
  const probe = await probeOf(query);
  const jobs = await Promise.all(RESULTS[query].map((name) => catalog.get(name)));

  async function run(): Promise<{ load: number; total: number; rows: number }> {
    const load = await timed(options, [probe]);
    const total = await timed(options, jobs);
    const rows = load.results[0]![0]!.rows as number;
    check('the rows read', [{ rows }]);
    RESULTS[query].forEach((name, index) => check(name, total.results[index]!));
    return { load: load.ms, total: total.ms, rows };
  }

  const { rows } = await run();
  const times = [];
  while (times.length < runs) times.push(await run());

  const { files } = await datasetFiles(snapshot, 'electricity', options);
  // prettier-ignore
  return {
    engine: engine.name, query, api, format,
    ...columnsOf('load', times.map(({ load }) => load)),
    ...columnsOf('execution', times.map(({ load, total }) => total - load)),
    ...columnsOf('total', times.map(({ total }) => total)),
    runs, rows, size_bytes: files.reduce((sum, file) => sum + snapshot.stored(file).bytes, 0),
  };
}
