// Each stated limit is tried just beyond it, in a process that has little memory and time.
import { truncateSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { strFromU8, unzipSync } from 'fflate';
import { expect, onTestFinished, test } from 'vitest';
import { withDatabase } from '../../dist/services/duckdb/database.js';
import { LIMITS } from '../../dist/services/base/limits.js';
import { CLEAN, workbook, zip } from '../ingest/inputs.ts';
import { refusalOf } from '../ingest/lake.js';
import { cappedGridlake } from '../support/capped.ts';
import { tempFolder } from '../support/folders.ts';

const INGEST = ['ingest', 'data', '--output', 'json'];
const FOOTPRINT = ['footprint', 'data', '--intensity', '100', '--tz', 'UTC', '--explain'];
const FEED = '<feed xmlns="http://www.w3.org/2005/Atom" xmlns:espi="http://naesb.org/espi">';
const SHEET = 'xl/worksheets/sheet1.xml';
const BOOK = workbook({
  Hours: CLEAN.trim()
    .split('\n')
    .map((line) => line.split(',')),
});

const holding = (content) => () => tempFolder({ data: typeof content === 'function' ? content() : content });

/** A file that begins so, and whose rest takes no room on the disk. */
const sparse = (start, bytes) => () => {
  const folder = tempFolder({ data: start.padEnd(2 * LIMITS.headBytes, '\n') });
  truncateSync(join(folder, 'data'), bytes);
  return folder;
};

/** The zip, with its directory giving this size for a member. */
function claiming(archive, name, bytes) {
  const copy = Buffer.from(archive);
  copy.writeUInt32LE(bytes, copy.lastIndexOf(name) - 22);
  return copy;
}

function bookWith(rowsXml) {
  const files = unzipSync(BOOK);
  return zip({ ...files, [SHEET]: strFromU8(files[SHEET]).replace('</sheetData>', `${rowsXml}$&`) });
}

const note = (address) => `<c r="${address}" t="str"><v>a note</v></c>`;
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const record = (index) => ({
  zone: 'PT',
  datetime: new Date(index * 3_600_000 + Date.UTC(2010, 0)),
  carbonIntensity: 100 + (index % 7),
});

async function longParquet() {
  const folder = tempFolder();
  const rows = `SELECT 'PT' AS zone, '2023-05-20' AS datetime, 1 AS carbon_intensity FROM range(${LIMITS.parquetRows + 1})`;
  await withDatabase((database) =>
    database.run(`COPY (${rows}) TO '${join(folder, 'data')}' (FORMAT parquet)`),
  );
  return folder;
}

/** One row as wide as a sheet, over rows of one cell. */
const scattered = () =>
  bookWith(
    `<row>${'<c><v>1</v></c>'.repeat(16_384)}</row>${'<row><c><v>1</v></c></row>'.repeat(LIMITS.emptyCells / 16_383)}`,
  );

const JSON_START = `[${JSON.stringify(record(0))},`;
const wideRecord = { ...record(0), ...times(LIMITS.jsonColumns - 2, () => 0) };
const manyMembers = () =>
  zip(Object.fromEntries(times(LIMITS.archiveMembers + 1, (n) => [n, ''])), { level: 0 });
// The outermost is not nested.
const nested = times(LIMITS.archiveDepth + 2, () => 0).reduce((inner) => gzipSync(inner), CLEAN);
const LONG_ZIP = zip({ 'h.csv': CLEAN + '\n'.repeat(4 * LIMITS.headBytes) });

test.each([
  [
    'a row',
    holding(CLEAN + 'x'.repeat(LIMITS.lineBytes + 1)),
    /line 4: the row is longer than the limit of 1.0 MB/,
  ],
  ['a table', sparse(CLEAN, LIMITS.fileBytes + 1), /table is larger than the limit of 1.00 GB/],
  ['a zipped table', holding(claiming(LONG_ZIP, 'h.csv', LIMITS.fileBytes + 1)), /limit of 1.00 GB/],
  [
    'a zipped table that claims less',
    holding(claiming(LONG_ZIP, 'h.csv', 2 * LIMITS.headBytes)),
    /cannot be unpacked/,
  ],
  ['a JSON file', sparse(JSON_START, LIMITS.jsonBytes + 1), /JSON file is larger than the limit of 250.0 MB/],
  ['the fields of JSON records', holding(JSON.stringify([wideRecord])), /data: it has no header/],
  [
    'a workbook',
    holding(() => claiming(bookWith(' '.repeat(4 * LIMITS.headBytes)), SHEET, LIMITS.workbookBytes + 1)),
    /workbook is larger than the limit of 250.0 MB/,
  ],
  ["a sheet's empty cells", holding(scattered), /more empty cells .* limit of 50,000,000/],
  [
    "a sheet's rows",
    holding(bookWith(`<row>${note('A1048577')}</row>`)),
    /row 1048577, column 1 is out of place/,
  ],
  ["a sheet's nesting", holding(bookWith('<a>'.repeat(LIMITS.xmlDepth - 1))), /deeper than the limit of 32/],
  ['the rows of a Parquet file', longParquet, /more rows than the limit of 10,000,000/],
  ["a zip's members", holding(manyMembers), /more files than the limit of 20,000/],
  ['archives in archives', holding(nested), /nested more than 3 deep/],
  ['the lines above a header', holding('title\n'.repeat(LIMITS.headLines) + CLEAN), /data: it has no header/],
  [
    'the bytes above a header',
    holding(`${'t'.repeat(LIMITS.headBytes)}\n${CLEAN}`),
    /data: it has no header/,
  ],
  [
    'Green Button XML',
    sparse(FEED, LIMITS.xmlBytes + 1),
    /XML is larger than the limit of 250.0 MB/,
    FOOTPRINT,
  ],
  [
    "Green Button's nesting",
    holding(FEED + '<a>'.repeat(LIMITS.xmlDepth)),
    /deeper than the limit of 32/,
    FOOTPRINT,
  ],
  [
    "a meter's zip",
    holding(claiming(LONG_ZIP, 'h.csv', LIMITS.fileBytes + 1)),
    /limit of 1.00 GB/,
    FOOTPRINT,
  ],
])('%s beyond the limit', async (_, makeFolder, message, args = INGEST) => {
  const { code, stderr } = await cappedGridlake(await makeFolder(), args);
  expect({ code, stderr }).toEqual({ code: 1, stderr: expect.stringMatching(message) });
  expect(stderr).toMatch(/\nFix: (?!this was not expected)/);
});

test.each([
  ['a download', (url) => `${url}/hours.csv`, LIMITS.unpackedBytes, '4.00 GB'],
  ["a publisher's answer", () => 'production:IT:2024', 32e6, '32.0 MB'],
  ["a file of EIA's", () => 'US-TEX-ERCO:2024', 200e6, '200.0 MB'],
])('%s beyond the limit', async (_, sourceAt, bytes, limit) => {
  const server = createServer((_, response) =>
    response.writeHead(200, { 'content-length': bytes + 1 }).write('x'),
  );
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => (server.close(), server.closeAllConnections()));
  const [url, folder] = [`http://127.0.0.1:${server.address().port}`, tempFolder()];
  const env = { GRIDLAKE_MIRROR: url, GRIDLAKE_HTTP_TIMEOUT: '60', XDG_CACHE_HOME: folder };
  expect(await cappedGridlake(folder, ['ingest', sourceAt(url)], env)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(`larger than the limit of ${limit}`),
  });
});

