import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import parquet from 'parquetjs-lite';
import { beforeAll, describe, expect, test } from 'vitest';
import { repeatingCall } from '../../dist/services/commands/provenance.js';
import query from '../../dist/services/commands/query.js';
import run from '../../dist/services/commands/run.js';
import { describeInBrowser, openPage, words } from '../support/browser.ts';
import { tempFolder } from '../support/folders.ts';
import { gridlake, MAIN, ROOT, start, succeeds } from '../support/gridlake.ts';
import { HOUR, usualAt } from '../support/grids.ts';
import { hourlyCsv, SOME_PLANTS } from '../support/inputs.ts';

const HOURS = 40 * 24;
const FIRST = (Math.floor(Date.now() / HOUR) - HOURS) * HOUR;
const timeOf = (hour) => new Date(FIRST + hour * HOUR).toISOString();
const hoursOf = (zone, count, intensity) =>
  Array.from({ length: count }, (_, hour) => [timeOf(hour), zone, Math.round(intensity(hour)), 50]);
const OTHERS = ['AT', 'BE', 'DE', 'ES', 'FR', 'NL', 'PL', 'SE'];
const METER = `it's <b>my $(meter).csv`;

const folder = tempFolder({
  'in/hours.csv': hourlyCsv([
    ...hoursOf('IT', HOURS, usualAt),
    ...OTHERS.flatMap((zone) => hoursOf(zone, 2, () => 100)),
  ]),
  'in/plants.csv': SOME_PLANTS,
  'own.csv': `datetime,carbon_intensity\n${timeOf(0)},700\n${timeOf(1)},710\n`,
  'revised.csv': hourlyCsv(hoursOf('IT', HOURS, (hour) => usualAt(hour + 7) + 40)),
  [METER]: `time,kwh\n${[0, 1, 2, 3].map((hour) => `${timeOf(hour)},${hour + 1}\n`).join('')}`,
  'offices.csv': 'zone,kwh\nIT,1000\n',
  'name.ts': "export const name = 'offices';\n",
  'offices.ts': `import { avg, defineJob } from 'gridlake';
    import { name } from './name.ts';
    export default defineJob({
      name,
      columns: { zone: 'string', mean: 'double?', kwh: 'double?' },
      dataframe: (lake) => lake.electricity().groupBy('zone').agg({ mean: avg('carbon_intensity') })
        .join(lake.read.csv('offices.csv', { zone: 'string', kwh: 'double?' }), 'zone'),
    });`,
  'settings/zone.json': JSON.stringify({ zones: ['IT'], lake: '../my lake', output: 'json' }),
  'settings/jobs.json': JSON.stringify({ jobs: ['../offices.ts'] }),
});
const ENV = { GRIDLAKE_LAKE: 'my lake' };
const call = (...args) => succeeds(gridlake(folder, args, ENV));
const read = (name) => readFileSync(join(folder, name), 'utf8');
const hashOf = (name) =>
  createHash('sha256')
    .update(readFileSync(join(folder, name)))
    .digest('hex');
const hashed = (...names) => names.map((name) => ({ name, sha256: hashOf(name) }));
const sideOf = (name) => JSON.parse(read(`${name}.provenance.json`));
/** In a shell, and with none of the variables of the first call. */
const repeat = (command, cwd = folder) =>
  succeeds(
    start('sh', ['-c', `gridlake() { "$NODE" "$MAIN" "$@"; }\n${command}`], {
      cwd,
      env: { NODE: process.execPath, MAIN },
    }).ended,
  );

const QUESTIONS = {
  'query.csv': ['query', 'query1'],
  'job.csv': ['query', './offices.ts'],
  'sql.json': ['sql', '--', `-- it's "$HOME"\nFROM electricity WHERE source <> 'a://b:c@d' ORDER BY ALL`],
  'footprint.csv': ['footprint', METER, '--zone', 'IT', '--html', join(folder, 'out/footprint.html')],
  cleanest: ['cleanest', '--config', 'settings/zone.json'],
  'forecast.csv': ['forecast', '--zone', 'IT', '--tz', 'local'],
  'when.json': ['when', '--zone', 'IT', '--hours', '2'],
  'diff.csv': ['diff', '1', '2999-01-01'],
  'plants.parquet': ['query', 'plants_by_fuel'],
};

beforeAll(async () => {
  await call('ingest', 'in');
  await call('ingest', 'own.csv', '--as', 'ZA', '--factor', 'direct', '--unit', 'g/kWh');
  await call('run', '--no-ingest', '--config', 'settings/jobs.json');
  for (const [name, [verb, ...args]] of Object.entries(QUESTIONS))
    await call(verb, '--out-file', `out/${name}`, ...args);
  await call('ingest', 'revised.csv', '--out-file', 'out/ingest.csv');
}, 120_000);

