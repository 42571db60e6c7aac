import { execFileSync } from 'node:child_process';
import { readFileSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { writeSample } from '../../dist/services/commands/sample/write-sample.js';
import { GENERATED_SOURCE } from '../../dist/services/lake/datasets.js';
import { silentReporter } from '../../dist/services/base/reporter.js';
import { folderState, tempFolder } from '../support/folders.js';
import { CLEAN, hour, hourly, plant, plants, zip } from './inputs.js';
import { fileWith, lakeOf, refusalOf, TestLake } from './lake.js';

const hours = (...lines) => fileWith(hourly(...lines));

describe('merging', () => {
  test('keeps one sorted file a country, with its zones apart', async () => {
    const lake = new TestLake();
    await lake.ingest([
      hours(hour(9, 4, { zone: 'PT-AC' }), hour(7, 2), hour(7, 9, { zone: 'XK' })),
      hours(hour(7, 2), hour(8, 3)),
    ]);
    expect(await lake.ingest(hours(hour(6, 1)))).toMatchObject({ hoursAdded: 1, countries: ['PT'] });
    expect((await lake.rows()).map((row) => `${row.zone} ${row.carbon_intensity}`)).toEqual([
      'PT 1',
      'PT 2',
      'PT 3',
      'PT-AC 4',
      'XK 9',
    ]);
    expect(Object.keys((await lake.manifest()).parts.electricity).sort()).toEqual(['PT', 'XK']);
  });

  test('a later ingest revises an hour, and a blank erases nothing', async () => {
    const lake = await lakeOf(
      hourly(hour(5, 10, { estimated: true, method: 'M' }), hour(6, 20), hour(7, 30)),
    );
    const summary = await lake.ingest(
      hours(hour(5, 11, { cfe: '' }), '2023-05-20 06:00:00,,,PT,,,,,,true,', hour(7, 30), hour(8, 40)),
    );
    expect(summary).toMatchObject({ hoursAdded: 1, hoursRevised: 1 });
    expect(await lake.rows()).toMatchObject([
      { carbon_intensity: 11, cfe: 55.5, estimated: false, estimation_method: null },
      { carbon_intensity: 20, country: 'Portugal', estimated: false },
      { carbon_intensity: 30 },
      { carbon_intensity: 40 },
    ]);
  });

  test('files of one command that disagree are refused with both places', async () => {
    const [one, other] = [hours(hour(5, 1), hour(6, 2)), hours(hour(6, 3))];
    const { message } = await new TestLake().refusal([one, other], { skipBad: true });
    expect(message).toContain(
      `${other}, line 2: it disagrees with ${one}, line 3, on PT at 2023-05-20T06:00:00Z`,
    );
    expect(message).toContain('the one to keep last');
  });

  test('worker threads give the same lake as one file at a time', async () => {
    const sample = join(tempFolder(), 'sample');
    const { files, rows } = await writeSample(sample, 12, silentReporter);
    const [threaded, inline] = [new TestLake(), new TestLake()];
    const summary = await threaded.ingest(sample);
    expect([summary.filesRead, summary.hoursAdded + summary.plants]).toEqual([files, rows]);
    const { sources, parts, generated } = await threaded.manifest();
    expect(generated).toBe(true);
    for (const { origin } of sources.filter((source) => source.spans[0]?.zone === 'XA'))
      await inline.ingest(origin);
    expect((await inline.manifest()).parts.electricity.XA.files.csv.sha256).toBe(
      parts.electricity.XA.files.csv.sha256,
    );
  });
});

describe('generated rows', () => {
  const generated = hourly(hour(5, 1, { zone: 'XA', source: GENERATED_SOURCE }));

  test('never mix with real ones', async () => {
    const [sample, real] = [await lakeOf(generated), await lakeOf(CLEAN)];
    expect([(await sample.manifest()).generated, (await real.manifest()).generated]).toEqual([true, false]);
    for (const [lake, contents] of [
      [sample, [CLEAN]],
      [sample, [plants(plant('A'))]],
      [real, [generated]],
      [real, [plants(plant('A', { source: GENERATED_SOURCE }))]],
      [new TestLake(), [CLEAN, generated]],
    ])
      expect((await lake.refusal(contents.map((content) => fileWith(content)))).message).toContain(
        'never mix',
      );
    expect(await refusalOf(generated + hourly(hour(6, 1, { source: '' })))).toMatch(/line 4: it mixes/);
  });
});

describe('unchanged sources', () => {
  test('are skipped, and nothing is committed', async () => {
    const sources = [
      fileWith(CLEAN),
      fileWith(zip({ 'p.csv': plants(plant('A')), 'es.csv': hourly(hour(1, 1, { zone: 'ES' })) })),
    ];
    const lake = new TestLake();
    await lake.ingest(sources);
    const before = folderState(lake.folder);
    expect(await lake.ingest(sources)).toMatchObject({ filesRead: 0, filesUnchanged: 3, countries: [] });
    expect(folderState(lake.folder)).toEqual(before);
    expect(await lake.ingest(sources, { force: true })).toMatchObject({
      filesRead: 3,
      countries: ['ES', 'PT'],
      plants: 1,
      hoursRevised: 0,
    });
  });

  test('load no heavy library', async () => {
    const [lake, file] = [new TestLake(), fileWith(CLEAN)];
    const script = `
      const load = (path) => import(new URL(path, ${JSON.stringify(new URL('../../dist/services/', import.meta.url))}));
      const [{ ingest }, { openStorage }, { silentReporter }] = await Promise.all(
        ['ingest/ingest-files.js', 'storage/open.js', 'base/reporter.js'].map(load));
      await ingest(await openStorage(process.argv[1]), [process.argv[2]], {}, silentReporter);
      console.log(Object.keys((await import('node:module')).createRequire(process.argv[2]).cache).join());`;
    const loaded = () =>
      execFileSync(process.execPath, ['--input-type=module', '-e', script, lake.folder, file], {
        encoding: 'utf8',
      });
    expect(loaded()).toMatch(/duckdb/);
    expect(loaded()).not.toMatch(/duckdb|avsc|undici/);
  });

  test('are known by content, not by their dates', async () => {
    const [lake, file] = [new TestLake(), fileWith(CLEAN)];
    await lake.ingest(file);
    utimesSync(file, 1000, 1000);
    expect(await lake.ingest(file)).toMatchObject({ filesRead: 0, filesUnchanged: 1 });
    writeFileSync(file, readFileSync(file, 'utf8').replace('120.5', '130.5'));
    utimesSync(file, 1000, 1000);
    expect(await lake.ingest(file)).toMatchObject({ filesRead: 1, hoursRevised: 1 });
  });

  test('leave the files of their countries alone when read again', async () => {
    const lake = await lakeOf(CLEAN);
    const inode = () => statSync(join(lake.folder, 'electricity/parquet/PT.parquet')).ino;
    const before = inode();
    expect(await lake.ingest([fileWith(CLEAN), hours(hour(1, 1, { zone: 'ES' }))])).toMatchObject({
      filesRead: 2,
      countries: ['ES'],
    });
    expect(inode()).toBe(before);
  });

  test('are read again under other options', async () => {
    const [lake, file] = [
      new TestLake(),
      fileWith('datetime;zone;carbon_intensity\n2023-05-20 05:00;PT;1,025\n'),
    ];
    await lake.ingest(file, { decimal: 'comma' });
    expect(await lake.ingest(file, { decimal: 'point' })).toMatchObject({ hoursRevised: 1 });
    expect(await lake.column('carbon_intensity')).toEqual([1025]);
  });

  test('still conflict with a changed one, and still revise back', async () => {
    const [lake, earlier, later] = [new TestLake(), hours(hour(5, 1), hour(6, 2)), hours(hour(6, 3))];
    await lake.ingest(earlier);
    expect((await lake.refusal([earlier, later])).message).toContain('disagrees');
    await lake.ingest(later);
    expect(await lake.ingest(earlier)).toMatchObject({ filesRead: 1, hoursRevised: 1 });
    expect(await lake.ingest(earlier)).toMatchObject({ filesUnchanged: 1 });
    expect(await lake.column('carbon_intensity')).toEqual([1, 2]);
  });

  test('never make a series of commands end otherwise than with --force', async () => {
    const row = fc.record({
      time: fc.integer({ min: 1, max: 3 }),
      direct: fc.constantFrom(1, 1, 2, ''),
      source: fc.constantFrom('a', 'b', ''),
      estimated: fc.constantFrom(true, false, ''),
      method: fc.constantFrom('M', ''),
    });
    const file = fc.uniqueArray(row, { minLength: 1, selector: ({ time }) => time });
    const commands = fc.array(fc.shuffledSubarray([0, 1, 2], { minLength: 1, maxLength: 2 }), {
      minLength: 5,
      maxLength: 6,
    });
    const property = fc.asyncProperty(fc.tuple(file, file, file), commands, async (files, series) => {
      const paths = files.map((rows) => hours(...rows.map((one) => hour(one.time, one.direct, one))));
      const [skipping, forcing] = [new TestLake(), new TestLake()];
      for (const command of series) {
        const outcome = (lake, force) =>
          lake
            .ingest(
              command.map((index) => paths[index]),
              { force },
            )
            .then(
              () => lake.rows(),
              (error) => error.message,
            );
        expect(await outcome(skipping, false)).toEqual(await outcome(forcing, true));
      }
    });
    await fc.assert(property, { seed: 7, numRuns: 20 });
  });
});
