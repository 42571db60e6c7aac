import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { footprint, ingest } from '../../dist/services/index.js';
import { tempFolder } from '../support/folders.ts';
import { gridlake } from '../support/gridlake.ts';
import { hourlyCsv, hoursFrom } from '../support/inputs.ts';

const HOUR = 3_600_000;
/** Hours from the start of June 2024, UTC. `kwhAt` gives each one's cells. */
const hours = (from, until, kwhAt = (hour) => 1 + (hour % 3), header = 'time,kWh') =>
  `${header}\n${Array.from({ length: until - from }, (_, at) => `${new Date(Date.UTC(2024, 5) + (from + at) * HOUR).toISOString()},${kwhAt(from + at)}\n`).join('')}`;

const grids = tempFolder({
  'first.csv': hourlyCsv([
    ...hoursFrom('2024-05-30', 360, 'DE', 400),
    ...hoursFrom('2024-05-30', 360, 'US', 300),
  ]),
  'revised.csv': hourlyCsv([
    ...hoursFrom('2024-06-02', 24, 'DE', 500),
    ...hoursFrom('2024-05-30', 360, 'FR', 50),
  ]),
});
const lake = join(grids, 'lake');
beforeAll(async () => {
  for (const name of ['first.csv', 'revised.csv']) await ingest({ lake, sources: [join(grids, name)] });
});

/** Each day of a.csv has 48 kWh. */
const FILES = { 'a.csv': hours(0, 72), 'b.csv': hours(0, 72, (hour) => 5 + (hour % 2)) };

async function ask(table, files, more) {
  const sites = join(tempFolder({ 'sites.csv': table, ...FILES, ...files }), 'sites.csv');
  const told = [];
  const reporter = { notice: (text) => told.push(text), progress() {} };
  const rows = await footprint({ lake, sites, asOf: 1, reporter, ...more });
  return { rows, total: rows[0], told: told.join('\n') };
}

