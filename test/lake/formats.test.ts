import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import avro from 'avsc';
import fc from 'fast-check';
import parquet from 'parquetjs-lite';
import { beforeAll, expect, test } from 'vitest';
import { toBatch } from '../../dist/services/base/columns/batch.js';
import { collectRows } from '../../dist/services/base/columns/rows.js';
import { ELECTRICITY, FORMATS } from '../../dist/services/lake/datasets.js';
import { encodeCsv } from '../../dist/services/lake/formats/csv.js';
import { readPart } from '../../dist/services/lake/read-part.js';
import { writePart } from '../../dist/services/lake/write-part.js';
import { tempFolder } from '../support/folders.ts';

const NAMES = [
  'Italy',
  'NA',
  'd\'Ivoire, "Sud"',
  'two\nlines',
  'Türkiye 日本 🌍',
  'a name well beyond twelve bytes',
  null,
];

const rows = Array.from({ length: 5000 }, (_, hour) => ({
  datetime: new Date(Date.UTC(2023, 11, 1, hour)),
  country_code: 'IT',
  country: NAMES[hour % NAMES.length],
  zone: 'IT',
  zone_name: NAMES[(hour >> 4) % NAMES.length],
  carbon_intensity: hour % 11 === 0 ? null : hour / 100,
  carbon_intensity_lifecycle: hour / 7,
  cfe: 0,
  renewable: null,
  source: 'grid.example',
  estimated: [true, false, null][hour % 3],
  estimation_method: null,
}));

let files;
beforeAll(async () => {
  const batches = [rows.slice(0, 3000), rows.slice(3000)].map((some) => toBatch(ELECTRICITY, some));
  ({ files } = await writePart('electricity', 'IT', batches, tempFolder()));
});

test.each(FORMATS)('%s gives back every value', async (format) => {
  const file = { dataset: 'electricity', format, path: files[format].path, rows: rows.length };
  expect(await collectRows(ELECTRICITY, readPart(file))).toEqual(rows);
});

test('parquetjs-lite reads the same values from our Parquet', async () => {
  const reader = await parquet.ParquetReader.openFile(files.parquet.path);
  const cursor = reader.getCursor();
  const found = [];
  const nulls = Object.fromEntries(Object.keys(ELECTRICITY).map((name) => [name, null]));
  // parquetjs-lite turns each entry of a dictionary page into a string, and the constant cfe has one.
  for (let row; (row = await cursor.next());) found.push({ ...nulls, ...row, cfe: Number(row.cfe) });
  await reader.close();
  expect(found).toEqual(rows);
});

test("avsc's own file decoder reads our Avro, which is compressed and has a timestamp type", async () => {
  const found = [];
  for await (const row of avro.createFileDecoder(files.avro.path))
    found.push({ ...row, datetime: new Date(row.datetime) });
  expect(found).toEqual(rows);
  const { meta } = avro.extractFileHeader(files.avro.path);
  expect(meta['avro.codec']).toBe('deflate');
  expect(meta['avro.schema'].fields[0].type.logicalType).toBe('timestamp-millis');
});

test('plain DuckDB finds real types in the Parquet and the CSV', async () => {
  const connection = await (
    await DuckDBInstance.create(':memory:', { autoinstall_known_extensions: 'false' })
  ).connect();
  for (const format of ['parquet', 'csv']) {
    const sql = `SELECT typeof(datetime), typeof(carbon_intensity), typeof(estimated), count(carbon_intensity)::INT
      FROM '${join(files[format].path, '..', `*.${format}`)}' GROUP BY ALL`;
    expect((await connection.runAndReadAll(sql)).getRows()).toEqual([
      ['TIMESTAMP WITH TIME ZONE', 'DOUBLE', 'BOOLEAN', 4545],
    ]);
  }
});

test('the CSV writer spells every number as JavaScript does', () => {
  const published = fc.integer({ min: -1e5, max: 2e9 }).map((hundredths) => hundredths / 100);
  const numbers = fc.array(fc.oneof(published, fc.double({ noNaN: true, noDefaultInfinity: true })), {
    minLength: 1,
  });
  fc.assert(
    fc.property(numbers, (values) => {
      const batch = toBatch(
        { x: 'double' },
        values.map((x) => ({ x })),
      );
      const pieces = Array.from(encodeCsv({ x: 'double' }, [batch]), String);
      expect(pieces.join('')).toBe(`x\n${values.join('\n')}\n`);
    }),
    { seed: 1, numRuns: 500 },
  );
});
