import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { folderState, tempFolder } from '../support/folders.ts';
import { gridlake, succeeds } from '../support/gridlake.ts';
import { hourlyCsv, SOME_PLANTS, twoHours } from '../support/inputs.ts';

const json = async (...call) => JSON.parse((await succeeds(gridlake(...call))).stdout);

describe('on a lake with hours and no plants', () => {
  const folder = tempFolder({
    'in/it.csv': twoHours('IT', 200),
    'in/se.csv': twoHours('SE', 30),
    'bad.csv': twoHours('IT', 200).replace(',210,', ',21O,'),
    'plants.csv': SOME_PLANTS,
  });
  let first;
  beforeAll(async () => {
    first = await succeeds(gridlake(folder, ['run', 'in']));
  });

  test('run ends with a summary and the path of the report, and names the jobs that it skipped', () => {
    expect(first.stdout).toContain('Read 2 files: 4 hours added.');
    expect(first.stdout.trimEnd()).toMatch(/Report: .*results.report\.html$/);
    expect(first.stderr).toContain('Skipped country_profile: the lake has no plants data.');
    expect(first.stderr).toContain('Reading files: 0 of 2\n');
    expect(readdirSync(join(folder, 'results'))).toEqual(
      expect.arrayContaining(['query1_yearly.csv', 'report.html']),
    );
    expect(existsSync(join(folder, 'results/plants_by_fuel.csv'))).toBe(false);
  });

  test('query prints a table, CSV or JSON', async () => {
    const call = ['query', 'query2_monthly', '--zone', 'se'];
    expect((await gridlake(folder, call)).stdout).toMatch(/^SE +2024 +3 +30\.00 +50\.00 +2 +†$/m);
    expect((await gridlake(folder, [...call, '--output', 'csv'])).stdout).toBe(
      'zone,year,month,avg_carbon_intensity,avg_cfe,hours\nSE,2024,3,30,50,2\n',
    );
    expect(await json(folder, [...call, '--output', 'json'])).toEqual([
      { zone: 'SE', year: 2024, month: 3, avg_carbon_intensity: 30, avg_cfe: 50, hours: 2 },
    ]);
  });

  test('query2 shows both tables, or the rankings where only one fits', async () => {
    expect((await gridlake(folder, ['query', 'query2'])).stdout).toMatch(
      /^query2_monthly\n[^]*\nquery2_rankings\n/,
    );
    expect((await json(folder, ['query', 'query2', '--output', 'json']))[0].ranking).toBe('highest_carbon');
  });

  test('status lists zones, sources and the last run', async () => {
    const { stdout } = await succeeds(gridlake(folder, ['status']));
    expect(stdout).toMatch(/^IT +Land IT +2024 +2024-03-14 00:00 +2024-03-14 01:00 +2 +0 +0$/m);
    expect(stdout).toContain(join('in', 'se.csv'));
    expect(stdout).toMatch(/Last runs[^]* 4 +ok/);
  });

  test('bad input names the file, line, cause and fix, and changes nothing', async () => {
    const before = folderState(folder);
    const { code, stdout, stderr } = await gridlake(folder, ['run', 'plants.csv', 'bad.csv']);
    expect([code, stdout]).toEqual([1, '']);
    expect(stderr).toMatch(/Error: .*bad\.csv, line 3: .*21O.*\nFix: /);
    expect(stderr).not.toMatch(/\n\s+at /);
    expect(folderState(folder)).toEqual(before);
  });

  test.each([
    [['query', 'plants_by_fuel'], 1, 'the lake has no plants data'],
    [['query', 'query1', '--zone', 'FR'], 1, 'use one of IT, SE'],
    [['query', 'query1', '--lake', 'nowhere'], 1, 'the lake has no electricity data'],
    [['ingest', 'in', '--lake', 'bad.csv'], 1, 'a file stands where a folder is needed'],
    [['query', 'query9'], 2, 'query2_rankings'],
    [['query', 'query1', '--api', 'sql'], 2, 'dataframe, rdd'],
    [['run', '--frce'], 2, 'Did you mean --force'],
    [['sample', 'x', '--zones', '0'], 2, 'whole number'],
    [[], 2, 'Usage'],
  ])('%j exits with %i', async (args, code, text) => {
    expect(await gridlake(folder, args)).toMatchObject({
      code,
      stdout: '',
      stderr: expect.stringContaining(text),
    });
  });

  test('a flag beats a variable, which beats the config file', async () => {
    const elsewhere = tempFolder({ 'gridlake.config.json': '\uFEFF{ "lake": "from-config" }' });
    const lakeOf = async (args, env) =>
      /from-\w+/.exec((await gridlake(elsewhere, ['status', ...args], env)).stdout)[0];
    expect(await lakeOf([], { GRIDLAKE_LAKE: '' })).toBe('from-config');
    expect(await lakeOf([], { GRIDLAKE_LAKE: 'from-variable' })).toBe('from-variable');
    expect(await lakeOf(['--lake', 'from-flag'], { GRIDLAKE_LAKE: 'from-variable' })).toBe('from-flag');
  });
});

test.each([
  ['{\n  "lake": "a",\n}', 'line 3: this is not valid JSON'],
  ['{ "lakes": "a" }', '"lakes"'],
  ['{ "api": "sql" }', 'option api of the config'],
])('the config %j is refused', async (config, text) => {
  const outcome = await gridlake(tempFolder({ 'gridlake.config.json': config }), ['status']);
  expect(outcome).toMatchObject({ code: 1, stderr: expect.stringContaining(text) });
});

test('every command has help with an example', async () => {
  const folder = tempFolder();
  const overview = (await succeeds(gridlake(folder, ['--help']))).stdout;
  const commands = [...overview.matchAll(/^ {2}([a-z]+) \[options\]/gm)].map((match) => match[1]);
  expect(commands).toEqual(expect.arrayContaining(['run', 'ingest', 'query', 'status', 'sample']));
  for (const command of commands) {
    expect((await succeeds(gridlake(folder, [command, '--help']))).stdout).toContain(
      `Example:\n  gridlake ${command}`,
    );
  }
});

test('a refused first ingest leaves no lake behind', async () => {
  const folder = tempFolder({ 'page.csv': '<!doctype html><html></html>' });
  expect((await gridlake(folder, ['run', 'page.csv'])).code).toBe(1);
  expect(readdirSync(folder)).toEqual(['page.csv']);
});

test("users' text is unchanged in JSON, no formula in CSV and no escape code on the terminal", async () => {
  const country = '=1+1 <b>d\'Ivoire, "Sud"\u001b[31m';
  const folder = tempFolder({ 'it.csv': hourlyCsv([['2024-03-14 00:00:00', 'IT', 300, 40, { country }]]) });
  await succeeds(gridlake(folder, ['run', 'it.csv']));
  expect((await json(folder, ['query', 'query1', '--output', 'json']))[0].country).toBe(country);
  expect(readFileSync(join(folder, 'results/query1_yearly.csv'), 'utf8')).toContain(
    'IT,"\'=1+1 <b>d\'Ivoire, ""Sud""',
  );
  for (const args of [['query', 'query1'], ['status']]) {
    expect((await gridlake(folder, args)).stdout).toContain('"Sud"\\u001b[31m');
  }
});