describe.skipIf(process.platform === 'win32')('after the lake has changed', () => {
  test.each(Object.keys(QUESTIONS).filter((name) => !name.endsWith('.parquet')))(
    'the recorded command writes %s again',
    async (name) => {
      const [path, side] = [`out/${name}`, sideOf(`out/${name}`)];
      expect(side.files).toEqual([{ name, sha256: hashOf(path) }]);
      rmSync(join(folder, path));
      await repeat(side.command, join(folder, 'out', side.folder));
      expect(hashOf(path)).toBe(side.files[0].sha256);
      expect(sideOf(path)).toEqual(side);
    },
  );

  test("each of a run's results has a query that gives it again, which a plain query no longer does", async () => {
    const { files, inputs, command } = sideOf('results/results');
    expect(files.map(({ name }) => name).sort()).toEqual(
      readdirSync(join(folder, 'results'))
        .filter((name) => name.endsWith('.csv'))
        .sort(),
    );
    for (const { name, sha256 } of files) expect(sha256).toBe(hashOf(`results/${name}`));
    for (const name of ['query1_yearly.csv', 'offices.csv'])
      expect((await repeat(files.find((file) => file.name === name).command)).stdout).toBe(
        read(`results/${name}`),
      );
    expect((await call('query', 'query1', '--output', 'csv')).stdout).not.toBe(
      read('results/query1_yearly.csv'),
    );
    expect(inputs.map(({ sha256 }) => sha256)).toEqual(['name.ts', 'offices.ts', 'offices.csv'].map(hashOf));
    expect(command).toBe("gridlake run --no-ingest --lake 'my lake' --config settings/jobs.json");
  });

  test("sql on a job's published result is not pinned, since no version has that", async () => {
    await call('sql', 'FROM offices', '--out-file', 'out/published.csv');
    const { command, inputs, files } = sideOf('out/published.csv');
    expect(inputs).toEqual(hashed('./my lake/results/offices.csv'));
    await repeat(command);
    expect(hashOf('out/published.csv')).toBe(files[0].sha256);
  });
});

test.skipIf(process.platform === 'win32').each([
  ['too few hours', 'SE'],
  ['no such zone', 'IT'],
])('a fallback of when for %s is repeated after the hours have come', async (_, zone) => {
  const cwd = tempFolder({
    'few.csv': hourlyCsv(hoursOf('SE', 2, usualAt)),
    'all.csv': hourlyCsv(hoursOf(zone, HOURS, usualAt)),
  });
  const there = (...args) => succeeds(gridlake(cwd, args));
  const text = (name) => readFileSync(join(cwd, name), 'utf8');
  const question = ['when', '--zone', zone, '--or-now', '--at', timeOf(HOURS), '--out-file', 'start.csv'];
  await there('ingest', 'few.csv');
  await there(...question);
  const [fallback, side] = [text('start.csv'), JSON.parse(text('start.csv.provenance.json'))];
  expect(side.lakes).toMatchObject([{ version: 1, bases: [] }]);
  await there('ingest', 'all.csv');
  await there(...question);
  expect(text('start.csv')).not.toBe(fallback);
  await repeat(side.command, cwd);
  expect(text('start.csv')).toBe(fallback);
});

test('a fallback of when keeps an --as-of that could not be read', async () => {
  await call('when', '--zone', 'IT', '--or-now', '--as-of', '99', '--out-file', 'out/unread.csv');
  expect(sideOf('out/unread.csv').command).toContain(' --as-of 99 ');
});

