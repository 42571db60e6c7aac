import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { history, ingest, query, restore, run, status } from '../../dist/services/index.js';
import { following } from '../feeds/following/following.ts';
import { folderState, tempFolder } from '../support/folders.ts';
import { gridlake, MODULAR_MAIN, start, succeeds } from '../support/gridlake.ts';
import { twoHours } from '../support/inputs.ts';
import { VARIANTS } from '../support/rows.ts';

// A small lake of invented figures for each format version, as gridlake wrote it. Never rewrite one.
const RELEASED = join(import.meta.dirname, 'released');

test.each(readdirSync(RELEASED).filter((name) => /^version-\d+$/.test(name)))(
  'a lake of %s opens whole, and takes more rows',
  async (version) => {
    const folder = tempFolder({ 'more.csv': twoHours('IT', 100) });
    const lake = join(folder, 'lake');
    cpSync(join(RELEASED, version), lake, { recursive: true });

    expect(await status({ lake, verify: true })).toMatchObject({
      damaged: [],
      plants: 1,
      runs: [{ outcome: 'ok', rows: version === 'version-1' ? 4 : 1 }],
    });
    for (const variant of VARIANTS) {
      expect(await query('country_profile', { lake, ...variant })).toMatchObject([
        { avg_carbon_intensity: 200, avg_cfe: 50, capacity_mw: 300 },
      ]);
    }
    await run({ lake, sources: [join(folder, 'more.csv')], out: join(folder, 'results') });
    expect(await query('query1', { lake })).toMatchObject([{ avg_carbon_intensity: 150, hours: 4 }]);
    const { length } = await history({ lake });
    expect(await query('query1', { lake, asOf: length - 1 })).toMatchObject([
      { avg_carbon_intensity: 200, hours: 2 },
    ]);
  },
);

function copyOf(version) {
  const folder = tempFolder({ 'more.csv': twoHours('IT', 100) });
  cpSync(join(RELEASED, version), join(folder, 'lake'), { recursive: true });
  return { folder, lake: join(folder, 'lake') };
}

const meanOf = async (lake, options) => (await query('query1', { lake, ...options }))[0].avg_carbon_intensity;

test('reading a lake of version 1 changes nothing in it', async () => {
  const { folder, lake } = copyOf('version-1');
  const before = folderState(lake);
  expect(await history({ lake })).toMatchObject([
    { version: 1, hours_added: 3, time: new Date('2026-12-20T03:15:48.827Z') },
  ]);
  expect((await succeeds(gridlake(folder, ['status']))).stdout).toContain('Basis of IT: Electricity Maps');
  expect(folderState(lake)).toEqual(before);
});

test('the migration from version 1 survives a kill at each step', { tags: ['faults'] }, async () => {
  const seen = new Set();
  for (let step = 1, code; code !== 0; step++) {
    const { folder, lake } = copyOf('version-1');
    const env = { GRIDLAKE_LAKE: lake, FAULT: 'SIGKILL', FAULT_STEP: String(step) };
    const fault = new URL('fault.js', import.meta.url).href;
    ({ code } = await start(process.execPath, ['--import', fault, MODULAR_MAIN, 'ingest', 'more.csv'], {
      cwd: folder,
      env,
    }).ended);
    seen.add(await meanOf(lake));
    await ingest({ lake, sources: [join(folder, 'more.csv')] });
    expect([await meanOf(lake), await meanOf(lake, { asOf: 1 })]).toEqual([150, 200]);
    expect(await status({ lake, verify: true })).toMatchObject({ version: 2, plants: 1, damaged: [] });
  }
  expect([...seen]).toEqual([200, 150]);
});

test('a commit that version 1 decided and did not finish is read, and then finished', async () => {
  const { folder, lake } = copyOf('version-1');
  const manifest = readFileSync(join(lake, 'manifest.json'), 'utf8');
  for (const [from, name] of [
    ['manifest.json', 'manifest.json'],
    ['electricity/csv/IT.csv', 'electricity.IT.csv'],
  ])
    cpSync(join(lake, from), join(lake, '_gridlake-staging', name));
  writeFileSync(join(lake, 'electricity/csv/IT.csv'), 'the rows from before');
  writeFileSync(
    join(lake, 'manifest.json'),
    JSON.stringify({ ...JSON.parse(manifest), parts: { electricity: {}, plants: {} } }),
  );
  expect(await meanOf(lake, { format: 'csv' })).toBe(200);
  await run({ lake, ingest: false, out: join(folder, 'results') });
  expect(await status({ lake, verify: true })).toMatchObject({ version: 1, damaged: [] });
  expect(readdirSync(lake)).not.toContain('_gridlake-staging');
});

test('a lake of version 2 keeps its history, its recent part and its steps', async () => {
  const { folder, lake } = copyOf('version-2');
  expect([await meanOf(lake, { asOf: 1 }), await meanOf(lake, { asOf: 2 })]).toEqual([50, 190]);
  writeFileSync(
    join(folder, 'rest.csv'),
    'datetime,zone,carbon_intensity\n2024-03-13 01:30,IT,10\n2024-03-13 01:45,IT,10\n',
  );
  await ingest({ lake, sources: [join(folder, 'rest.csv')] });
  expect(await meanOf(lake)).toBe(150);
});

