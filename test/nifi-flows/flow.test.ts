// No NiFi runs here: these tests cover the flow's wiring, its patterns, and its schema.
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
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

test("the mirror is asked for the ingest service's default files", () => {
  const pattern = propertiesOf('Name the download')['source.name'];
  const names = parameters.countries
    .split('\n')
    .flatMap((zone) =>
      parameters.years
        .split('\n')
        .map((year) => pattern.replace('${zone.id}', zone).replace('${zone.year}', year)),
    );
  expect(names).toEqual(
    defaultSources()
      .slice(0, -1)
      .map((url) => basename(url)),
  );
});

test('only what is done with is let go, and every failure leads to a note', () => {
  const letGo = processors.flatMap(({ name, autoTerminatedRelationships }) =>
    autoTerminatedRelationships.filter((key) => !/^original$/i.test(key)).map((key) => `${name}: ${key}`),
  );
  expect(letGo.sort()).toEqual([
    'Go on if there is a mirror: unmatched',
    'Land on HDFS: success',
    'Land the note: success',
    'Skip what the folder has: success',
  ]);
  const failures = connections.filter(
    (c) =>
      c.source.id !== c.destination.id && /failure|retry|broken|denied/i.test(c.selectedRelationships.join()),
  );
  expect(new Set(failures.flatMap(endsOf))).toEqual(new Set(['Land the note']));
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

/** NiFi's Parquet writer is not served, so DuckDB writes the flow's schema. */
async function asParquet(files) {
  const landing = tempFolder();
  const { fields } = JSON.parse(propertiesOf('CSV reader')['schema-text']);
  const columns = fields.map(({ name, type }) => `'${name}': '${type[1]}'`);
  const duckdb = await (await DuckDBInstance.create()).connect();
  for (const file of files) {
    const rows = `FROM read_csv('${file}', header = true, columns = {${columns}})`;
    await duckdb.run(`COPY (${rows}) TO '${join(landing, basename(file, '.csv'))}.parquet'`);
  }
  duckdb.closeSync();
  return landing;
}

test("Parquet with the flow's schema keeps blanks and Namibia's code, and agrees with its CSV", async () => {
  const rows = [
    ['2023-03-14 05:00:00', 'NA', 50.17, 50],
    ['2024-03-14 05:00:00', 'NA', 70, null],
    ['2024-03-14 06:00:00', 'NA', 70, null],
  ];
  const data = tempFolder({ 'NA.csv': hourlyCsv(rows) });
  const [landing, lake] = [await asParquet([join(data, 'NA.csv')]), tempFolder()];
  await ingest({ lake, sources: [landing] });
  expect(await query('query1_yearly', { lake })).toMatchObject([
    { zone: 'NA', year: 2023, avg_carbon_intensity: 50.17, avg_cfe: 50 },
    { zone: 'NA', year: 2024, avg_carbon_intensity: 70, avg_cfe: null },
  ]);
  expect(await ingest({ lake, sources: [data, landing] })).toMatchObject({ hoursAdded: 0, hoursRevised: 0 });
});

test("a note's reason is refused on one line, beside a good file", async () => {
  const folder = tempFolder({ 'IT.csv': GOOD, 'SE.failed': 'gridlake-failure: no\r\nanswer\n' });
  const { refused } = await ingest({ lake: tempFolder(), sources: [folder], skipBad: true });
  expect(refused.map(({ message }) => message.split('\n')[0])).toEqual([
    `${join(folder, 'SE.failed')}: no answer`,
  ]);
});

describeWithRealData("the real files as Parquet with the flow's schema", () => {
  test('give the expected Query 1, and agree with the CSV files', async () => {
    const [files, lake] = [realHourlyFiles('IT', 'SE'), tempFolder()];
    const landing = await asParquet(files);
    await ingest({ lake, sources: [landing] });
    const expected = readSimpleCsv(realData('expected/query1_yearly.csv'));
    expectSameRows(
      await query('query1_yearly', { lake }),
      expected.filter(({ zone }) => ['IT', 'SE'].includes(zone)),
    );
    expect(await ingest({ lake, sources: [...files, landing] })).toMatchObject({
      hoursAdded: 0,
      hoursRevised: 0,
    });
  });
});
