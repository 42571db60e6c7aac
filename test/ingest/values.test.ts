import { describe, expect, test } from 'vitest';
import { CLEAN, DAILY, hour, hourly } from './inputs.js';
import { fileWith, lakeOf, refusalOf, rowsOf, TestLake } from './lake.js';

const intensities = async (content, options = {}) =>
  (await lakeOf(content, options)).column('carbon_intensity');
const times = async (cells, options = {}) =>
  (await rowsOf(hourly(...cells.map((cell) => hour(`"${cell}"`, 1))), options)).map((row) =>
    row.datetime.toISOString().slice(0, 16),
  );

describe('times', () => {
  test.each([
    '2023-05-20T17:00:00.000000',
    '2023-05-20T17:00:00Z',
    '2023-05-20 17:00:00+00',
    '2023-05-20 17:00 UTC',
    '2023-05-20T19:00:00+02:00',
    '2023-05-20 22:30:00+0530',
    '2023-05-21T00:00+07',
    '2023-05-20 13:00:00-04:00',
    '2023/5/20 17:00',
    '20/05/2023 17:00',
    '20.05.2023 17.00.00',
    '5/20/23 5:00 PM',
    '20-May-23 17:00',
    'Sat, 20 May 2023 17:00:00 GMT',
    'May 20, 2023, 5 pm',
    '20230520T170000Z',
    '1684602000',
    '1684602000000',
    '45066.70833',
  ])('reads %s', async (cell) => {
    expect(await times([cell])).toEqual(['2023-05-20T17:00']);
  });

  test.each([
    '2023-02-29 00:00:00',
    '2023-05-20 25:00:00',
    '2023-13-01 01:00:00',
    '31/31/2023 01:00',
    '2023-05-20 17:00 XYZ',
    '2023-05',
    '',
  ])('refuses "%s"', async (cell) => {
    expect(await refusalOf(hourly(hour(cell, 1)))).toMatch(/line 2: .*not a date and time/);
  });

  test('refuses an abbreviation in a column of UTC', async () => {
    expect(await refusalOf(hourly(hour('2023-05-20 17:00 CET', 1)))).toMatch(/line 2: .*is marked CET/);
  });

  test('takes the order of day and month from any row that shows it', async () => {
    expect(await times(['04/05/2023 01:00', '04/13/2023 09:00'], { dateOrder: 'dmy' })).toEqual([
      '2023-04-05T01:00',
      '2023-04-13T09:00',
    ]);
  });

  test('asks for the order where no row shows it', async () => {
    expect(await refusalOf(hourly(hour('04/05/2023 01:00', 1)))).toMatch(
      /line 2: .*ambiguous.*--date-order/s,
    );
    expect(await times(['04/05/2023 01:00'], { dateOrder: 'dmy' })).toEqual(['2023-05-04T01:00']);
    expect(await times(['04/05/2023 01:00'], { dateOrder: 'mdy' })).toEqual(['2023-04-05T01:00']);
  });

  test('refuses both orders in one file', async () => {
    expect(await refusalOf(hourly(hour('13/05/2023 01:00', 1), hour('05/14/2023 01:00', 1)))).toMatch(
      /line 3: .*line 2/,
    );
  });

  test('refuses a two-digit year that comes first', async () => {
    expect(await refusalOf(hourly(hour('23/05/20 23:00', 1), hour('23/05/21 00:00', 1)))).toMatch(
      /line 3: .*two-digit year/,
    );
  });

  test('needs offsets in a column of local times', async () => {
    const local = (time) => hourly(hour(time, 1)).replace('(UTC)', '(Local)');
    expect(await refusalOf(local('2023-05-20 05:00'))).toContain('no offset');
    expect(await rowsOf(local('2023-05-20 05:00+01:00'))).toMatchObject([
      { datetime: new Date('2023-05-20T04:00Z') },
    ]);
  });
});