test('the feeds of version 2 keep their figures, until a schedule has fetched those hours again', async () => {
  const { lake, fetch, rows, server } = await following('2025-03-01T10:20Z', { authorities: ['ERCO'] });
  cpSync(join(RELEASED, 'version-2-feeds'), lake, { recursive: true });
  const bases = async () => (await status({ lake })).zones.map(({ basis }) => basis);
  const [before, first] = [await rows(), await rows('electricity', { asOf: 1 })];
  expect([before.length, first.length, (await history({ lake })).length]).toEqual([96, 24, 4]);
  expect(await bases()).toEqual([
    expect.stringMatching(/median.*\(method 1\)/),
    ...[0, 1].map(() => expect.stringContaining('(method 1)')),
  ]);

  await fetch(['production:DK:2025-01-10..2025-01-12']);
  expect(server.gridUrls()).toHaveLength(1);
  expect(await rows()).toEqual(expect.arrayContaining(before));
  expect((await bases())[0]).toMatch(
    /zone's emission factors.*\(method 3, and 1 for hours not fetched since\)/,
  );

  await fetch([], { scheduled: true });
  const fresh = { lake: join(tempFolder(), 'lake') };
  await fetch(
    ['production:DK', 'neso:GB', 'eia:US-TEX-ERCO'].map((feed) => `${feed}:2025-01-10..`),
    fresh,
  );
  for (const table of ['electricity', 'generation'])
    expect(await rows(table)).toEqual(await rows(table, fresh));
  expect(await rows('electricity', { asOf: 1 })).toEqual(first);
  await restore(4, { lake });
  expect([await rows(), (await status({ lake, verify: true })).damaged]).toEqual([before, []]);
  await expect(rows('generation')).rejects.toThrow('no generation data');
});

test('an answer that omits a large series does not replace the figures of version 2', async () => {
  const { lake, fetch, rows, said } = await following('2025-01-13T10:20Z', { omits: ['Fossil gas'] });
  cpSync(join(RELEASED, 'version-2-feeds'), lake, { recursive: true });
  const before = await rows();
  await fetch(['production:DK']);
  expect([await rows(), said()]).toEqual([before, expect.stringContaining('seems to omit a large series')]);
});

/** Version 3 took `energy-charts:` for production. It has CH for two days, IT as IT-OPEN and the stub of GB for one. */
async function ofProduction() {
  const project = await following('2025-01-13T10:20Z');
  cpSync(join(RELEASED, 'version-3-production'), project.lake, { recursive: true });
  const bases = async () =>
    (await status({ lake: project.lake })).zones.map(({ basis }) => basis.split(/\W/)[0]);
  return { ...project, bases, before: await project.rows() };
}

test('the feeds of production of version 3 switch on their next run, and --as-of gives their old figures', async () => {
  const { lake, fetch, rows, said, bases, before } = await ofProduction();
  const { length } = await history({ lake });
  expect((await status({ lake })).warnings.join()).toMatch(/CH, IT-OPEN are of production.*GB holds 0.3 GW/);
  expect([before.length, await bases()]).toEqual([96, ['production', 'production', 'production']]);
  await fetch();
  expect(
    said().match(/^\S+ (has switched from production to consumption|now follows NESO), as version/gm),
  ).toHaveLength(3);
  expect((await history({ lake })).length).toBe(length + 2);
  const fresh = { lake: join(tempFolder(), 'lake') };
  await fetch(['CH:2025-01-10..', 'GB:2025-01-10..'], fresh);
  await fetch(['IT:2025-01-10..'], { ...fresh, as: 'IT-OPEN' });
  for (const table of ['electricity', 'generation', 'supply'])
    expect(await rows(table)).toEqual(await rows(table, fresh));
  expect(await rows('electricity', { asOf: length })).toEqual(before);

  await restore(length, { lake });
  await fetch([], { skipBad: true });
  expect([await bases(), (await status({ lake, verify: true })).damaged]).toEqual([
    ['production', 'production', 'production'],
    [],
  ]);
});

test('a zone that switches keeps its span, and one that is named as production stays so', async () => {
  const { fetch, rows, bases } = await ofProduction();
  await fetch(['energy-charts:CH:2025-01-11']);
  expect((await rows('electricity', { zone: 'CH' })).length).toBe(48);
  await fetch(['production:IT:2025-01-10'], { as: 'IT-OPEN' });
  await fetch();
  expect(await bases()).toEqual(['consumption', 'its', 'production']);
});

test('a lake of version 4 keeps its estimates, until the neighbour that failed is fetched', async () => {
  const { lake, fetch, rows } = await following('2025-01-11T10:20Z');
  cpSync(join(RELEASED, 'version-4-feeds'), lake, { recursive: true });
  const before = await rows();
  expect(before.map(({ estimated }) => estimated)).toEqual(Array(24).fill(true));
  expect((await status({ lake, verify: true })).damaged).toEqual([]);
  await fetch(['CH:2025-01-10']);
  expect((await rows()).map(({ estimated }) => estimated)).toEqual(Array(24).fill(false));
  expect(await rows('electricity', { asOf: 1 })).toEqual(before);
});

test('a lake of version 3 keeps its series, its traced zone, its pruned history and its dropped feed', async () => {
  const { lake, fetch, rows, server } = await following('2025-01-11T10:20Z');
  cpSync(join(RELEASED, 'version-3-feeds'), lake, { recursive: true });
  expect((await history({ lake })).map(({ version }) => version)).toEqual([2, 3]);
  expect((await status({ lake, verify: true })).damaged).toEqual([]);
  expect([(await rows()).length, (await rows('generation')).length]).toEqual([24, 240]);
  expect(await query('imports_by_origin', { lake })).toContainEqual(
    expect.objectContaining({ zone: 'CH', origin: 'CH' }),
  );
  await fetch(['production:AT:2025-01-10']);
  expect([server.gridUrls(), (await rows()).length]).toEqual([[], 48]);
  await restore(2, { lake });
  expect((await fetch()).feeds).toEqual(['consumption:CH', 'neso:GB']);
});
