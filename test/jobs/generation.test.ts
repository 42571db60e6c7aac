import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openLake, query, run, sql } from '../../dist/services/index.js';
import { following, HOUR, setting } from '../feeds/following/following.ts';
import { inventedMix } from '../support/feeds/invented.ts';
import { twoHours } from '../support/inputs.ts';
import { expectSameRows, readSimpleCsv, VARIANTS } from '../support/rows.ts';

const NOW = '2025-06-01T10:20Z';
const BLANK = Date.parse('2025-05-25T12:00Z');

async function withFile() {
  const project = await following(NOW, { megawatts: setting('Fossil gas', null, (time) => time === BLANK) });
  const file = (name, text) => (writeFileSync(join(project.folder, name), text), join(project.folder, name));
  const { lake, reporter, server, folder } = project;
  const out = join(folder, 'out');
  await project.fetch([file('fr.csv', twoHours('FR', 50))]);
  return {
    ...project,
    file,
    out,
    run: (more) => run({ lake, out, reporter, mirror: server.url, ingest: false, ...more }),
  };
}

test('every variant gives the fuels by month, and a refresh keeps the result up to date', async () => {
  const { fetch, lake, out, run, wait, file } = await withFile();
  await fetch(['production:IT:2025-05-20..', 'neso:GB:2025-05-31..']);
  const may = Array.from({ length: 12 * 24 }, (_, hour) => Date.parse('2025-05-20') + hour * HOUR)
    .filter((time) => time !== BLANK)
    .map((time) => inventedMix('IT', time));
  const gwh = (fuels) => may.flatMap(fuels).reduce((sum, mw) => sum + mw) / 1000;
  const rows = await query('generation_by_fuel', { lake });
  const find = (zone) => rows.filter((row) => row.zone === zone && row.month === 5 && row.fuel === 'gas');
  const gas = gwh((mix) => mix.gas);
  expectSameRows(find('IT'), [
    {
      zone: 'IT',
      year: 2025,
      month: 5,
      fuel: 'gas',
      generation_gwh: gas,
      share_pct: (100 * gas) / gwh(Object.values),
      hours: 287,
    },
  ]);
  const [{ mean, megawatts }] = await sql(
    "SELECT avg(share_pct) AS mean, count(mw) AS megawatts FROM generation WHERE zone = 'GB' AND month = 5 AND fuel = 'gas'",
    { lake },
  );
  expect([megawatts, find('GB')]).toMatchObject([
    0,
    [{ generation_gwh: null, share_pct: expect.closeTo(mean, 9), hours: 24 }],
  ]);
  for (const variant of VARIANTS)
    expectSameRows(await query('generation_by_fuel', { lake, ...variant }), rows);
  expect(await query('generation_by_fuel', { lake, zone: 'FR' })).toEqual([]);

  await run();
  for (const sources of [[], [file('more.csv', twoHours('FR', 60))]]) {
    wait(HOUR);
    const { results } = await run({ ingest: true, sources });
    expect(results.find(({ name }) => name === 'generation_by_fuel').freshness).toBe('updated');
    expectSameRows(
      readSimpleCsv(join(out, 'generation_by_fuel.csv')),
      await query('generation_by_fuel', { lake }),
    );
  }
});

test('a lake with no feed says nothing of fuels, and queries may use the name for their own', async () => {
  const { run, said, out, lake } = await withFile();
  const { results } = await run();
  expect(said() + JSON.stringify(results.map(({ name }) => name))).not.toContain('generation');
  expect(existsSync(join(out, 'generation_by_fuel.csv'))).toBe(false);
  await expect(sql('FROM generation', { lake })).rejects.toThrow('no generation data');

  const opened = await openLake({ lake });
  for (const text of [
    'WITH generation AS (SELECT 7 AS n) SELECT n FROM generation',
    'SELECT n FROM (SELECT m, generation AS n FROM (SELECT 1 AS m, 7 AS generation))',
  ])
    expect([await sql(text, { lake }), await opened.sql(text, { n: 'int' }).collect()]).toEqual([
      [{ n: 7 }],
      [{ n: 7 }],
    ]);
  await opened.close();
});

test.each(['generation', 'supply', 'generation_by_fuel', 'zones'])(
  "a user's job named %s is refused",
  async (name) => {
    const { run, out, file } = await withFile();
    const job = file(
      'job.ts',
      `export default { name: '${name}', columns: { n: 'int' }, rdd: () => [{ n: 7 }] };`,
    );
    await expect(run({ jobs: [job] })).rejects.toThrow(`the name ${name} is taken\nFix: rename the job`);
    expect(existsSync(out)).toBe(false);
  },
);

test("sql reads a dataset, and not a result's file that was left under its name", async () => {
  const { fetch, run, lake } = await withFile();
  await fetch(['production:IT:2025-05-20']);
  await run();
  writeFileSync(join(lake, 'results/generation.csv'), 'n\n7\n');
  expect(await sql('SELECT DISTINCT zone FROM generation', { lake })).toEqual([{ zone: 'IT' }]);
});