test("a note in a sheet's last cell costs no more than any other", async () => {
  const folder = tempFolder({ data: bookWith(`<row r="1048576">${note('XFD1048576')}</row>`) });
  expect(await cappedGridlake(folder, INGEST)).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('"hours_added":2'),
  });
});

test.each([
  ['a list', (records) => `[${records.join(',\n')}]`],
  ['a field', (records) => `{"zone": "PT", "data": [${records.join()}]}`],
  ['lines', (records) => records.join('\n')],
])('JSON records in %s are read, though they would not fit in the heap together', async (_, write) => {
  // An empty record takes twenty times its text.
  const ballast = `,"ballast":[${times(1000, () => '{}').join()}]}`;
  const folder = tempFolder({
    data: write(times(3000, (n) => JSON.stringify(record(n)).replace(/}$/, ballast))),
  });
  expect(await cappedGridlake(folder, INGEST)).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('"hours_added":3000'),
  });
});

test('an archive whose members together go beyond the limit', async () => {
  // Reaching the real one would write it all to the disk.
  const { unpackedBytes } = LIMITS;
  onTestFinished(() => void Object.assign(LIMITS, { unpackedBytes }));
  LIMITS.unpackedBytes = 2 * Buffer.byteLength(CLEAN) - 1;
  expect(await refusalOf(zip({ 'a.csv': CLEAN, 'b.csv': CLEAN }))).toContain(
    'the unpacked archive is larger',
  );
});
