import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { toBatch } from '../../dist/services/base/columns/batch.js';
import { collectRows, rowReader } from '../../dist/services/base/columns/rows.js';
import { readParquet } from '../../dist/services/lake/formats/parquet-read.js';
import { writeParquet } from '../../dist/services/lake/formats/parquet-write.js';
import { tempFolder } from '../support/folders.ts';

const SCHEMA = { text: 'string?', number: 'double?', whole: 'int?', flag: 'boolean?', time: 'timestamp?' };
const path = join(tempFolder(), 'rows.parquet');

const rowOf = (seed) => ({
  text: `Türkiye 🌍 ${seed}`.slice(seed % 3 ? 0 : 99),
  number: (seed - 50) / 7,
  whole: (seed - 50) * 2 ** 31,
  flag: seed % 3 === 0,
  time: new Date((seed - 50) * 3_600_000),
});
const BLANK = Object.fromEntries(Object.keys(SCHEMA).map((name) => [name, null]));

async function expectReadBack(rows) {
  await writeParquet(path, SCHEMA, [toBatch(SCHEMA, rows)]);
  for (const fleeting of [false, true]) {
    const found = await collectRows(SCHEMA, readParquet(path, SCHEMA, rows.length, fleeting));
    expect(JSON.stringify(found) === JSON.stringify(rows)).toBe(true);
  }
}

// The number of different values decides between a dictionary, of some width, and plain pages.
const stretch = fc.record({
  length: fc.oneof(fc.integer({ min: 1, max: 9 }), fc.integer({ min: 200, max: 700 })),
  different: fc.constantFrom(1, 2, 5, 300, 1e6),
  blankEvery: fc.constantFrom(1, 2, 7, Infinity),
});

test('any mix of repeats and blanks is read back', () =>
  fc.assert(
    fc.asyncProperty(fc.array(stretch, { maxLength: 8 }), (stretches) => {
      let row = 0;
      return expectReadBack(
        stretches.flatMap(({ length, different, blankEvery }) =>
          Array.from({ length }, () => (++row % blankEvery === 0 ? BLANK : rowOf((row * 31) % different))),
        ),
      );
    }),
    { seed: 1, numRuns: 60 },
  ));

test('so are several row groups, of which the first has a wide dictionary', () =>
  expectReadBack(
    Array.from({ length: 130_000 }, (_, row) => (row % 5000 === 9 ? BLANK : rowOf((row * 31) % 5003))),
  ));

test('a zone is read from the row groups that hold it, and no others', async () => {
  const schema = { zone: 'string' };
  const rows = ['US', 'US-A', 'US-B'].flatMap((zone) => Array(70_000).fill({ zone }));
  await writeParquet(path, schema, [toBatch(schema, rows)]);
  const counts = {};
  for (const zone of ['US', 'US-A', 'US-B', 'UY']) {
    const found = [];
    for (const batch of readParquet(path, schema, rows.length, true, zone))
      if (batch.columns.zone) rowReader(schema)(batch, (row) => found.push(row));
    counts[zone] = [found.filter((row) => row.zone === zone).length, found.length < rows.length];
  }
  expect(counts).toEqual({
    US: [70_000, true],
    'US-A': [70_000, false],
    'US-B': [70_000, true],
    UY: [0, true],
  });
});

test('a file that is not what the manifest says is refused', async () => {
  await writeParquet(path, SCHEMA, [toBatch(SCHEMA, [rowOf(1)])]);
  const read = (schema, rows) => () => [...readParquet(path, schema, rows, false)];
  expect(read(SCHEMA, 2)).toThrow('it has 1 rows, not 2');
  expect(read({ other: 'int' }, 1)).toThrow('it has no column other');
  writeFileSync(path, readFileSync(path).subarray(-20));
  expect(read(SCHEMA, 1)).toThrow('it is cut short');
});
