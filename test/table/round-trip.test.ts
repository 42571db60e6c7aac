import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { HEADER, zip } from '../ingest/inputs.js';
import { lakeOf } from '../ingest/lake.js';

const RUNS = { seed: 20_240_314, numRuns: 80 };

const orBlank = (values) => fc.option(values, { freq: 6 });
const text = orBlank(
  fc
    .string({ unit: fc.constantFrom(...`abNA19 ,;\t|"'\n\r=<\\`, 'é ', ' €'), minLength: 1, maxLength: 8 })
    .map((value) => value.trim() || null),
);
const number = (min, max) =>
  orBlank(
    fc.oneof(
      fc
        .constantFrom(1, 100, 1000)
        .chain((scale) => fc.integer({ min: min * scale, max: max * scale }).map((whole) => whole / scale)),
      fc.double({ min, max, noNaN: true }).map((value) => value + 0),
    ),
  );

const dialect = fc.record({
  delimiter: fc.constantFrom(',', ';', '\t'),
  decimal: fc.constantFrom('point', 'comma'),
  grouped: fc.boolean(),
  lineEnd: fc.constantFrom('\n', '\r\n', '\r'),
  lastLineEnd: fc.boolean(),
  quoteAll: fc.boolean(),
  padding: fc.constantFrom('', ' '),
  title: fc.constantFrom([], ['Export; "May", 2024', '']),
  emptyRows: fc.boolean(),
  capitals: fc.boolean(),
  order: fc.shuffledSubarray([...Array(12).keys()], { minLength: 12 }),
  dates: fc.constantFrom('iso', 'offset', 'dmy', 'mdy', 'epoch'),
  encoding: fc.constantFrom(
    ['utf8', false],
    ['utf8', true],
    ['utf-16le', true],
    ['utf-16be', true],
    ['windows-1252', false],
  ),
  wrap: fc.constantFrom(
    (bytes) => bytes,
    gzipSync,
    (bytes) => zip({ 'table.csv': bytes }),
  ),
});

function spell(value, { dates, decimal, grouped }) {
  if (typeof value === 'number') {
    const [point, comma] = decimal === 'point' ? '.,' : ',.';
    return String(value)
      .replace('.', point)
      .replace(/^\d(?=\d{3}\b)/, grouped ? `$&${comma}` : '$&');
  }
  if (!(value instanceof Date)) return String(value ?? '');
  const [year, month, day, clock] = value.toISOString().slice(0, 16).split(/[-T]/);
  return {
    iso: `${year}-${month}-${day} ${clock}:00`,
    offset: new Date(value.getTime() - 3.5 * 3_600_000).toISOString().replace('Z', '-03:30'),
    dmy: `${day}/${month}/${year} ${clock}`,
    mdy: `${Number(month)}/${Number(day)}/${year} ${clock}`,
    epoch: String(value.getTime() / 1000),
  }[dates];
}

/** Writes rows under `{ column: header name }` in a dialect, and ingests them. */
function ingestAs(names, rows, style) {
  const { delimiter, padding, lineEnd, encoding } = style;
  const columns = style.order.flatMap((index) => Object.keys(names)[index] ?? []);
  const quote = (cell) =>
    style.quoteAll || /["\r\n]/.test(cell) || cell.includes(delimiter)
      ? `"${cell.replaceAll('"', '""')}"`
      : cell;
  const line = (cellOf) => columns.map((column) => quote(cellOf(column))).join(delimiter + padding);
  const lines = [
    ...style.title,
    line((column) => (style.capitals ? names[column].toUpperCase() : names[column])),
    ...rows.flatMap((row) => [
      ...(style.emptyRows ? [delimiter.repeat(3)] : []),
      line((column) => spell(row[column], style)),
    ]),
  ];
  const bytes = iconv.encode(lines.join(lineEnd) + (style.lastLineEnd ? lineEnd : ''), encoding[0], {
    addBOM: encoding[1],
  });
  return lakeOf(style.wrap(bytes), {
    encoding: encoding[0] === 'windows-1252' ? encoding[0] : undefined,
    decimal: style.decimal,
    dateOrder: style.dates === 'mdy' ? 'mdy' : 'dmy',
  });
}

test('hours come back from any dialect', async () => {
  const values = {
    country: text,
    zone_name: text,
    zone: fc.constant(''),
    carbon_intensity: number(0, 1500),
    carbon_intensity_lifecycle: number(0, 1500),
    // A column with no share above 1 may be refused, as fractions.
    cfe: number(2, 100),
    renewable: number(0, 100),
    source: text,
    estimated: orBlank(fc.boolean()),
    estimation_method: text,
  };
  const names = Object.fromEntries(
    ['datetime', ...Object.keys(values)].map((column, index) => [column, HEADER.split(',')[index]]),
  );
  const table = fc
    .tuple(
      fc.subarray(['IT', 'IT-NO', 'NA'], { minLength: 1 }),
      fc.integer({ min: 0, max: 40_000 }),
      fc.array(fc.record(values), { minLength: 2 }),
    )
    .map(([zones, start, rows]) =>
      zones.flatMap((zone) =>
        rows.map((row, index) => ({
          ...row,
          zone,
          country_code: zone.slice(0, 2),
          datetime: new Date(Date.UTC(2020, 0, 1, start + index)),
        })),
      ),
    );
  await fc.assert(
    fc.asyncProperty(table, dialect, async (rows, style) => {
      expect(await (await ingestAs(names, rows.toReversed(), style)).rows()).toEqual(rows);
    }),
    RUNS,
  );
});

test('plants come back from any dialect', async () => {
  const values = {
    country: text,
    name: text,
    fuel: text,
    capacity_mw: number(0, 9000),
    latitude: number(-90, 90),
    longitude: number(-180, 180),
    commissioning_year: number(1900, 2020),
    owner: text,
    source: text,
    estimated_generation_gwh: number(0, 9000),
  };
  const names = {
    ...Object.fromEntries(Object.keys(values).map((column) => [column, column])),
    alpha3: 'country',
    country: 'country_long',
    plant_id: 'gppd_idnr',
    fuel: 'primary_fuel',
  };
  await fc.assert(
    fc.asyncProperty(fc.array(fc.record(values), { minLength: 1 }), dialect, async (table, style) => {
      const rows = table.map((row, index) => ({ ...row, country_code: 'SE', plant_id: `P${index}` }));
      const lake = await ingestAs(
        names,
        rows.map((row) => ({ ...row, alpha3: 'SWE' })),
        style,
      );
      expect(await lake.rows('plants')).toEqual(rows);
    }),
    RUNS,
  );
});
