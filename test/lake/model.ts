import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { collectRows } from '../../dist/services/base/columns/rows.js';
import { drop, history, ingest, prune, query, restore, run, status } from '../../dist/services/index.js';
import { DATASETS, FORMATS } from '../../dist/services/lake/datasets.js';
import { askVersion } from '../../dist/services/lake/open.js';
import { readPart } from '../../dist/services/lake/read-part.js';
import { Reading } from '../../dist/services/lake/reading.js';
import { openStorage } from '../../dist/services/storage/open.js';
import { tempFolder } from '../support/folders.ts';
import { hourlyCsv, plantsCsv } from '../support/inputs.ts';
import { expectSameRows, readSimpleCsv } from '../support/rows.ts';
import { expectNoRowTwice } from './outside-reader.ts';

const START = Date.UTC(2023, 11, 10);
const HOUR = 3_600_000;

const stretch = fc.record({
  zone: fc.constantFrom('IT', 'IT-NO', 'SE'),
  from: fc.integer({ min: 0, max: 1200 }),
  length: fc.constantFrom(1, 3, 250, 800),
  value: fc.constantFrom(null, 10, 20.5, 1 / 3),
});
const step = fc.record({
  action: fc.oneof(
    {
      weight: 3,
      arbitrary: fc.record({
        stretches: fc.uniqueArray(stretch, { minLength: 1, selector: ({ zone }) => zone }),
        live: fc.boolean(),
      }),
    },
    {
      weight: 4,
      arbitrary: fc.record({ append: stretch, back: fc.constantFrom(0, 0, 2), live: fc.constant(true) }),
    },
    { weight: 1, arbitrary: fc.record({ plants: fc.integer({ min: 1, max: 3 }) }) },
    { weight: 2, arbitrary: fc.record({ restore: fc.nat() }) },
    { weight: 1, arbitrary: fc.record({ drop: fc.nat() }) },
    { weight: 1, arbitrary: fc.record({ prune: fc.nat() }) },
  ),
  killAt: fc.option(fc.integer({ min: 1, max: 24 }), { freq: 2 }),
});

/** Drops are rare among random steps, and a slow lake gets few runs. */
const WITH_DROPS = [
  {
    stretches: ['IT', 'IT-NO', 'SE'].map((zone) => ({ zone, from: 400, length: 250, value: 10 })),
    live: true,
  },
  { drop: 0 },
  { restore: 0 },
  { drop: 1 },
  { prune: 2 },
].map((action) => ({ action, killAt: null }));

/** Runs `work`, whose every change to the lake fails from the given one on. To the lake, that is a kill. */
async function killedAt(storage, count, work) {
  const prototype = Object.getPrototypeOf(storage);
  const methods = ['write', 'put', 'rename'].map((name) => [name, prototype[name]]);
  let calls = 0;
  for (const [name, original] of count === null ? [] : methods)
    prototype[name] = function (...args) {
      return ++calls >= count ? Promise.reject(new Error('killed')) : original.apply(this, args);
    };
  try {
    return await work().then(
      () => true,
      (error) => (error.message === 'killed' ? false : Promise.reject(error)),
    );
  } finally {
    Object.assign(prototype, Object.fromEntries(methods));
  }
}

/** What the action does to the model, and the call that does it to the lake. */
function plan(
  { stretches, append, back, live, plants, restore: pick, ...more },
  versions,
  oldest,
  lake,
  file,
) {
  const { hours, plants: held } = versions.at(-1);
  const versionOf = (number) => oldest + (number % (versions.length - oldest));
  if (more.prune !== undefined)
    return { isSame: true, call: () => prune({ lake, before: versionOf(more.prune) }) };
  if (more.drop !== undefined) {
    const zone = [...hours.keys()][more.drop % hours.size].split(' ')[0];
    const left = new Map([...hours].filter(([key]) => !key.startsWith(`${zone} `)));
    return { next: { hours: left, plants: held }, call: () => drop(zone, { lake }) };
  }
  if (pick !== undefined) {
    const version = versionOf(pick);
    return { next: versions[version], call: () => restore(version, { lake }) };
  }
  const call = () => ingest({ lake, sources: [file], live, overwrite: true });
  if (plants) {
    writeFileSync(file, plantsCsv(Array(plants).fill(['ITA', 'Italy', 'Gas', plants, 1])));
    return { next: { hours, plants }, call, isSame: plants === held };
  }
  const lastOf = (zone) =>
    Math.max(
      5,
      ...[...hours.keys()].filter((key) => key.startsWith(`${zone} `)).map((key) => +key.split(' ')[1]),
    );
  const given = (stretches ?? [{ ...append, from: lastOf(append.zone) + 1 - back }]).flatMap(
    ({ zone, from, length, value }) =>
      Array.from({ length }, (_, index) => ({ zone, hour: from + index, value })),
  );
  writeFileSync(
    file,
    hourlyCsv(
      given.map(({ zone, hour, value }) => [new Date(START + hour * HOUR).toISOString(), zone, value, null]),
    ),
  );
  const next = new Map(hours);
  for (const { zone, hour, value } of given)
    next.set(`${zone} ${hour}`, value ?? hours.get(`${zone} ${hour}`) ?? null);
  return {
    next: { hours: next, plants: held },
    call,
    isSame: [...next].every(([key, value]) => hours.get(key) === value),
  };
}

