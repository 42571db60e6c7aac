import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { ingest, openLake } from '../../dist/services/index.js';
import { evaluate, ON_MAIN_THREAD, ON_WORKERS } from '../engine/run-job.ts';
import { tempFolder } from '../support/folders.ts';
import { twoHours } from '../support/inputs.ts';

const folder = tempFolder({ 'in/it.csv': twoHours('IT', 200), 'in/se.csv': twoHours('SE', 20) });
const lake = join(folder, 'lake');
const JUNE = Date.UTC(2024, 5);

beforeAll(() => ingest({ lake, sources: [join(folder, 'in')] }));

describe.each([ON_MAIN_THREAD, ON_WORKERS])('on $place', ({ engine }) => {
  test('a task sees the period and the chosen zones', async () => {
    const body = `const zones = await lake.zones();
      zones.push({ zone: 'mine' });
      const describe = () => [lake.period.from, lake.period.until, ...zones.map(({ zone }) => zone)].join();
      return lake.parallelize([1]).map(describe).collect();`;
    const scope = { zones: ['SE'], period: { from: JUNE, until: Infinity } };
    expect(await evaluate('rdd', body, { engine, lake, scope })).toEqual([`${JUNE},Infinity,SE,mine`]);
    expect(await evaluate('rdd', body, { engine, lake })).toEqual(['-Infinity,Infinity,IT,SE,mine']);
  });
});

test('a script sees them too', async () => {
  const opened = await openLake({ lake, to: '2024-05', zones: ['IT'] });
  expect(opened.period).toEqual({ from: -Infinity, until: JUNE });
  expect(await opened.zones()).toMatchObject([{ zone: 'IT', time_zone: 'Europe/Rome' }]);
  await opened.close();
});

test("a job reads another's table where DuckDB made it, and does not load it again", async () => {
  const body = `const months = () => lake.result({ name: 'query2_monthly', columns: MONTHLY }).count();
    const counts = [await months(), await months()];
    const tables = await lake.sql('SELECT temporary FROM duckdb_tables()', { temporary: 'boolean' }).collect();
    return [counts, tables.map((table) => table.temporary)];`;
  const imports = `const MONTHLY = { zone: 'string', year: 'int', month: 'int', avg_carbon_intensity: 'double?', avg_cfe: 'double?', hours: 'int' };`;
  expect(await evaluate('dataframe', body, { ...ON_MAIN_THREAD, lake, imports })).toEqual([
    [2, 2],
    [false, false],
  ]);
});