test('the record has the lake, and every basis with all its zones', () => {
  const { gridlake: version, lakes, warnings, command } = sideOf('out/query.csv');
  expect(version).toBe(JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')).version);
  expect(command).toBe(
    "gridlake query query1 --as-of 2 --lake 'my lake' --output csv --out-file out/query.csv",
  );
  expect(lakes).toMatchObject([{ id: JSON.parse(read('my lake/manifest.json')).id, version: 2 }]);
  expect(lakes[0].bases).toMatchObject([
    {
      zones: [...OTHERS, 'IT'].sort(),
      basis: 'Electricity Maps, consumption, with imports traced',
      credit: expect.stringContaining('ODbL'),
    },
    { zones: ['ZA'], basis: expect.stringContaining('Own table, figures as given') },
  ]);
  expect(warnings.join()).toContain('different bases');
  expect(sideOf('out/diff.csv').lakes).toMatchObject([
    { version: 1, bases: [] },
    { version: 2, bases: [{ zones: ['ZA'] }] },
  ]);
  for (const name of ['forecast.csv', 'when.json'])
    expect(sideOf(`out/${name}`).command).toMatch(/ --at 20\S+Z /);
});

test('the inputs are the files that were read, each once', () => {
  expect(sideOf('out/footprint.csv').inputs).toEqual(hashed(METER));
  expect(sideOf('out/job.csv').inputs.map(({ sha256 }) => sha256)).toEqual(
    ['offices.ts', 'name.ts', 'offices.csv'].map(hashOf),
  );
  expect(sideOf('out/ingest.csv')).toMatchObject({ inputs: hashed('revised.csv'), lakes: [{ version: 3 }] });
  for (const name of Object.keys(QUESTIONS).filter((each) => !each.endsWith('.parquet')))
    expect(read(`out/${name}.provenance.json`)).not.toContain(folder);
});

test('Parquet has it as metadata, which another reader finds', async () => {
  const reader = await parquet.ParquetReader.openFile(join(folder, 'out/plants.parquet'));
  const record = JSON.parse(reader.getMetadata()['gridlake.provenance']);
  await reader.close();
  expect(record).toMatchObject({
    command:
      "gridlake query plants_by_fuel --as-of 2 --lake 'my lake' --output parquet --out-file out/plants.parquet",
    lakes: [{ version: 2 }],
    credits: [expect.stringContaining('World Resources Institute')],
  });
  expect(existsSync(join(folder, 'out/plants.parquet.provenance.json'))).toBe(false);
});

test('no secret is recorded', () => {
  const options = {
    lake: 'webhdfs://127.0.0.1:1/lake?delegation=SECRET',
    spark: 'sc://127.0.0.1:1/;token=SECRET',
    mongo: 'mongodb://me:SECRET@127.0.0.1:1/grid',
    mirror: 'http://127.0.0.1:1/SECRET/',
    sources: ['http://127.0.0.1:1/hours.csv?key=SECRET', 'IT'],
    inboxes: ['webhdfs://me:SECRET@127.0.0.1:1/inbox'],
    name: 'query1',
  };
  expect(repeatingCall({ command: query, options }, { lakes: [] })).toBe(
    'gridlake query query1 --spark "${GRIDLAKE_SPARK:?}" --lake "${GRIDLAKE_LAKE:?}"',
  );
  const command = repeatingCall({ command: run, options }, { lakes: [] });
  expect(command).toContain('gridlake run <the same address> IT');
  expect(command).not.toContain('SECRET');
});

describe('the side file', () => {
  test("never replaces the user's own, and then nothing is written", async () => {
    mkdirSync(join(folder, 'mine'));
    for (const [name, ...args] of [
      ['mine/rows.csv', 'history', '--out-file', 'mine/rows.csv'],
      ['mine/results', 'run', '--no-ingest', '--out', 'mine'],
    ]) {
      writeFileSync(join(folder, `${name}.provenance.json`), '{"by": "me"}');
      const { code, stderr } = await gridlake(folder, args, ENV);
      expect([code, stderr]).toEqual([1, expect.stringContaining('gridlake did not write this file')]);
      expect(sideOf(name)).toEqual({ by: 'me' });
    }
    expect(readdirSync(join(folder, 'mine'))).toHaveLength(2);
  });

  test('follows the file of its name', async () => {
    await call('history', '--output', 'csv', '--out-file', 'one/rows');
    await call('status', '--output', 'json', '--out-file', 'one/rows');
    expect(sideOf('one/rows')).toMatchObject({
      command: expect.stringContaining('gridlake status'),
      files: [{ sha256: hashOf('one/rows') }],
    });
    await call('history', '--output', 'parquet', '--out-file', 'one/rows');
    expect(readdirSync(join(folder, 'one'))).toEqual(['rows']);
  });

  test('is no data, in a folder or a pattern', async () => {
    const load = "SELECT datetime, 2 AS kwh FROM electricity WHERE zone = 'IT' ORDER BY 1 LIMIT 5";
    await call('sql', load, '--out-file', 'meters/load.csv');
    const files = readdirSync(join(folder, 'meters')).map((name) => `meters/${name}`);
    expect(files).toHaveLength(2);
    const { stdout } = await call('footprint', ...files, '--zone', 'IT', '--output', 'json');
    expect(JSON.parse(stdout)[0].energy_kwh).toBe(10);

    writeFileSync(join(folder, 'in/hours.csv.provenance.json'), read('meters/load.csv.provenance.json'));
    const ingest = await call('ingest', 'in', '--lake', 'second');
    expect(ingest.stdout + ingest.stderr).not.toContain('provenance');
  });

  test("of a run is left alone until something changes, such as a job's file", async () => {
    const again = () => call('run', '--no-ingest', '--config', 'settings/jobs.json', '--out', 'later');
    const written = () => statSync(join(folder, 'later/results.provenance.json')).mtimeMs;
    await again();
    const first = written();
    await again();
    expect(written()).toBe(first);
    writeFileSync(join(folder, 'offices.csv'), 'zone,kwh\nIT,2000\n');
    await again();
    expect(sideOf('later/results').inputs.at(-1).sha256).toBe(hashOf('offices.csv'));
  });
});

describeInBrowser('a page', () => {
  test("has it as a section, in which a file's name stays text, also in print", async () => {
    const { page } = await openPage(read('out/footprint.html'));
    await page.emulateMedia({ media: 'print' });
    const text = await words(page.locator('#provenance'));
    const { command, lakes } = sideOf('out/footprint.csv');
    for (const part of [command, `${METER} ${hashOf(METER)}`, `Version 2 of ${lakes[0].id}`, 'ODbL'])
      expect(text).toContain(part);

    const report = await openPage(read('results/report.html'));
    expect(await words(report.page.locator('#provenance'))).toContain('gridlake query NAME --as-of 2');
  });
});
