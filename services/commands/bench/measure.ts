import { fileURLToPath } from 'node:url';
import type { Row } from '../../base/columns/schema.js';
import { evaluate } from '../../engine/job/evaluate.js';
import { importJob } from '../../engine/job/import.js';
import type { LoadedJob } from '../../engine/job/load.js';
import { datasetFiles } from '../../lake/scope.js';
import { Session, type SessionOptions } from '../../engine/session/session.js';
import type { Phase, Timing } from '../../report/timings.js';
import { unbundled } from '../../base/version.js';
import { spreadOf } from './spread.js';

/** Each query is one pass over the hours, and then these results, which are made from its rows. */
const LATER_RESULTS = { query1: [], query2: ['query2_monthly', 'query2_rankings'] };

export type Query = keyof typeof LATER_RESULTS;
export const QUERIES = Object.keys(LATER_RESULTS) as Query[];

/** Is given the rows of every run. */
export type Check = (result: string, rows: readonly Row[]) => void;

/** Its times are in milliseconds. */
export type Run = Record<'load' | 'execution' | 'rows', number>;

async function passOf(query: Query): Promise<LoadedJob> {
  const module = new URL(`../../../jobs/in-memory/${query}.js`, import.meta.url).href;
  return { job: await importJob(module), module, file: fileURLToPath(unbundled(module)), codeHash: '' };
}

async function runOnce(options: SessionOptions, pass: LoadedJob, later: LoadedJob[], check: Check) {
  const actions: number[] = [];
  const start = performance.now();
  const passed = await new Session(options).drive(pass, [], async (driver, api, dependencies) => {
    driver.onAction = () => Promise.resolve(void actions.push(performance.now()));
    return Object.assign(await evaluate(pass.job, api, driver, later.length > 0), { dependencies });
  });
  const session = new Session({ ...options, resultOf: () => Promise.resolve(passed) });
  const results = new Map([[pass.job.name, passed.rows]]);
  for (const loaded of later) results.set(loaded.job.name, (await session.compute(loaded)).rows);
  const [loaded, end] = [actions[1]!, performance.now()];
  for (const [name, rows] of results) check(name, rows);
  return { load: loaded - start, execution: end - loaded, rows: Number(passed.rows[0]?.rows_loaded ?? 0) };
}

function columnsOf<P extends Phase>(phase: P, times: number[]) {
  const entries = Object.entries<number>({ ...spreadOf(times) }).map(([name, ms]) => [
    `${phase}_${name}_ms`,
    Number(ms.toFixed(3)),
  ]);
  return Object.fromEntries(entries) as Record<`${P}_${'median' | 'min' | 'max'}_ms`, number>;
}

/** One query in one variant, on one format and engine. */
export interface Trial {
  run(): Promise<Run>;
  timingOf(runs: readonly Run[]): Timing;
}

export async function trialOf(options: SessionOptions, query: Query, check: Check): Promise<Trial> {
  const { snapshot, catalog, engine, api, format } = options;
  const pass = await passOf(query);
  const later = await Promise.all(LATER_RESULTS[query].map((name) => catalog.get(name)));
  const { files } = await datasetFiles(snapshot, 'electricity', options);
  return {
    run: () => runOnce(options, pass, later, check),
    // prettier-ignore
    timingOf: (runs) => ({
      engine: engine.name, query, api, format,
      ...columnsOf('load', runs.map(({ load }) => load)),
      ...columnsOf('execution', runs.map(({ execution }) => execution)),
      ...columnsOf('total', runs.map(({ load, execution }) => load + execution)),
      runs: runs.length, rows: runs[0]!.rows,
      size_bytes: files.reduce((sum, file) => sum + snapshot.stored(file).bytes, 0),
    }),
  };
}
