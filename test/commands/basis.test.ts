import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { queryResults } from '../../dist/services/commands/query/results.js';
import { askSql } from '../../dist/services/commands/sql.js';
import { ingest, query, run } from '../../dist/services/index.js';
import { tempFolder } from '../support/folders.ts';
import { gridlake, succeeds } from '../support/gridlake.ts';
import { hourlyCsv, hoursFrom, SOME_PLANTS } from '../support/inputs.ts';

const year = (zone, isEstimated = () => false) =>
  hoursFrom('2023-01-01', 8760, zone, 100).map((row) => [...row, { estimated: isEstimated(row[0]) }]);

const job = (name, columns, steps) =>
  `import { avg, col } from 'gridlake';
  export default { name: '${name}', columns: ${JSON.stringify(columns)}, dataframe: (lake) => lake.electricity()${steps} };`;

const folder = tempFolder({
  'in/hours.csv': hourlyCsv([
    ...year('CH', () => true),
    ...year('IT', (time) => time.startsWith('2023-03')),
    ...year('IT-NO'),
    ...year('SE'),
    ...hoursFrom('2024-01-01', 800, 'SE', 20),
  ]),
  'in/plants.csv': SOME_PLANTS,
  'own.csv': 'time,co2\n2023-01-01T00:00Z,100\n2023-01-01T01:00Z,120\n',
  'mine.ts': job(
    'mine',
    { zone: 'string', year: 'int', mean: 'double?' },
    ".filter(col('zone').isin('CH', 'IT')).groupBy('zone', 'year').agg({ mean: avg('cfe') }).orderBy('zone')",
  ),
  'countries.ts': job(
    'countries',
    { country_code: 'string' },
    ".select('country_code').distinct().orderBy('country_code')",
  ),
  'pooled.ts': job('pooled', { mean: 'double?' }, ".agg({ mean: avg('cfe') })"),
});
const lake = join(folder, 'lake');
const [mine, pooled] = ['mine.ts', 'pooled.ts'].map((name) => join(folder, name));

beforeAll(async () => {
  await ingest({ lake, sources: [join(folder, 'in')] });
  await ingest({
    lake,
    sources: [join(folder, 'own.csv')],
    as: 'KE',
    intensityColumn: 'co2',
    factor: 'direct',
    unit: 'g/kWh',
  });
  await run({ lake, out: join(folder, 'results'), ingest: false, jobs: [mine, pooled] });
});

const zonesIn = ([first = '']) =>
  [...first.matchAll(/\bof ([A-Z, -]+):/g)].flatMap(([, ids]) => ids.split(', ')).sort();

describe('sql', () => {
  const ask = (sql) => askSql(sql, { lake }, async (answer) => answer);

  test.each(['DESCRIBE electricity', 'SHOW TABLES', 'SELECT 1', 'WITH unused AS (FROM coverage) SELECT 1'])(
    '%s has no basis',
    async (sql) => expect(await ask(sql)).toMatchObject({ basis: [], warnings: [] }),
  );

  test.each(['plants', 'plants_by_country'])('%s has no basis of hours', async (table) =>
    expect(await ask(`FROM ${table}`)).toMatchObject({ basis: ['Lake version 2'], warnings: [] }),
  );

  test.each([
    ["SELECT avg(cfe) FROM electricity WHERE zone = 'SE'", 'SE'],
    ["SELECT count(*) FROM electricity WHERE country_code = 'IT' AND cfe > 1", 'IT IT-NO'],
    [
      "FROM electricity WHERE (lower(zone) = 'ch' AND year = 2023) OR (zone LIKE '%NO' AND estimated)",
      'CH IT-NO',
    ],
    [
      "WITH a AS (SELECT zone AS z, avg(cfe) AS m FROM electricity GROUP BY z) SELECT m FROM a WHERE z = 'IT'",
      'IT',
    ],
    ["SELECT hours FROM query1_yearly JOIN coverage USING (zone, year) WHERE zone = 'CH'", 'CH'],
    ["SELECT (SELECT max(cfe) FROM electricity WHERE zone = 'CH') FROM coverage WHERE zone = 'SE'", 'CH SE'],
    ["SUMMARIZE FROM electricity WHERE zone = 'SE'", 'SE'],
    // In these, every zone's hours go into the figure.
    [
      "FROM (SELECT zone, rank() OVER (ORDER BY cfe) FROM electricity) WHERE zone = 'SE'",
      'CH IT IT-NO KE SE',
    ],
    ["FROM electricity WHERE zone = 'SE' OR cfe > 1000", 'CH IT IT-NO KE SE'],
    ["SELECT mean FROM mine WHERE zone <> 'CH'", 'CH IT IT-NO KE SE'],
    ['FROM pooled', 'CH IT IT-NO KE SE'],
  ])('%s is of %s', async (sql, zones) => {
    const { basis, warnings } = await ask(sql);
    const isMixed = zones.includes('KE');
    expect(basis).toHaveLength(3);
    if (isMixed)
      expect(basis[0]).toMatch(/^Basis of CH, IT, IT-NO and 1 more: Electricity Maps; of KE: Own table/);
    else expect(zonesIn(basis).join(' ')).toBe(zones);
    expect([/ODbL/.test(basis[1]), /lake's owner/.test(basis[1]), warnings.length]).toEqual([
      true,
      isMixed,
      +isMixed,
    ]);
  });
});

