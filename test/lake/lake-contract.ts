import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { history, ingest, openLake, query, status } from '../../dist/services/index.js';
import { readWhole } from '../../dist/services/lake/read-whole.js';
import { FORMATS } from '../../dist/services/lake/datasets.js';
import { readLake } from '../../dist/services/lake/reading.js';
import { openStorage } from '../../dist/services/storage/open.js';
import { sha256 } from '../../dist/services/base/hash.js';
import { tempFolder } from '../support/folders.ts';
import { gridlake, MAIN, MODULAR_MAIN, start, succeeds } from '../support/gridlake.ts';
import { hourlyCsv, hoursFrom, twoHours } from '../support/inputs.ts';
import { KILLED, testWithSignals, WINDOWS } from '../support/systems.ts';
import { expectNoRowTwice } from './outside-reader.ts';

const FAULT = pathToFileURL(join(import.meta.dirname, 'fault.js')).href;
// The first ingest leaves Italy with a recent part. The next revises its main one too, and adds Sweden.
const BEFORE = 'IT 200';
const AFTER = 'IT 100, SE 30';

/** What a lake guarantees on any storage. `newLake` gives the location of one that does not exist yet. */
export function describeLake(place, newLake) {
  const inputs = tempFolder({
    'first.csv': twoHours('IT', 200),
    'recent.csv': twoHours('IT', 200, '2024-03-15'),
    'next/it.csv': hourlyCsv([
      ...['2024-03-14', '2024-03-15', '2024-03-22'].flatMap((day) => hoursFrom(day, 2, 'IT', 100)),
    ]),
    'later.csv': twoHours('IT', 200, '2024-03-30'),
    'next/se.csv': twoHours('SE', 30),
    'kenya.csv': twoHours('KE', 90),
  });

  async function filledLake() {
    const lake = newLake();
    await ingest({ lake, sources: [join(inputs, 'first.csv')] });
    await ingest({ lake, sources: [join(inputs, 'recent.csv')], live: true });
    return { lake, storage: await openStorage(lake) };
  }

  const means = async (lake, format, asOf) =>
    (await query('query1', { lake, format, asOf }))
      .map((row) => `${row.zone} ${row.avg_carbon_intensity}`)
      .join(', ');

  function faultyIngest(lake, fault, step, args = ['ingest', 'next', '--live']) {
    const env = { GRIDLAKE_LAKE: lake, FAULT: fault, FAULT_STEP: String(step) };
    const running = start(process.execPath, ['--import', FAULT, MODULAR_MAIN, ...args], {
      cwd: inputs,
      env,
    });
    onTestFinished(() => running.child.kill('SIGKILL'));
    return running;
  }

  /** Every file that an outside reader can see is one that a manifest, the last or the one before, has the hash of. */
  async function expectOnlyWholeFiles(storage, before) {
    const manifests = `${await storage.read('manifest.json')}${before}`;
    for (const name of await expectNoRowTwice(storage)) {
      expect(name).toMatch(/^(IT|IT\.recent|SE)\.\w+$/);
      expect(manifests).toContain(
        sha256(await storage.read(`electricity/${name.split('.').at(-1)}/${name}`)),
      );
    }
  }

  describe(`storage in ${place}`, () => {
    test('writes, lists, replaces by rename, and removes', async () => {
      const storage = await openStorage(newLake());
      // Windows allows no ? in a name.
      const name = `é+%41&${WINDOWS ? '' : '?'}#=.txt`;
      const odd = `a b/${name}`;
      expect([await storage.read(odd), await storage.stat(odd), await storage.list('a b')]).toEqual([
        undefined,
        undefined,
        [],
      ]);
      await storage.write(odd, 'old');
      await storage.write('a b/empty', '');
      const local = join(tempFolder({ big: Buffer.alloc(3_000_000, 'new') }), 'big');
      await storage.put('staged', local);
      const staged = await storage.stat('staged');
      await storage.rename('staged', odd);
      expect(await storage.stat(odd)).toEqual({ bytes: 3_000_000, modified: staged.modified });
      expect(await storage.sha256(odd)).toBe(sha256(Buffer.alloc(3_000_000, 'new')));
      expect([await storage.list(''), await storage.list('a b')]).toEqual([['a b'], ['empty', name]]);
      await expect(storage.rename('staged', 'elsewhere')).rejects.toThrow();
      await storage.removeIfEmpty();
      expect(await storage.read('a b/empty')).toEqual(Buffer.alloc(0));
      await storage.remove('a b');
      await storage.remove('a b');
      await storage.removeIfEmpty();
      expect(await storage.stat('')).toBeUndefined();
    });
  });

  describe(`a lake in ${place}`, () => {
    test.each(['SIGKILL', 'ENOSPC'])(
      'survives %s at each step of a commit',
      { tags: ['faults'] },
      async (fault) => {
        const seen = [];
        for (let step = 1; ; step++) {
          const { lake, storage } = await filledLake();
          const before = await storage.read('manifest.json');
          const { code, signal, stderr } = await faultyIngest(lake, fault, step).ended;
          if (!stderr.includes('fault at')) break;
          if (fault === 'SIGKILL') expect(signal ?? code).toBe(KILLED);
          else if (code !== 0) expect(stderr).toContain('Error: the disk is full');
          await expectOnlyWholeFiles(storage, before);

          const entries = await storage.list('');
          const state = await means(lake);
          expect([await means(lake, 'avro'), await means(lake, 'csv')]).toEqual([state, state]);
          expect(await storage.list(''), 'readers write nothing').toEqual(entries);
          if (code === 0) expect(state).toBe(AFTER);
          if (seen.at(-1) !== state) seen.push(state);
          await ingest({ lake, sources: [join(inputs, 'next')] });
          expect(await means(lake)).toBe(AFTER);
          expect(await storage.list('')).toEqual(['electricity', 'history', 'manifest.json']);
          expect([(await history({ lake })).length, await means(lake, 'csv', 2)]).toEqual([3, BEFORE]);
        }
        expect(seen).toEqual([BEFORE, AFTER]);
      },
    );

    testWithSignals(
      'a second writer waits for the first, readers do not, and both ingests count',
      async () => {
        const { lake } = await filledLake();
        const first = faultyIngest(lake, 'SIGSTOP', 4);
        await vi.waitFor(() => expect(first.output.stderr).toContain('fault at'), 60_000);
        const second = start(process.execPath, [MAIN, 'ingest', 'kenya.csv', '--lake', lake], {
          cwd: inputs,
        });
        await vi.waitFor(() => expect(second.output.stderr).toContain('Waiting for it to finish'), 60_000);
        expect(await means(lake)).toBe(BEFORE);
        first.child.kill('SIGCONT');
        await Promise.all([succeeds(first.ended), succeeds(second.ended)]);
        expect(await means(lake)).toBe('IT 100, KE 90, SE 30');
      },
    );

    testWithSignals(
      'a writer that is paused at any step, and loses the lock, cannot harm the one that took over',
      { tags: ['faults'], timeout: 900_000 },
      async () => {
        const outcomes = new Set();
        for (let step = 2; ; step++) {
          const { lake, storage } = await filledLake();
          const paused = faultyIngest(lake, 'SIGSTOP', step);
          let hasEnded = false;
          void paused.ended.then(() => (hasEnded = true));
          await vi.waitFor(() => expect(hasEnded || paused.output.stderr.includes('fault at')).toBe(true), {
            timeout: 60_000,
            interval: 10,
          });
          if (hasEnded) break;

          // The second writer finds the first one silent, and wakes it while its own files are staged or half in place.
          const wakeAt = step % 2 ? /^manifest/ : /IT\.recent\.csv$/;
          const { stat, rename } = Object.getPrototypeOf(storage);
          const spies = [
            vi.spyOn(Object.getPrototypeOf(storage), 'stat').mockImplementation(async function (path) {
              const found = await stat.call(this, path);
              return found && path.includes(`-${paused.child.pid}-`) ? { ...found, modified: 0 } : found;
            }),
            vi.spyOn(Object.getPrototypeOf(storage), 'rename').mockImplementation(async function (
              from,
              to,
              ...more
            ) {
              if (wakeAt.test(to)) await (paused.child.kill('SIGCONT'), paused.ended);
              return rename.call(this, from, to, ...more);
            }),
          ];
          await ingest({ lake, sources: [join(inputs, 'later.csv')], live: true }).finally(() =>
            spies.forEach((spy) => spy.mockRestore()),
          );
          const { code, stderr } = await paused.ended;
          if (code !== 0) expect(stderr).toContain('another writer took over');
          outcomes.add(code);
          for (const format of FORMATS)
            expect(await means(lake, format)).toBe(code === 0 ? 'IT 125, SE 30' : 'IT 200');
          expect(await status({ lake, verify: true })).toMatchObject({
            damaged: [],
            version: code === 0 ? 4 : 3,
          });
          await expectOnlyWholeFiles(storage, '');
        }
        expect([...outcomes]).toEqual([1, 0]);
      },
    );

    test('a restore survives a kill at each step', { tags: ['faults'] }, async () => {
      const { lake, storage } = await filledLake();
      await ingest({ lake, sources: [join(inputs, 'next')], live: true });
      // Each try meets what the one before it left.
      for (
        let step = 1;
        (await faultyIngest(lake, 'SIGKILL', step, ['restore', '2']).ended).code !== 0;
        step++
      ) {
        await expectNoRowTwice(storage);
        expect(await means(lake, FORMATS[step % 3])).toBe(
          (await status({ lake })).version > 3 ? BEFORE : AFTER,
        );
      }
      expect([
        await means(lake),
        await means(lake, 'avro', 3),
        await storage.list('electricity/csv'),
      ]).toEqual([BEFORE, AFTER, ['IT.csv']]);
    });

    test(
      'a drop and a prune survive a kill at each step, and a reader keeps its version',
      { tags: ['faults'] },
      async () => {
        const { lake, storage } = await filledLake();
        await ingest({ lake, sources: [join(inputs, 'next')], live: true });
        /** Each try meets what the one before it left. */
        async function killedAtEachStep(args, isDone, states) {
          const reader = await openLake({ lake, format: 'csv' });
          const count = () => reader.electricity().count();
          const rows = await count();
          for (
            let step = 1;
            !(await isDone((await faultyIngest(lake, 'SIGKILL', step, args).ended).code));
            step++
          ) {
            await expectNoRowTwice(storage);
            expect(states).toContain(await means(lake, FORMATS[step % 3]));
            expect(await count()).toBe(rows);
            const { version } = (await history({ lake }))[0];
            expect(await means(lake, 'parquet', version)).toBe(version === 1 ? BEFORE : 'SE 30');
          }
          expect(await count()).toBe(rows);
          await reader.close();
        }
        await killedAtEachStep(['drop', 'IT'], (code) => code !== null, [AFTER, 'SE 30']);
        await killedAtEachStep(['prune', '--before', '4', '--yes'], (code) => code === 0, ['SE 30']);
        expect([await storage.list('history'), await storage.list('electricity/csv')]).toEqual([
          ['000000004.json.gz'],
          ['SE.csv'],
        ]);
        await expect(means(lake, 'csv', 3)).rejects.toThrow('version 3 has been forgotten');
      },
    );

    test('a reader keeps its version however often it is cut across, and others start nothing again', async () => {
      const { lake, storage } = await filledLake();
      async function triesOf(source) {
        let tries = 0;
        const rows = await readLake(storage, async (snapshot) => {
          await ingest({ lake, sources: [join(inputs, source)], force: true });
          tries++;
          return (
            await readWhole(await snapshot.localFile({ dataset: 'electricity', part: 'IT', format: 'avro' }))
          ).length;
        });
        return [tries, rows];
      }
      expect([await triesOf('kenya.csv'), await triesOf('next')]).toEqual([
        [1, 2],
        [2, 2],
      ]);
    });

    test.each(FORMATS)('a damaged %s file is named, and repaired from another format', async (format) => {
      const { lake, storage } = await filledLake();
      const path = `electricity/${format}/IT.${format}`;
      const bytes = await storage.read(path);
      bytes[bytes.length - 30] ^= 1;
      await storage.write(path, bytes);
      await expect(means(lake, format)).rejects.toThrow(`${storage.locate(path)}: this lake file is damaged`);
      const verify = () => gridlake(inputs, ['status', '--verify', '--lake', lake]);
      expect(await verify()).toMatchObject({
        code: 1,
        stderr: expect.stringContaining(storage.locate(path)),
      });
      expect((await status({ lake, repair: true })).damaged).toEqual([]);
      expect([(await verify()).code, await means(lake, format)]).toEqual([0, BEFORE]);
    });

    test.each([
      [
        'of a newer format version',
        (text) => text.replace(/"formatVersion":\d+/, '"formatVersion":999'),
        'upgrade gridlake',
      ],
      ['whose manifest is cut short', (text) => text.slice(0, 50), 'the manifest is damaged'],
    ])('a lake %s is refused untouched', async (_, change, message) => {
      const { lake, storage } = await filledLake();
      const manifest = change(String(await storage.read('manifest.json')));
      await storage.write('manifest.json', manifest);
      await storage.write('_gridlake-staging/theirs', '');
      await expect(ingest({ lake, sources: [join(inputs, 'next')] })).rejects.toThrow(message);
      await expect(means(lake)).rejects.toThrow(message);
      expect([String(await storage.read('manifest.json')), await storage.list('_gridlake-staging')]).toEqual([
        manifest,
        ['theirs'],
      ]);
    });

    test('data files without a manifest are not written over', async () => {
      const { lake, storage } = await filledLake();
      await storage.remove('manifest.json');
      await expect(ingest({ lake, sources: [join(inputs, 'next')] })).rejects.toThrow(
        'data files but no manifest',
      );
    });
  });
}
