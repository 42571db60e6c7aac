import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { BUILT_IN } from '../../dist/services/engine/job/built-in.js';
import { ingest, query } from '../../dist/services/index.js';
import { feedServer } from '../support/feed-servers.ts';
import { tempFolder } from '../support/folders.ts';
import { ROOT } from '../support/gridlake.ts';
import { hoursFrom, hourlyCsv, SOME_PLANTS } from '../support/inputs.ts';
import { expectSameRows } from '../support/rows.ts';
import { Catalog } from '../../dist/services/engine/job/catalog.js';

const server = await feedServer({});
afterAll(server.close);
const folder = tempFolder({
  'se.csv': hourlyCsv(hoursFrom('2023-12-30', 96, 'SE', 20)),
  'plants.csv': SOME_PLANTS,
});
const lake = join(folder, 'lake');

beforeAll(async () => {
  cpSync(`${ROOT}jobs`, join(folder, 'jobs'), { recursive: true });
  await ingest({ lake, sources: [join(folder, 'se.csv'), join(folder, 'plants.csv')] });
  await ingest({ lake, sources: ['consumption:IT:2024-03-30..2024-04-02'], mirror: server.url });
});

const SCOPES = [{}, { from: '2023-12-31', to: '2024-03-31' }, { from: '2024-04', zones: ['IT'] }];

test.each(Object.keys(BUILT_IN))('a copy of %s gives the same rows, in any period and zone', async (name) => {
  const source = readFileSync(`${ROOT}jobs/${name.replaceAll('_', '-')}.ts`, 'utf8');
  const copy = join(folder, 'jobs/copy.ts');
  writeFileSync(copy, source.replace(`name: '${name}'`, "name: 'copy'"));
  const { job } = await new Catalog().get(name);
  // `query` does not take the name of a result that is not published, but a job can read it.
  const builtIn = join(folder, 'built-in.ts');
  writeFileSync(
    builtIn,
    `const read = (lake) => lake.result(${JSON.stringify(job)});
    export default { name: 'reader', columns: ${JSON.stringify(job.columns)}, dataframe: read, rdd: read };`,
  );
  for (const scope of SCOPES) {
    const expected = await query(BUILT_IN[name].onlyFor ? builtIn : name, { lake, ...scope });
    if (!name.startsWith('report_')) expect(expected).not.toEqual([]);
    for (const api of ['dataframe', 'rdd'].filter((each) => job[each]))
      expectSameRows(await query(copy, { lake, api, ...scope }), expected);
  }
});