describe('a table of sites', () => {
  test('is read as a spreadsheet saves it', async () => {
    const table =
      '\ufeffOur sites;;;;\r\n Site ;File;ZONE;Intensity;\r\nA;a.csv;DE;;\r\n;;;;\r\n"B; old";b.csv;;712,5;\r\n';
    expect((await ask(table, {}, { by: 'site' })).rows).toMatchObject([
      { site: 'A', emissions_kg: expect.closeTo(144 * 0.4, 9), intensity_basis: 'hourly' },
      { site: 'B; old', emissions_kg: expect.closeTo(396 * 0.7125, 9), cfe: null, intensity_basis: 'fixed' },
    ]);
  });

  test('gives every problem at once, by its line, and no total', async () => {
    const folder = tempFolder({
      ...FILES,
      'two.csv': hours(0, 72, (hour) => `${2 + (hour % 2)},${7 + (hour % 5)}`, 'time,Hall (kWh),Shop (kWh)'),
      'late.csv': hours(300, 400),
      'sites.csv': `site,file,zone,intensity,max_kw
Good,a.csv,DE,,
Lost,gone.csv,DE,,
Mars,a.csv,XQ,,
Two,two.csv,DE,,
Kilos,a.csv,,0.35,
Late,late.csv,DE,,
,a.csv,DE,,
Good,b.csv,US,,
Big,a.csv,DE,,"1,500"
Nowhere,a.csv,,,
Comma, Ltd,a.csv,DE,,,x`,
    });
    const { code, stdout, stderr } = await gridlake(folder, [
      'footprint',
      '--sites',
      'sites.csv',
      '--lake',
      lake,
    ]);
    expect([code, stdout]).toEqual([1, '']);
    expect(stderr.match(/^sites\.csv, line .*/gm)).toEqual(
      [
        /line 3 \("Lost"\): gone.csv: there is no such file/,
        /line 4.*no zone "XQ"/,
        /line 5 \("Two"\): two.csv/,
        /line 6.*intensity cannot be "0.35"/,
        /line 7 \("Late"\).*for which DE has no figure/,
        /line 8.*has no site/,
        /line 9.*zone differs from that on line 2/,
        /line 10.*max_kw cannot be "1,500"/,
        /line 11.*has no zone/,
        /line 12.*under no column/,
      ].map((pattern) => expect.stringMatching(pattern)),
    );
    expect(stderr).toMatch(/"Hall \(kWh\)": 180 kWh.*\n +energy_column = Hall \(kWh\)/);
  });

  test.each([
    ['site,file,zone,timezone\nA,a.csv,DE,UTC', /line 1: no flag of a site is named "timezone"/],
    ['site,file\nA,a.csv', /no column zone/],
    ['site,file,zone\n', /lists no site/],
    ['site,file,zone,meter\nA,a.csv,DE,\nA,./a.csv,DE,all', /same readings for one site/],
    [
      'site,file,zone,energy_column,generation_column\nA,a.csv,DE,kWh,kWh',
      /both the load and the generation/,
    ],
    ['site,file,zone,tz,tz\nA,a.csv,DE,UTC,UTC', /tz twice/],
    ['site,file,zone,contract_share\nA,a.csv,DE,50', /there is no contract/],
  ])('refuses %j', (table, message) => expect(ask(table)).rejects.toThrow(message));

  test('asks for the time zone of a country with several, only where it matters', async () => {
    const table = 'site,file,zone\nA,a.csv,US';
    expect((await ask(table)).total.energy_kwh).toBe(144);
    await expect(ask(table, {}, { by: 'day' })).rejects.toThrow(
      /several time zones[^]*tz = America\/Los_Angeles/,
    );
  });

  test('cannot have one of its files replaced by the answer', async () => {
    const folder = tempFolder({ ...FILES, 'sites.csv': 'site,file,zone\nA,a.csv,DE' });
    const { code } = await gridlake(folder, [
      'footprint',
      '--sites',
      'sites.csv',
      '--lake',
      lake,
      '--out-file',
      'a.csv',
    ]);
    expect([code, readFileSync(join(folder, 'a.csv'), 'utf8')]).toEqual([2, FILES['a.csv']]);
  });
});

describe("a site's rows", () => {
  const TWO = 'site,file,zone,tz,meter\nA,a.csv,DE,UTC,\nA,c.csv,DE,UTC,';

  test('count the time between two exports as missing', async () => {
    expect((await ask(TWO, { 'c.csv': hours(96, 120) })).total).toMatchObject({
      energy_kwh: 192,
      missing_hours: 24,
    });
  });

  test('count a meter that dies as missing', async () => {
    expect((await ask(TWO, { 'c.csv': hours(0, 48, () => 7) })).total).toMatchObject({
      energy_kwh: 480,
      missing_hours: 24,
    });
  });

  test.each([
    [
      'in another unit',
      hours(0, 72, (hour) => 1001 * (1 + (hour % 3)), 'time,Wh'),
      /same energy in 72 hours/,
    ],
    ['with a revised day', hours(48, 144, (hour) => 4 + (hour % 2)), /overlap for 24 hours/],
  ])('are not added up if one may be the same meter %s', async (_, other, message) => {
    await expect(ask(TWO, { 'c.csv': other })).rejects.toThrow(message);
    expect((await ask(`${TWO}all`, { 'c.csv': other })).total.energy_kwh).toBeGreaterThan(288);
  });

  test('are not added up if one is the bill of the other', async () => {
    const bill = 'start,end,kWh\n2024-06-01T00:00Z,2024-06-04T00:00Z,145\n';
    await expect(ask(TWO, { 'c.csv': bill })).rejects.toThrow(/nearly the same total/);
  });

  test('are of one site however its name is typed, and join whatever the command says of meters', async () => {
    const table = 'site,file,zone\nOld Works,a.csv,DE\nold\u00a0works,c.csv,DE';
    expect((await ask(table, { 'c.csv': hours(48, 96) }, { by: 'site', meter: 'all' })).rows).toMatchObject([
      { site: 'Old Works', energy_kwh: 192, missing_hours: 0 },
    ]);
  });

  test('leave no gap before a meter was put in, and name a file that is not of the period', async () => {
    const table = 'site,file,zone,tz,from\nA,a.csv,DE,UTC,\nA,b.csv,DE,UTC,03.06.2024\nA,old.csv,DE,+00:00,';
    const { total, told } = await ask(table, { 'old.csv': hours(-48, -24) }, { from: '2024-06' });
    expect(total).toMatchObject({ energy_kwh: 144 + 132, missing_hours: 0 });
    expect(told).toMatch(/old\.csv has no reading in the period/);
  });

  test('that another site has too are named', async () => {
    expect((await ask('site,file,zone\nA,a.csv,DE\nB,./a.csv,DE')).told).toContain(
      'Lines 2, 3 name the same readings',
    );
  });

  test('may each have a period, within that of the command', async () => {
    const table =
      'site,file,zone,tz,from,to\nA,a.csv,DE,UTC,2024-05,2024-06-02\nA,b.csv,DE,UTC,2024-06-03,\nSold,b.csv,DE,UTC,,2023';
    const { rows, told } = await ask(table, {}, { from: '2024-06-02', by: 'site' });
    expect(rows).toMatchObject([{ site: 'A', energy_kwh: 48 + 132, missing_hours: 0 }]);
    expect(told).toContain('Sold: It has no part in this period');
  });
});

