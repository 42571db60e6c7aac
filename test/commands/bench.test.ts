import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { requireAgreement } from '../../dist/services/commands/bench/agreement.js';
import { compareFormats } from '../../dist/services/commands/bench/compare.js';
import { runComparison } from '../../dist/services/commands/bench.js';
import { spreadOf } from '../../dist/services/commands/bench/spread.js';
import { takeTurns } from '../../dist/services/commands/bench/turns.js';
import { serve } from '../../dist/services/index.js';
import { readLake } from '../../dist/services/lake/reading.js';
import { openStorage } from '../../dist/services/storage/open.js';
import { silentReporter } from '../../dist/services/base/reporter.js';
import { folderState, tempFolder } from '../support/folders.js';
import { gridlake, succeeds } from '../support/gridlake.js';
import { hourlyCsv } from '../support/inputs.js';
import { readSimpleCsv, VARIANTS } from '../support/rows.js';

const HOURS = hourlyCsv([
  ['2024-01-31 23:00:00', 'IT', 300, 40],
  ['2024-02-01 00:00:00', 'IT', 280, 45],
  ['2024-02-01 01:00:00', 'IT', null, null],
  ['2024-02-01 00:00:00', 'IT-NO', 250, 50],
  ['2024-02-01 01:00:00', 'IT-NO', 260, 49],
  ['2024-02-01 00:00:00', 'SE', 3, 99],
  ['2024-02-01 01:00:00', 'SE', 4, 98],
]);

let folder;
beforeAll(async () => {
  folder = tempFolder({ 'hours.csv': HOURS });
  await succeeds(gridlake(folder, ['ingest', 'hours.csv']));
});

const sizeOf = (format, countries) =>
  countries.reduce(
    (sum, code) => sum + statSync(join(folder, `lake/electricity/${format}/${code}.${format}`)).size,
    0,
  );

const trials = (rows, runs, countries) =>
  ['query1', 'query2'].flatMap((query) =>
    VARIANTS.map(({ api, format }) => ({
      engine: 'embedded',
      query,
      api,
      format,
      runs,
      rows,
      size_bytes: sizeOf(format, countries),
    })),
  );