describe('resolution', () => {
  test('averages parts of an hour over those with a value', async () => {
    const at = (clock, value, more = {}) => hour(`2023-05-20 ${clock}:00`, value, more);
    const lake = await lakeOf(
      hourly(
        at('05:00', 10),
        at('05:20', ''),
        at('05:40', 40, { estimated: true, method: 'M' }),
        at('05:00', 10),
        at('06:20', 7),
      ),
    );
    expect(await lake.rows()).toMatchObject([
      {
        datetime: new Date('2023-05-20T05:00Z'),
        carbon_intensity: 25,
        cfe: 55.5,
        estimated: true,
        estimation_method: 'M',
      },
      { datetime: new Date('2023-05-20T06:00Z'), carbon_intensity: 7, estimated: false },
    ]);
    expect(lake.notices.join()).toContain('20 minutes were averaged');
  });

  const rowsAt = (...cells) => hourly(...cells.map((cell) => hour(cell, 1)));
  const week = [10, 11, 12, 13, 14, 15, 16].map((day) => `2024-01-${day}`);
  test.each([
    ['days', DAILY, /daily data/],
    [
      'local days across a clock change',
      rowsAt('2023-03-25 23:00', '2023-03-26 22:00', '2023-03-27 22:00'),
      /daily data/,
    ],
    ['months', rowsAt('2023-02-01', '2023-03-01', '2023-04-01'), /monthly data/],
    ['one year', rowsAt('2023-01-01 00:00:00'), /yearly data/],
    ['every third hour', rowsAt(0, 3, 6, 9, 12, 15, 18), /3-hourly data/],
    ['days glued to hours', rowsAt(5, 6, ...week), /line 4: .*daily data/],
    [
      'hours that straddle two',
      rowsAt('2023-05-20 05:30', '2023-05-20 06:30'),
      /does not start on a UTC hour/,
    ],
    ['an hour rounded down', rowsAt(5, '2023-05-20 05:59:59', 7), /line 3: .*does not start on a UTC hour/],
  ])('refuses %s', async (_, content, message) => {
    expect(await refusalOf(content)).toMatch(message);
  });

  test('lets the name decide only for one row at midnight', async () => {
    const lone = rowsAt('2023-05-01 00:00:00');
    expect((await new TestLake().refusal(fileWith(lone, 'PT_monthly.csv'))).message).toContain(
      'monthly data',
    );
    expect(await rowsOf(lone)).toHaveLength(1);
    expect(await new TestLake().ingest(fileWith(CLEAN, 'PT_daily.csv'))).toMatchObject({ hoursAdded: 2 });
  });
});