describe('a file is known by its content', () => {
  const WIND = hours(0, 72, (hour) => 2 + (hour % 2));
  const COPIES = { 'wind.csv': WIND, 'copy.csv': WIND };
  const sharing = (file, share = '') =>
    `site,file,zone,contract,contract_share\nA,a.csv,DE,wind.csv,${share}\nB,b.csv,DE,${file},${share}`;

  test("so a copy of a contract's file is the same plant", async () => {
    await expect(ask(sharing('copy.csv'), COPIES)).rejects.toThrow(/claim 200%[^]*copy.csv repeat the same/);
    expect((await ask(sharing('copy.csv', '50'), COPIES)).total.contract_kwh).toBe(180);
  });

  test.skipIf(process.platform === 'win32')('and so is a link to it', async () => {
    const folder = tempFolder({ ...FILES, 'wind.csv': WIND, 'sites.csv': sharing('link.csv') });
    symlinkSync('wind.csv', join(folder, 'link.csv'));
    await expect(footprint({ lake, sites: join(folder, 'sites.csv') })).rejects.toThrow(/claim 200%/);
  });

  test('also on two rows of one site', async () => {
    const table = 'site,file,zone,meter,contract\nA,a.csv,DE,,wind.csv\nA,b.csv,DE,all,copy.csv';
    expect((await ask(table, COPIES)).total.contract_kwh).toBe(180);
  });

  test('but one digit, or a column each, makes two plants', async () => {
    const other = { ...COPIES, 'copy.csv': WIND.replace(',2\n', ',3\n') };
    expect((await ask(sharing('copy.csv'), other)).total.contract_kwh).toBe(361);
    const table = 'site,file,zone,contract,contract_column\nA,a.csv,DE,w.csv,A kWh\nB,b.csv,DE,w.csv,B kWh';
    const columns = hours(0, 72, (hour) => `${2 + (hour % 2)},${2 + (hour % 2)}`, 'time,A kWh,B kWh');
    expect((await ask(table, { 'w.csv': columns })).total.contract_kwh).toBe(360);
  });

  test("and a site's row may be repeated for another plant", async () => {
    const table = 'site,file,zone,contract\nA,a.csv,DE,wind.csv\nA,a.csv,DE,b.csv';
    expect((await ask(table, COPIES)).total).toMatchObject({ energy_kwh: 144, contract_kwh: 180 + 396 });
  });

  test.each([
    ['at another site', 'B,copy.csv,DE,'],
    ['that is said to be another meter', 'A,copy.csv,DE,all'],
  ])("so a copy of a meter's file %s counts, with a warning", async (_, row) => {
    const { total, told } = await ask(`site,file,zone,meter\nA,a.csv,DE,\n${row}`, {
      'copy.csv': FILES['a.csv'],
    });
    expect(total.energy_kwh).toBe(288);
    expect(told).toContain('Lines 2, 3 name the same readings');
  });
});

