import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import avro from 'avsc';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { collectRows } from '../../dist/services/base/columns/rows.js';
import { withDatabase } from '../../dist/services/duckdb/database.js';
import { scanParquet } from '../../dist/services/duckdb/scan.js';
import { avroToParquet } from '../../dist/services/engine/local/avro-to-parquet.js';
import { readAvro } from '../../dist/services/lake/formats/avro-read.js';
import { runTasks } from '../../dist/services/base/threads.js';
import { encodeContainer } from '../../dist/services/table/avro-container.js';
import { tempFolder } from '../support/folders.ts';

const finite = { noNaN: true, noDefaultInfinity: true };
const text = fc.oneof(
  fc.constantFrom('', 'IT', 'IS', 'well beyond twelve bytes'),
  fc.string({ unit: 'grapheme' }),
);
const orNull = (values) => fc.option(values, { freq: 3 });

// Each Avro type with its values, and the type that it is read as. Those without one are only skipped.
const FIELDS = {
  whole: ['long', fc.integer({ min: -(2 ** 50), max: 2 ** 50 }), 'int'],
  small: [['int', 'null'], orNull(fc.integer()), 'int?'],
  real: [['null', 'double'], orNull(fc.double(finite)), 'double?'],
  single: ['float', fc.float(finite), 'double'],
  flag: [['null', 'boolean'], orNull(fc.boolean()), 'boolean?'],
  name: [['null', 'string'], orNull(text), 'string?'],
  kind: [{ type: 'enum', name: 'Kind', symbols: ['A', 'B'] }, fc.constantFrom('A', 'B'), 'string'],
  list: [{ type: 'array', items: 'string' }, fc.array(text)],
  raw: ['bytes', fc.uint8Array().map((bytes) => Buffer.from(bytes))],
};
const WRITTEN = {
  type: 'record',
  name: 'Row',
  fields: Object.entries(FIELDS).map(([name, [type]]) => ({ name, type })),
};
const TYPE = avro.Type.forSchema(WRITTEN);
const READABLE = Object.keys(FIELDS).filter((name) => FIELDS[name][2]);
const record = fc.record(
  Object.fromEntries(Object.entries(FIELDS).map(([name, [, values]]) => [name, values])),
);
const folder = tempFolder();

function write(name, blocks, change = (block) => block) {
  const encoded = blocks.map((rows) =>
    change({ count: rows.length, data: Buffer.concat(rows.map((row) => TYPE.toBuffer(row))) }),
  );
  writeFileSync(join(folder, name), Buffer.concat([...encodeContainer(WRITTEN, encoded)]));
  return join(folder, name);
}

const schemaOf = (names) => Object.fromEntries(names.map((name) => [name, FIELDS[name][2]]));
const pick = (rows, names) => rows.map((row) => Object.fromEntries(names.map((name) => [name, row[name]])));

test('any columns of any records are what avsc decodes', () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.array(record, { minLength: 1 })),
      fc.subarray(READABLE, { minLength: 1 }),
      async (blocks, names) => {
        const decoded = blocks.flat().map((row) => TYPE.fromBuffer(TYPE.toBuffer(row)));
        expect(
          await collectRows(schemaOf(names), readAvro(write('any.avro', blocks), schemaOf(names))),
        ).toEqual(pick(decoded, names));
      },
    ),
    { seed: 15, numRuns: 150 },
  ));

test.each([
  ['ends inside a record', (block) => ({ ...block, data: block.data.subarray(0, -1) })],
  ['has more records than it says', (block) => ({ ...block, count: block.count - 1 })],
  ['claims more records than it has bytes', (block) => ({ ...block, count: 2 ** 40 })],
])('a block that %s is refused', (_, change) => {
  const path = write('bad.avro', [fc.sample(record, { seed: 1, numRuns: 5 })], change);
  expect(() => [...readAvro(path, schemaOf(['real']))]).toThrow('a block');
});

test('threads turn the files into Parquet for DuckDB, and report a damaged one', async () => {
  const files = [0, 1, 2].map((seed) => fc.sample(record, { seed, numRuns: 2500 }));
  const schema = schemaOf(['whole', 'flag', 'name']);
  const wanted = files.map((rows, index) => ({
    from: write(`${index}.avro`, [rows]),
    to: join(folder, `${index}.parquet`),
    schema,
  }));
  await runTasks(avroToParquet, wanted, { inline: false });
  const scan = scanParquet(wanted.map(({ to }) => to));
  expect(await withDatabase((database) => collectRows(schema, database.query(`FROM ${scan}`)))).toEqual(
    pick(files.flat(), Object.keys(schema)),
  );
  const damaged = wanted[1].from;
  writeFileSync(damaged, readFileSync(damaged).subarray(0, -20));
  await expect(runTasks(avroToParquet, wanted, { inline: false })).rejects.toThrow(
    /1\.avro: .*the file ends inside a block/,
  );
});