describe('query', () => {
  const ask = async (name, options) => (await queryResults([name], { lake, ...options }))[0];
  async function marked(name, options) {
    const { rows, marks } = await ask(name, options);
    return rows.flatMap(({ zone, year, month }, row) =>
      marks?.ofRows[row] ? [zone, year, month, marks.ofRows[row]].filter(Boolean).join(' ') : [],
    );
  }

  test('is of the zones that a job could read, and marks its rows by their columns', async () => {
    const { basis, warnings } = await ask(mine, { zones: ['CH', 'IT', 'SE'] });
    expect([zonesIn(basis), warnings]).toEqual([
      ['CH', 'IT', 'SE'],
      ['More than half of the hours are estimates in CH (2023).'],
    ]);
  });

  test("marks a country's row by its zones", async () => {
    const options = { from: '2023-03', to: '2023-03', zones: ['IT', 'IT-NO', 'SE'] };
    expect((await ask(join(folder, 'countries.ts'), options)).marks.ofRows).toEqual(['*', '']);
  });

  test('marks years, months and whole zones by their own hours', async () => {
    expect(await marked('query1')).toEqual(['CH 2023 *', 'KE 2023 †', 'SE 2024 †']);
    expect(await marked('query2_monthly', { zones: ['IT', 'SE'] })).toEqual(['IT 2023 3 *', 'SE 2024 2 †']);
    expect(new Set(await marked('daily_profile'))).toEqual(new Set(['CH *']));
  });

  test.each([{}, { format: 'avro', asOf: 1 }])(
    'judges only the hours of the period, with %o',
    async (options) => {
      const within = (from, to) => marked('query1', { ...options, zones: ['IT', 'SE'], from, to });
      expect(await within('2023-03-10', '2023-04-05')).toEqual(['IT 2023 *']);
      expect(await within('2023-03-25', '2024-01')).toEqual([]);
    },
  );

  test('explains the marks under a table, and leaves other rows as they are', async () => {
    const call = (...flags) =>
      succeeds(gridlake(folder, ['query', 'query1', '--zone', 'CH', '--zone', 'IT', ...flags]));
    expect((await call()).stdout).toMatch(
      /\nCH .*8760 {2}\*\nIT .*8760\n\n\* More than half .* estimates\.\n$/,
    );
    const { stdout, stderr } = await call('--output', 'json');
    expect(JSON.parse(stdout)).toEqual(await query('query1', { lake, zones: ['CH', 'IT'] }));
    expect([stdout, stderr]).toEqual([
      expect.not.stringContaining('*'),
      expect.stringMatching(/Warning: .* CH \(2023\)/),
    ]);
  });
});
