import { createWriteStream, readFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { crc32, gzipSync } from 'node:zlib';
import avro from 'avsc';
import snappy from 'snappyjs';
import { describe, expect, test } from 'vitest';
import { withDatabase } from '../../dist/services/duckdb/database.js';
import {
  CLEAN,
  CLEAN_ROWS,
  DAILY,
  HEADER,
  hour,
  hourly,
  plant,
  plants,
  workbook,
  zip,
} from '../ingest/inputs.js';
import { fileWith, lakeOf, refusalOf, rowsOf, TestLake } from '../ingest/lake.js';
import { folderState, tempFolder } from '../support/folders.js';

const NAMES = HEADER.split(',');
const TYPED = CLEAN_ROWS.map((row) => [
  row.datetime,
  ...['country', 'zone_name', 'zone', 'carbon_intensity', 'carbon_intensity_lifecycle', 'cfe'].map(
    (name) => row[name],
  ),
  ...['renewable', 'source', 'estimated', 'estimation_method'].map((name) => row[name]),
]);

describe('archives', () => {
  test.each([
    ['a gzip', gzipSync(CLEAN)],
    ['a zip', zip({ 'a/b.csv': CLEAN })],
    ['a gzip in a zip in a zip', zip({ 'inner.zip': zip({ 'b.csv.gz': gzipSync(CLEAN) }) })],
    ['a workbook in a zip', zip({ 'b.xlsx': workbook({ Hours: [NAMES, ...TYPED] }) })],
  ])('reads %s, whatever its name', async (_, content) => {
    expect(await rowsOf(content)).toEqual(CLEAN_ROWS);
  });

  test('takes both datasets from a zip, and passes over the rest', async () => {
    const lake = await lakeOf(
      zip({
        'h.csv': CLEAN,
        'p.csv': plants(plant('A')),
        'd.csv': DAILY,
        'README.txt': 'Hello',
        '__MACOSX/._h.csv': 'x',
      }),
    );
    expect((await lake.manifest()).sources.map((source) => source.origin.split('!')[1])).toEqual([
      'h.csv',
      'p.csv',
    ]);
    expect(lake.notices).toEqual([
      expect.stringContaining('!README.txt'),
      expect.stringMatching(/!d.csv.*daily/),
    ]);
  });

  test("never uses a member's name as a path", async () => {
    const outside = tempFolder();
    expect(await rowsOf(zip({ [`../../../../..${outside}/out.csv`]: CLEAN }))).toEqual(CLEAN_ROWS);
    expect(folderState(outside)).toEqual({});
  });

  const altered = zip({ 'h.csv': CLEAN }, { level: 0 });
  altered.write('9', altered.indexOf('120.5'));
  const inflated = zip({ 'h.csv': CLEAN + '\n'.repeat(200_000) });
  inflated.writeUInt32LE(2e9, inflated.indexOf('PK\x01\x02') + 24);
  test.each([
    ['a gzip cut short', gzipSync(CLEAN).subarray(0, -6), /cannot be unpacked/],
    ['a zip cut short', zip({ 'h.csv': CLEAN }).subarray(0, -30), /damaged or cut short/],
    ['an altered member', altered, /!h.csv: .*checksum/],
    ['a member too large to unpack', inflated, /larger than the limit/],
    [
      'a bad member beside a good one',
      zip({ 'a.csv': CLEAN, 'b.csv': hourly(hour(9, 'x')) }),
      /!b.csv, line 2/,
    ],
    ['a zip of other things', zip({ 'notes.txt': 'Hello' }), /nothing usable/],
    ['endless nesting', [1, 2, 3, 4, 5].reduce((inner) => gzipSync(inner), CLEAN), /nested/],
  ])('refuses %s', async (_, content, message) => {
    expect(await refusalOf(content)).toMatch(message);
  });

  test('refuses a file over the size limit without reading it', async () => {
    const file = fileWith(CLEAN + '\n'.repeat(1000));
    truncateSync(file, 3e9);
    expect((await new TestLake().refusal(file)).message).toContain('larger than the limit of 1.00 GB');
  });
});

describe('workbooks', () => {
  test('reads typed cells from every sheet that has the data', async () => {
    const sheets = { About: [['Notes']], Early: [['Title'], [], NAMES, TYPED[0]], Late: [NAMES, TYPED[1]] };
    expect(await rowsOf(workbook(sheets))).toEqual(CLEAN_ROWS);
  });

  test('reads a cell that shows 55.5% as 55.5', async () => {
    const rows = TYPED.map((row) => row.with(6, { percent: 55.5 }));
    expect(await rowsOf(workbook({ Hours: [NAMES, ...rows] }))).toEqual(CLEAN_ROWS);
  });

  test.each([
    ['lots', 'lots'],
    ['#DIV/0!', '#DIV/0!'],
    ['a formula with no saved result', { formula: 'F5-60' }],
  ])('names the row of a cell that has %s', async (shown, cell) => {
    const rows = [[], NAMES, TYPED[0].with(8, 'two\nlines'), [], TYPED[1].with(4, cell)];
    expect(await refusalOf(workbook({ Hours: rows }))).toMatch(`line 5: column "${NAMES[4]}" has "${shown}"`);
  });
});

describe('Avro and Parquet', () => {
  const codecs = {
    ...avro.streams.BlockEncoder.getDefaultCodecs(),
    snappy(block, done) {
      const checksum = Buffer.alloc(4);
      checksum.writeUInt32BE(crc32(block));
      done(null, Buffer.concat([snappy.compress(block), checksum]));
    },
  };

  async function avroFile(codec, types, rows) {
    const fields = NAMES.map((name, index) => ({
      name: name.replace(/\W/g, '_'),
      type: ['null', types[index]],
    }));
    const records = rows.map((row) =>
      Object.fromEntries(fields.map(({ name }, index) => [name, row[index]])),
    );
    const path = join(tempFolder(), 'rows.avro');
    const encoder = new avro.streams.BlockEncoder({ type: 'record', name: 'Row', fields }, { codec, codecs });
    await pipeline(Readable.from(records), encoder, createWriteStream(path));
    return readFileSync(path);
  }

  const asText = CLEAN.trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(','));
  const allText = NAMES.map(() => 'string');

  test.each(['null', 'deflate', 'snappy'])(
    "reads Avro text under the source's names, with the %s codec",
    async (codec) => {
      expect(await rowsOf(await avroFile(codec, allText, asText))).toEqual(CLEAN_ROWS);
    },
  );

  test('reads Avro timestamps, and floats as the decimals they stand for', async () => {
    const time = { type: 'long', logicalType: 'timestamp-micros' };
    const types = [
      time,
      'string',
      'string',
      'string',
      'float',
      'double',
      'float',
      'int',
      'string',
      'boolean',
      'string',
    ];
    const rows = TYPED.map((row) => row.with(0, row[0].getTime() * 1000).with(4, 317.69));
    expect(await rowsOf(await avroFile('deflate', types, rows))).toEqual(
      CLEAN_ROWS.map((row) => ({ ...row, carbon_intensity: 317.69 })),
    );
  });

  test('refuses Avro that is cut short or has an impossible value', async () => {
    expect(await refusalOf((await avroFile('deflate', allText, asText)).subarray(0, -20))).toContain(
      'ends inside a block',
    );
    expect(await refusalOf(await avroFile('null', allText, [asText[0], asText[1].with(4, '-5')]))).toMatch(
      /line 2: .*impossible/,
    );
  });

  test.each(['all_varchar = true', 'all_varchar = false'])(
    "reads Parquet under the source's names, %s",
    async (typing) => {
      const path = join(tempFolder(), 'rows.parquet');
      await withDatabase((database) =>
        database.run(`COPY (FROM read_csv('${fileWith(CLEAN)}', ${typing})) TO '${path}' (COMPRESSION zstd)`),
      );
      expect(await rowsOf(readFileSync(path))).toEqual(CLEAN_ROWS);
      expect(await refusalOf(readFileSync(path).subarray(0, -20))).toContain('Parquet file cannot be read');
    },
  );

  test.each(['csv', 'avro', 'parquet'])("reads a lake's own %s files", async (format) => {
    const first = new TestLake();
    const hours = hourly(hour(5, 1 / 3), hour(6, '', { estimated: '' }), hour(6, 1.025, { zone: 'NA' }));
    await first.ingest([fileWith(hours), fileWith(plants(plant('A'), plant('B', { country: 'NAM' })))]);
    const second = new TestLake();
    await second.ingest(['electricity', 'plants'].map((dataset) => join(first.folder, dataset, format)));
    expect(await second.rows()).toHaveLength(3);
    expect(await second.rows()).toEqual(await first.rows());
    expect(await second.rows('plants')).toEqual(await first.rows('plants'));
  });
});