describe('gridlake bench', () => {
  test('prints every query, variant and format, and publishes them', async () => {
    const { url, close } = await serve({ lake: join(folder, 'lake'), out: join(folder, 'results'), port: 0 });
    onTestFinished(close);
    const served = async () => (await fetch(`${url}/bench.html`)).text();
    expect(await served()).toContain('Run <code>gridlake bench</code>');
    const { stdout } = await succeeds(gridlake(folder, ['bench', '--runs', '3']));
    expect(stdout).toMatch(
      /^engine +query +api +format +size_mb +load_ms +execution_ms +total_ms +spread_ms\n/,
    );
    expect(stdout.match(/^embedded( +\w+){3}( +-?[\d,.e-]+){5}$/gm)).toHaveLength(12);
    expect(stdout).toContain('Medians of 3 runs on 7 rows');

    const read = (path) => readFileSync(join(folder, path), 'utf8');
    expect(read('lake/results/bench_timings.csv')).toBe(read('results/bench_timings.csv'));
    expect(read('results/bench.html')).toContain('Every zone · 7 hourly rows');
    const [verdict] = /^Over both queries: of the formats, .* of the APIs, .*$/m.exec(stdout);
    expect(read('results/bench.html')).toContain(verdict);
    expect(await served()).toBe(read('results/bench.html'));
    const command = 'gridlake bench --runs 3 --lake ./lake';
    expect(read('results/bench.html')).toContain(command);
    expect(JSON.parse(read('results/bench.provenance.json'))).toMatchObject({
      command,
      lakes: [{ version: 1, bases: [{ zones: ['IT', 'IT-NO', 'SE'] }] }],
      files: [
        { name: 'bench_timings.csv', sha256: folderState(join(folder, 'results'))['bench_timings.csv'] },
      ],
    });
    const timings = readSimpleCsv(join(folder, 'results/bench_timings.csv'));
    expect(timings).toMatchObject(trials(7, 3, ['IT', 'SE']));
    for (const timing of timings) {
      for (const phase of ['load', 'execution', 'total']) {
        expect(timing[`${phase}_min_ms`]).toBeLessThanOrEqual(timing[`${phase}_median_ms`]);
        expect(timing[`${phase}_median_ms`]).toBeLessThanOrEqual(timing[`${phase}_max_ms`]);
      }
    }
  });

  test('keeps to the chosen zone, and measures both load and execution', async () => {
    const args = ['bench', '--runs', '1', '--zone', 'it-no', '--output', 'json', '--out', 'north'];
    const timings = JSON.parse((await succeeds(gridlake(folder, args))).stdout);
    expect(timings).toMatchObject(trials(2, 1, ['IT']));
    expect(readSimpleCsv(join(folder, 'north/bench_timings.csv'))).toEqual(timings);
    for (const timing of timings) {
      expect(Math.min(timing.load_min_ms, timing.execution_min_ms)).toBeGreaterThan(0);
      expect(timing.execution_median_ms).toBeCloseTo(timing.total_median_ms - timing.load_median_ms, 2);
    }
  });

  test('keeps to a period', async () => {
    const args = ['bench', '--runs', '1', '--to', '2001', '--output', 'json', '--out', 'early'];
    expect(JSON.parse((await succeeds(gridlake(folder, args))).stdout).map(({ rows }) => rows)).toEqual(
      Array(12).fill(0),
    );
  });

  test.each([
    [['--runs', '0'], 2, 'whole number from 1'],
    [['--zone', 'FR'], 1, 'the lake has no zone "FR"'],
    [['--lake', 'nowhere'], 1, 'the lake has no electricity data'],
  ])('refuses %j and writes nothing', async (args, code, message) => {
    const before = folderState(folder);
    expect(await gridlake(folder, ['bench', ...args])).toMatchObject({
      code,
      stderr: expect.stringContaining(message),
    });
    expect(folderState(folder)).toEqual(before);
  });

  test('leaves the lake untouched and unlocked while it measures', async () => {
    const lake = join(folder, 'lake');
    const before = folderState(lake);
    const seen = [];
    const reporter = { ...silentReporter, progress: () => seen.push(folderState(lake)) };
    await runComparison({ lake, out: tempFolder(), runs: 1, reporter });
    expect(seen).toEqual(Array(5).fill(before));
  });

  test('fails when a format gives other rows', async () => {
    const other = tempFolder({ 'hours.csv': HOURS.replace(',280,', ',281,') });
    await succeeds(gridlake(other, ['ingest', 'hours.csv']));
    const comparing = readLake(await openStorage(join(folder, 'lake')), (snapshot) => {
      const astray = Object.create(snapshot);
      astray.localFile = async (id) => {
        const file = await snapshot.localFile(id);
        return id.format === 'avro' ? { ...file, path: file.path.replace(folder, other) } : file;
      };
      return compareFormats(astray, [{}], 1, silentReporter);
    });
    await expect(comparing).rejects.toThrow(
      'dataframe on parquet (embedded) and dataframe on avro (embedded) disagree on query1_yearly: ' +
        'in row 1, min_carbon_intensity is 280 against 281',
    );
  });
});

describe('agreement', () => {
  const compare = (rows) => () =>
    requireAgreement('means', { by: 'A', rows: [{ mean: 100, low: 0 }] }, { by: 'B', rows });

  test('allows for the order of adding', () => expect(compare([{ mean: 100 + 5e-8, low: 0 }])).not.toThrow());

  test.each([
    [[{ mean: 100 + 2e-7, low: 0 }], 'mean is 100 against 100.0000002'],
    [[{ mean: NaN, low: 0 }], 'mean is 100 against NaN'],
    [[{ mean: Infinity, low: 0 }], 'mean is 100 against Infinity'],
    [[{ mean: 100, low: null }], 'low is 0 against null'],
    [[{ mean: 100, low: 0, more: 1 }], 'more is undefined against 1'],
    [[], 'the row count is 1 against 0'],
  ])('refuses %o', (rows, message) => expect(compare(rows)).toThrow(message));
});

test('the median is the middle value, or halfway between two', () => {
  expect(spreadOf([10, -1, 9])).toEqual({ median: 9, min: -1, max: 10 });
  expect(spreadOf([100, 2, 30, 4])).toEqual({ median: 17, min: 2, max: 100 });
});

test('like trials get like times from a process that keeps getting quicker', async () => {
  const order = [];
  const trials = [0, 1, 2].map((index) => ({
    run: async () => ({ load: 10 + 100 * 0.9 ** order.push(index), execution: 0, rows: 0 }),
  }));
  const loads = (await takeTurns(trials, 6, () => {})).flat().map(({ load }) => load);
  expect([loads.length, Math.max(...loads) < 10.2]).toEqual([18, true]);
  const rounds = order.slice(-18).join('').match(/.../g);
  expect(rounds.sort()).toEqual(['012', '021', '102', '120', '201', '210']);
});

test('a warm-up that takes long has one round', async () => {
  let runs = 0;
  await takeTurns([{ run: async () => ({ load: 30_000, execution: 0, rows: runs++ }) }], 2, () => {});
  expect(runs).toBe(3);
});