const readBack = (lake, asOf, format) => askVersion({ lake, asOf, format }, rowsIn(format));

const rowsIn = (format) => async (snapshot) => {
  const rows = { electricity: [], plants: [] };
  for (const dataset of Object.keys(rows))
    for (const part of Object.keys(snapshot.manifest.parts[dataset]))
      rows[dataset].push(
        ...(await collectRows(
          DATASETS[dataset],
          readPart(await snapshot.localFile({ dataset, part, format })),
        )),
      );
  const hours = rows.electricity.map(
    (row) => `${row.zone} ${(row.datetime - START) / HOUR} ${row.carbon_intensity}`,
  );
  return { hours: hours.sort(), plants: rows.plants.map((plant) => plant.capacity_mw) };
};

const shown = ({ hours, plants }) => ({
  hours: [...hours].map((entry) => `${entry[0]} ${entry[1]}`).sort(),
  plants: Array(plants).fill(plants),
});

export const testAgainstModel = (newLake, numRuns) =>
  test(
    'every version reads back exactly, through ingests, live appends, restores, drops, prunes and kills',
    { tags: ['faults'] },
    async () => {
      const seen = {
        recent: 0,
        killedBefore: 0,
        killedAfter: 0,
        restore: 0,
        drop: 0,
        prune: 0,
        overtaken: 0,
      };
      const property = fc.asyncProperty(fc.array(step, { minLength: 12, maxLength: 12 }), async (steps) => {
        const folder = tempFolder();
        const [lake, out] = [newLake(), join(folder, 'results')];
        const storage = await openStorage(lake);
        let oldest = 1;
        const versions = [{ hours: new Map(), plants: 0 }];
        for (const [index, { action, killAt }] of steps.entries()) {
          const kind = ['restore', 'drop', 'prune'].find((name) => name in action);
          if (kind && (versions.length === 1 || (kind === 'drop' && versions.at(-1).hours.size === 0)))
            continue;
          // It begins before the action, and opens its files only after it.
          const [reading, begun] = [await Reading.of(storage), versions.at(-1)];
          const { next, call, isSame } = plan(
            action,
            versions,
            oldest,
            lake,
            join(folder, `${index}_hourly.csv`),
          );
          const finished = await killedAt(storage, killAt, call);
          const { version } = await status({ lake });
          if (finished) expect(version).toBe(versions.length - (isSame ? 1 : 0));
          else seen[version === versions.length ? 'killedAfter' : 'killedBefore']++;
          if (version === versions.length) versions.push(next);
          if (finished && kind) seen[kind]++;
          oldest = (await history({ lake }))[0]?.version ?? 1;
          expect(await reading.read(rowsIn(FORMATS[index % 3]))).toEqual(shown(begun));
          if (reading.snapshot.constructor.name === 'HeldSnapshot') seen.overtaken++;
          await reading.close();
          if (version > 0)
            expect(await readBack(lake, undefined, FORMATS[index % 3])).toEqual(shown(versions.at(-1)));
          if ((await expectNoRowTwice(storage)).some((name) => name.includes('recent'))) seen.recent++;
          if (index % 4 < 3 || versions.at(-1).hours.size === 0) continue;
          await run({ lake, out, ingest: false });
          for (const name of ['query1_yearly', 'query2_monthly', 'daily_profile', 'coverage'])
            expectSameRows(readSimpleCsv(join(out, `${name}.csv`)), await query(name, { lake, api: 'rdd' }));
        }
        for (let version = oldest; version < versions.length; version++)
          for (const format of FORMATS)
            expect(await readBack(lake, version, format)).toEqual(shown(versions[version]));
        if (oldest > 1) await expect(readBack(lake, oldest - 1, 'csv')).rejects.toThrow('has been forgotten');
        expect((await history({ lake })).map((row) => row.hours_added)).toEqual(
          versions
            .slice(1)
            .map(({ hours }, before) => hours.size - versions[before].hours.size)
            .slice(oldest - 1),
        );
      });
      await fc.assert(property, {
        seed: 13,
        numRuns: numRuns + 1,
        examples: [[WITH_DROPS]],
        endOnFailure: true,
      });
      expect(Object.entries(seen).filter(([, count]) => count === 0)).toEqual([]);
    },
  );