describe('a roof in a file of its own', () => {
  // 2 kWh in each of the first 12 hours of a UTC day, stamped two hours ahead. Of loads of 1, 2 and 3 kWh it leaves 1.
  const roof = (until) =>
    hours(2, until + 2, (hour) => ((hour - 2) % 24 < 12 ? 2000 : 0), 'time,Energy').replaceAll(
      ':00.000Z',
      '',
    );
  const TABLE = 'site,file,zone,tz,unit,generation_column\nA,roof.csv,DE,+02:00,Wh,Energy\nA,a.csv,DE,UTC,,';

  test('is read by its own flags, and netted with all the meters', async () => {
    const files = { 'roof.csv': roof(72) };
    expect((await ask(TABLE, files)).total).toMatchObject({
      energy_kwh: 84,
      self_consumed_kwh: 60,
      exported_kwh: 12,
    });
    expect((await ask(`${TABLE}\nA,b.csv,DE,UTC,,`, files)).total).toMatchObject({
      energy_kwh: 468,
      self_consumed_kwh: 72,
      exported_kwh: 0,
    });
  });

  test('says what it lacks of the period', async () => {
    expect((await ask(TABLE, { 'roof.csv': roof(24) })).told).toContain('The roof has no figure for 2 days');
  });

  test('is not taken off an import', async () => {
    const files = { 'roof.csv': roof(72), 'a.csv': hours(0, 72, undefined, 'time,Import (kWh)') };
    await expect(ask(TABLE, files)).rejects.toThrow(/line 3.*came from the grid/);
  });
});

describe('the period', () => {
  const TABLE = 'site,file,zone,tz\nA,a.csv,DE,UTC';

  test('counts what the file lacks of it as missing', async () => {
    expect((await ask(TABLE, {}, { from: '2024-06', to: '2024-06' })).total).toMatchObject({
      energy_kwh: 144,
      missing_hours: 648,
    });
  });

  test("refuses a site with no reading in it, such as last year's file", async () => {
    const [table, files] = [`${TABLE}\nB,old.csv,DE,UTC`, { 'old.csv': hours(-48, -24) }];
    const june = { from: '2024-06-01', to: '2024-06-03' };
    await expect(ask(table, files, june)).rejects.toThrow(
      /line 3.*no reading in the period. Its readings are from 2024-05-30/,
    );
    expect((await ask(table, files, { ...june, partial: true })).total).toMatchObject({
      energy_kwh: 144,
      missing_hours: 72,
    });
  });
});

