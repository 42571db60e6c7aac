// No NiFi runs here: these tests cover the flow's wiring, its patterns, and its schema.
import { createWriteStream, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { DuckDBInstance } from '@duckdb/node-api';
import avro from 'avsc';
import { expect, test } from 'vitest';
import { FLOW } from '../../dist/nifi-flows/flow.js';
import { ingest, query } from '../../dist/services/index.js';
import { defaultSources } from '../../dist/services/ingest/default-sources.js';
import { tempFolder } from '../support/folders.ts';
import { ROOT } from '../support/gridlake.ts';
import { HOURLY_HEADER, hourlyCsv, twoHours } from '../support/inputs.ts';
import { describeWithRealData, realData, realHourlyFiles } from '../support/real-data.ts';
import { expectSameRows, readSimpleCsv } from '../support/rows.ts';

const committed = JSON.parse(readFileSync(join(ROOT, 'nifi-flows/gridlake.json'), 'utf8'));
const { processors, connections, controllerServices } = committed.flowContents;
const parts = [...processors, ...controllerServices];
const propertiesOf = (name) => parts.find((part) => part.name === name).properties;
const parameters = Object.fromEntries(
  committed.parameterContexts.gridlake.parameters.map(({ name, value }) => [name, value]),
);
const broken = new RegExp(propertiesOf('Check the header and the rows').broken);
const FORMATS = ['csv', 'avro', 'parquet'];

/** The names of the processors at which the paths from a connection end. */
function endsOf({ destination }) {
  const onward = connections.filter(
    (c) => c.source.id === destination.id && c.destination.id !== destination.id,
  );
  return onward.length === 0 ? [destination.name] : [...new Set(onward.flatMap(endsOf))];
}

test('gridlake.json is current (npm run nifi:flow writes it)', () => {
  expect(committed).toEqual(FLOW);
});

test('ids are unique, and the parameters that are used are those that are defined', () => {
  const ids = [...parts, ...connections].map(({ identifier }) => identifier);
  expect(new Set(ids).size).toBe(ids.length);
  const used = Array.from(JSON.stringify(parts).matchAll(/#\{(.+?)\}/g), ([, name]) => name);
  expect(new Set(used)).toEqual(new Set(Object.keys(parameters)));
});

test("the default URLs are the ingest service's", () => {
  const urls = parameters.countries
    .split('\n')
    .flatMap((zone) =>
      parameters.years
        .split('\n')
        .map((year) => parameters.url.replace('${zone.id}', zone).replace('${zone.year}', year)),
    );
  expect(urls).toEqual(defaultSources().slice(0, -1));
});

test('only originals and written files are let go, and every failure leads to the failed folder alone', () => {
  for (const { type, autoTerminatedRelationships } of processors) {
    for (const relationship of autoTerminatedRelationships)
      expect(relationship).toMatch(type.endsWith('PutHDFS') ? /^success$/ : /^original$/i);
  }
  const failures = connections.filter((c) => /failure|retry|broken/i.test(c.selectedRelationships.join()));
  expect(new Set(failures.flatMap(endsOf))).toEqual(new Set(['Keep the failure']));
  expect(new Set(connections.map((c) => c.flowFileExpiration))).toEqual(new Set(['0 sec']));
});

test.each([
  ['IT', 'IT'],
  [' US-CAL-CISO\r', 'US-CAL-CISO'],
  ['IT,SE', undefined],
  ['../IT', undefined],
])('the line %j names the country %s', (line, zone) => {
  expect(new RegExp(propertiesOf('Read the country')['zone.id']).exec(line)?.[1]).toBe(zone);
});

const GOOD = twoHours('IT', 300);

test.each([
  ['a plain file', GOOD, false],
  ['a byte-order mark, CRLF and no last line end', `\uFEFF${GOOD.trim().replaceAll('\n', '\r\n')}`, false],
  ['quotes and blanks', hourlyCsv([['2024-03-14 00:00:00', 'NA', null, null, { country: 'A, "B"' }]]), false],
  ['nothing', '', true],
  ['a login page', '<html>Sign in</html>', true],
  ['a header alone', `${HOURLY_HEADER}\r\n`, true],
  ['columns in another order', GOOD.replace('Zone name,Zone id', 'Zone id,Zone name'), true],
  ['a file that ends inside a row', GOOD.slice(0, -20), true],
  ['a decimal comma', GOOD.replace('290', '290,5'), true],
])('the check on %s', (_, text, isBroken) => {
  expect(broken.test(text)).toBe(isBroken);
});

/** Stand-ins for the flow's outputs, written by DuckDB and avsc with its header and schema. */
async function landingFolder(yearsByCountry) {
  const schema = JSON.parse(propertiesOf('CSV reader')['schema-text']);
  const columns = schema.fields.map(({ name, type }) => `'${name}': '${type[1]}'`);
  const header = propertiesOf("Merge a country's years")['Header File'];
  const withoutHeader = (text) => text.replace(/^.*\r?\n/, '').replace(/\r?\n/g, '\r\n');
  const landing = tempFolder({
    ...Object.fromEntries(FORMATS.map((format) => [`${format}/.DE.${format}`, `${header}2024-03-14 00:0`])),
    ...Object.fromEntries(
      Object.entries(yearsByCountry).map(([zone, years]) => [
        `csv/${zone}.csv`,
        header + years.map(withoutHeader).join(''),
      ]),
    ),
  });
  const duckdb = await (await DuckDBInstance.create()).connect();
  for (const zone of Object.keys(yearsByCountry)) {
    const file = (format) => join(landing, format, `${zone}.${format}`);
    const rows = `FROM read_csv('${file('csv')}', header = true, columns = {${columns}})`;
    await duckdb.run(`COPY (${rows}) TO '${file('parquet')}'`);
    await pipeline(
      Readable.from((await duckdb.runAndReadAll(rows)).getRowObjects()),
      new avro.streams.BlockEncoder(schema, { codec: 'deflate' }),
      createWriteStream(file('avro')),
    );
  }
  duckdb.closeSync();
  return landing;
}

async function query1Of(...sources) {
  const lake = tempFolder();
  await ingest({ lake, sources });
  return query('query1_yearly', { lake });
}

test("files with the flow's schema keep blanks and Namibia's code", async () => {
  const years = [twoHours('NA', 50, '2023-03-14'), hourlyCsv([['2024-03-14 05:00:00', 'NA', 70, null]])];
  const landing = await landingFolder({ NA: years });
  for (const format of FORMATS) {
    expect(await query1Of(join(landing, format))).toMatchObject([
      { zone: 'NA', year: 2023, avg_carbon_intensity: 50, avg_cfe: 50 },
      { zone: 'NA', year: 2024, avg_carbon_intensity: 70, avg_cfe: null },
    ]);
  }
});

describeWithRealData("the real files in the flow's schema", () => {
  test('pass its check, and give the expected Query 1 in each format', async () => {
    const read = (zone) => [zone, realHourlyFiles(zone).map((path) => readFileSync(path, 'utf8'))];
    const files = Object.fromEntries(['IT', 'SE'].map(read));
    for (const text of Object.values(files).flat()) expect(broken.test(text)).toBe(false);
    const landing = await landingFolder(files);
    const expected = readSimpleCsv(realData('expected/query1_yearly.csv')).filter(
      ({ zone }) => zone in files,
    );
    for (const format of FORMATS) expectSameRows(await query1Of(join(landing, format)), expected);
  });
});
