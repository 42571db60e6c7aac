import { join } from 'node:path';
import { Catalog } from '../../dist/services/engine/job/catalog.js';
import { loadJobFile } from '../../dist/services/engine/job/load.js';
import { localEngine } from '../../dist/services/engine/local/local-engine.js';
import { explainJob } from '../../dist/services/engine/session/explain.js';
import { Session } from '../../dist/services/engine/session/session.js';
import { readLake } from '../../dist/services/lake/reading.js';
import { openStorage } from '../../dist/services/storage/open.js';
import { tempFolder } from '../support/folders.ts';

export const ON_MAIN_THREAD = { place: 'the main thread', engine: (folder) => localEngine(folder, Infinity) };
export const ON_WORKERS = { place: 'worker threads', engine: (folder) => localEngine(folder, 0) };

/** Writes `source` as job.ts, with `files` beside it, and computes its rows on the engine. */
export async function runJob(
  source,
  { engine, api = 'dataframe', format = 'parquet', lake, scope, files = {}, explain = false },
) {
  const folder = tempFolder({ 'job.ts': source, ...files });
  const scratch = tempFolder();
  const loaded = await loadJobFile(join(folder, 'job.ts'), scratch);
  const opened = await engine(scratch);
  try {
    return await readLake(await openStorage(lake ?? join(folder, 'lake')), async (snapshot) => {
      const session = new Session({
        snapshot,
        catalog: new Catalog(),
        engine: opened,
        api,
        format,
        scratch,
        ...scope,
      });
      return explain ? explainJob(session, loaded) : (await session.compute(loaded)).rows;
    });
  } finally {
    await opened.close();
  }
}

/** What the body of a variant returns, by way of JSON. The body starts on line 3 of job.ts. */
export async function evaluate(api, body, options) {
  const source = `import * as g from 'gridlake'; ${options.imports ?? ''}
async function body(lake) {
${body}
}
export default g.defineJob({ name: 'probe', columns: { json: 'string' }, ${api}: async (lake) => [{ json: JSON.stringify(await body(lake)) }] });`;
  return JSON.parse((await runJob(source, { ...options, api }))[0].json);
}