describe('a contract', () => {
  const TABLE = 'site,file,zone,contract\nA,a.csv,DE,wind.csv';

  test.each(['kWh', 'Output (kWh)', 'Generation (kWh)', 'Wind (kW)', 'solar_kwh', 'Export kWh'])(
    'named %s is matched in each hour, and leaves the emissions alone',
    async (name) => {
      const { total } = await ask(TABLE, {
        'wind.csv': hours(-24, 96, (hour) => (hour % 3 === 2 ? 2 : 4), `time,${name}`),
      });
      // Of loads of 1, 2 and 3 kWh it covers 1, 2 and 2. The grid is half carbon-free.
      expect(total).toMatchObject({
        contract_kwh: 240,
        contract_matched_kwh: 120,
        hourly_cfe: expect.closeTo((100 * 5.5) / 6, 9),
        cfe: 50,
        emissions_kg: expect.closeTo(57.6, 9),
      });
    },
  );

  test('counts within its row’s period, so it may pass from one site to another', async () => {
    const table =
      'site,file,zone,tz,contract,contract_share,from,to\nA,a.csv,DE,UTC,wind.csv,,,2024-06-01\nA,a.csv,DE,UTC,,,2024-06-02,\nB,b.csv,DE,UTC,wind.csv,50%,2024-06-02,';
    const { rows } = await ask(table, { 'wind.csv': hours(0, 72) }, { by: 'site' });
    expect(rows.map((row) => [row.energy_kwh, row.contract_kwh])).toEqual([
      [144, 48],
      [264, 48],
    ]);
  });

  test('in two exports counts their common day once', async () => {
    const files = { 'wind.csv': hours(0, 48), 'later.csv': hours(24, 72) };
    expect((await ask(`${TABLE}\nA,b.csv,DE,later.csv`, files)).total.contract_kwh).toBe(144);
  });

  test('says what it lacks of the period', async () => {
    const { total, told } = await ask(TABLE, { 'wind.csv': hours(0, 48) });
    expect(total.contract_matched_kwh).toBe(96);
    expect(told).toContain('A: The contract has no figure for 24 h');
  });

  test.each([
    ['two sites claim all of it', `${TABLE}\nB,b.csv,DE,wind.csv`, hours(0, 72), /lines 2, 3 claim 200%/],
    [
      'one of them names its column',
      'site,file,zone,contract,contract_column\nA,a.csv,DE,wind.csv,\nB,b.csv,DE,./wind.csv,kWh',
      hours(0, 72),
      /claim 200%/,
    ],
    [
      'its share may be a fraction',
      'site,file,zone,contract,contract_share\nA,a.csv,DE,wind.csv,0.6',
      hours(0, 72),
      /as in 60% or 0.6%/,
    ],
    [
      "a site's rows differ on the share",
      'site,file,zone,contract,contract_share\nA,a.csv,DE,wind.csv,30\nA,b.csv,DE,wind.csv,70',
      hours(0, 72),
      /share of the contract differs/,
    ],
    ['it is daily', TABLE, 'start,end,kWh\n2024-06-01T00:00Z,2024-06-02T00:00Z,50\n', /longer than an hour/],
    [
      'it has two plants',
      TABLE,
      hours(0, 72, (hour) => `${hour % 4},${hour % 5}`, 'time,North (kWh),South (kWh)'),
      /contract_column = South \(kWh\)/,
    ],
    ['it is a load', TABLE, hours(0, 72, undefined, 'time,Consumption (kWh)'), /which column is the output/],
  ])('is refused if %s', (_, table, wind, message) =>
    expect(ask(table, { 'wind.csv': wind })).rejects.toThrow(message),
  );
});

test('compareTo gives both versions and the change, also of a zone that was not there', async () => {
  const table = 'site,file,zone,tz\nA,a.csv,DE,UTC\nB,a.csv,US,UTC\nC,a.csv,FR,UTC';
  const { rows, told } = await ask(table, {}, { by: 'site', asOf: undefined, compareTo: 1 });
  const near = (value) => value && expect.closeTo(value, 9);
  expect(
    rows.map((row) => [
      row.emissions_kg,
      row.compared_emissions_kg,
      row.emissions_change_kg,
      row.compared_unmatched_kwh,
    ]),
  ).toEqual(
    [
      [62.4, 57.6, 4.8, 0],
      [43.2, 43.2, 0, 0],
      [7.2, null, 7.2, 144],
    ].map((row) => row.map(near)),
  );
  expect(told).toContain(
    'Compared with lake version 1, the intensity differs in 24 hours of DE, 72 hours of FR',
  );
});

test('a fixed intensity needs no lake', async () => {
  const folder = tempFolder(FILES);
  expect(
    await footprint(join(folder, 'a.csv'), { lake: join(folder, 'none'), intensity: 250 }),
  ).toMatchObject([{ emissions_kg: 36, annual_emissions_kg: 36, intensity_basis: 'fixed' }]);
});