describe('numbers', () => {
  const semicolons = (...cells) =>
    `datetime;zone;carbon_intensity\n${cells.map((cell, index) => `2023-05-20 0${index}:00;PT;${cell}\n`).join('')}`;

  test('keeps blanks apart from zeros, and says which words it took for blanks', async () => {
    const lake = await lakeOf(semicolons('', '0', 'NaN', '#N/A'));
    expect(await lake.column('carbon_intensity')).toEqual([null, 0, null, null]);
    expect(lake.notices.join()).toContain('2 cells such as "NaN" on line 4');
  });

  test('settles 1,025 by the other numbers of the file', async () => {
    expect(await intensities(semicolons('1,025', '1.025', '3,5', '1 025,5'))).toEqual([
      1.025, 1025, 3.5, 1025.5,
    ]);
    expect(await intensities(semicolons('1,025', '1.025', '1,025.5'), { decimal: 'comma' })).toEqual([
      1025, 1.025, 1025.5,
    ]);
  });

  test('asks where they do not', async () => {
    expect(await refusalOf(semicolons('7', '1.025'))).toMatch(/line 3: .*"1.025".*ambiguous.*--decimal/s);
    expect(await refusalOf(semicolons('1,5', '1.5', '1,025'))).toContain('ambiguous');
    expect(await intensities(semicolons('1.025'), { decimal: 'comma' })).toEqual([1025]);
    expect(await intensities(semicolons('1.025'), { decimal: 'point' })).toEqual([1.025]);
  });

  test.each(['1O0', '0x10', 'Infinity', '1.2.3', '12,34,5', '#DIV/0!', '5%', '.'])(
    'refuses %s',
    async (cell) => {
      expect(await refusalOf(semicolons('1', cell))).toContain(
        `line 3: column "carbon_intensity" has "${cell}"`,
      );
    },
  );

  test.each([
    [hour(6, -1), /has -1, which is impossible/],
    [hour(6, '1e999'), /impossible/],
    [hour(6, 1, { cfe: 100.01 }), /CFE%\)" has 100.01, which is impossible/],
    [hour(6, 1, { estimated: 'maybe' }), /neither true nor false/],
    [hour(6, 1, { zone: '../../PT' }), /not a zone id/],
    [hour(6, 1, { zone: '' }), /not a zone id/],
    [hour(5, 2), /also on line 2.*carbon_intensity is 2 and 1/],
  ])('refuses the row %s', async (line, message) => {
    const refusal = await refusalOf(hourly(hour(5, 1), line));
    expect(refusal).toContain('data.csv, line 3: ');
    expect(refusal).toMatch(message);
  });

  /** A day of a coal grid, whose clean share swings between these two. */
  const coalDay = (least, most, scale) =>
    Array.from({ length: 24 }, (_, at) => {
      const share = least + ((most - least) * at) / 23;
      return hour(at, (900 - 9 * share).toFixed(1), { cfe: (share * scale).toFixed(4) });
    });

  test.each([
    ['a clean grid', hourly(hour(5, 30, { cfe: 0.95 }))],
    ['a mixed grid', hourly(hour(5, 290, { cfe: 0.57 }), hour(6, 340, { cfe: 0.4 }))],
    ['a coal grid', hourly(...coalDay(10, 40, 0.01))],
    ['life-cycle figures', hourly(hour(5, '', { cfe: 0.57 }).replace('410.25', '250'))],
    ['renewables', hourly(...coalDay(10, 40, 0.01).map((line) => line.replace(/([\d.]+),50,/, '50,$1,')))],
    [
      'fossil power',
      'datetime,zone,carbon_intensity,power_origin_percent_fossil_avg\n2023-05-20 05:00,PT,250,0.43\n',
    ],
  ])('refuses shares as fractions, of %s', async (_, content) => {
    expect(await refusalOf(content)).toMatch(/line 2: .*seems to hold fractions.*\nFix: multiply/);
  });

  test('takes shares below 1% where the intensities fit, or the cells say %', async () => {
    for (const lines of [[hour(5, 490, { cfe: 0.95 })], coalDay(0.95, 0, 1), [hour(5, 30, { cfe: '0.95%' })]])
      expect((await rowsOf(hourly(...lines)))[0].cfe).toBe(0.95);
  });

  test('refuses a measured hour in the future, and takes a forecast or a blank', async () => {
    const ahead = (hours) => `${new Date(Date.now() + hours * 3_600_000).toISOString().slice(0, 13)}:00`;
    for (const estimated of [false, ''])
      expect(await refusalOf(hourly(hour(ahead(0), 1), hour(ahead(3), 2, { estimated })))).toMatch(
        /line 3: .*in the future/,
      );
    const lines = [
      hour(ahead(0), 1),
      hour(ahead(3), 2, { estimated: true }),
      hour(ahead(4), '').replace('410.25', ''),
    ];
    expect(await rowsOf(hourly(...lines))).toHaveLength(3);
  });
});

test('text stays text in every format', async () => {
  const source = `=SUM(A1) <b>'); DROP TABLE x; --, "so"\n\u001b[31m`;
  const lake = await lakeOf(hourly(hour(5, 1, { source: `"${source.replaceAll('"', '""')}"` })));
  for (const format of ['parquet', 'avro', 'csv'])
    expect(await lake.rows('electricity', format)).toMatchObject([{ source }]);
});
