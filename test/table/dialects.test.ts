import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { ingest } from '../../dist/services/index.js';
import { tempFolder } from '../support/folders.ts';
import { CLEAN, CLEAN_ROWS, HEADER, hour, hourly } from '../ingest/inputs.js';
import { lakeOf, refusalOf, rowsOf } from '../ingest/lake.js';

const eachLine = (change) => CLEAN.replace(/.+/g, change);
const eachCell = (change) => eachLine((line) => line.split(',').map(change).join(','));
const european = CLEAN.replaceAll(',', ';').replace(/(\d)\.(\d)/g, '$1,$2');

test.each(
  Object.entries({
    'as published': CLEAN,
    'a byte-order mark': `\ufeff${CLEAN}`,
    'UTF-16 with tabs': iconv.encode(CLEAN.replaceAll(',', '\t'), 'utf-16le', { addBOM: true }),
    'big-endian UTF-16': iconv.encode(CLEAN, 'utf-16be', { addBOM: true }),
    'Windows line ends': CLEAN.replaceAll('\n', '\r\n'),
    'old Mac line ends': CLEAN.replaceAll('\n', '\r'),
    'no last line end': CLEAN.trimEnd(),
    'semicolons, decimal commas and German flags': european
      .replace('false', 'FALSCH')
      .replace('true', 'WAHR'),
    'quoted decimal commas': CLEAN.replace(/(\d+)\.(\d+)/g, '"$1,$2"'),
    'every cell quoted': eachCell((cell) => `"${cell}"`),
    'spaces around cells and quotes': eachCell((cell, index) => (index % 2 ? ` ${cell} ` : ` "${cell}" `)),
    'empty rows': `\n${CLEAN.replaceAll('\n', '\n,,,,\n  \n')}`,
    'a title and a separator hint': `sep=;\nThe "best" hours; May\n"Exported\n\n${european}`,
    'a delimiter after each line': eachLine('$&,'),
    'a delimiter after each row but not the header': eachLine((line) =>
      line === HEADER ? line : `${line},`,
    ),
    'empty last cells dropped': CLEAN.replace(',\n', '\n'),
    'columns reversed': eachLine((line) => line.split(',').reverse().join(',')),
    'an extra column': eachLine((line) => `${line === HEADER ? 'Remark' : 'seen'},${line}`),
    'names in capitals with other spacing': CLEAN.replace(HEADER, HEADER.toUpperCase().replaceAll(' ', '  ')),
    'the older names': CLEAN.replace('Life cycle', 'LCA').replace(
      /Carbon-free.*RE%\)/,
      'Low Carbon Percentage,Renewable Percentage',
    ),
    'names made valid for Avro': CLEAN.replace(HEADER, HEADER.replace(/[^\w,]/g, '_')),
    'a subscript garbled by a code page': CLEAN.replaceAll('₂', 'â‚‚'),
    'a line break in a name': CLEAN.replace('Zone name', '"Zone\nname"'),
    'exponents and percent signs': CLEAN.replace('120.5', '1.205E+2').replaceAll('55.5', '55.5 %'),
    'rows out of order': hourly(...CLEAN.trim().split('\n').slice(1).reverse()),
    'files glued together, one row twice': `${hourly(hour(5, 120.5))}\ufeff${CLEAN}`,
    'glued files whose columns differ in order':
      hourly(hour(5, 120.5)) + eachLine((line) => line.split(',').reverse().join(',')),
  }),
)('reads the same rows from %s', async (_, content) => {
  expect(await rowsOf(content)).toEqual(CLEAN_ROWS);
});

describe('layouts', () => {
  test('needs only the time, the zone and the direct intensity', async () => {
    const lake = await lakeOf('zone_id,Datetime (UTC),Carbon intensity (direct)\nna,2023-05-20 05:00,7\n');
    expect(await lake.rows()).toMatchObject([
      { zone: 'NA', country_code: 'NA', carbon_intensity: 7, cfe: null },
    ]);
    expect(lake.notices.join()).toContain('no CFE');
  });

  test('takes the commercial export by meaning', async () => {
    const rows = await rowsOf(
      'datetime,timestamp,zone_name,carbon_intensity_avg,carbon_intensity_direct_avg,carbon_intensity_import_avg,' +
        'power_origin_percent_fossil_avg,power_origin_percent_renewable_avg\n' +
        '2022-01-01T00:00:00+00:00,1640995200,EE,500,450,90,70.1,25\n',
    );
    expect(rows).toMatchObject([
      { zone: 'EE', carbon_intensity: 450, carbon_intensity_lifecycle: 500, cfe: 29.9, renewable: 25 },
    ]);
  });

  test.each([
    [
      'another unit',
      CLEAN.replace('gCO₂eq/kWh (direct)', 'kgCO₂eq/kWh (direct)'),
      /line 2: .*kgCO₂eq.*impossible: it must be from 0 to 10\b/,
    ],
    [
      'an intensity that may be either',
      'datetime,zone,carbonIntensity\n2023-05-20 05:00,PT,1\n',
      /life-cycle or the direct[^]*--factor lifecycle/,
    ],
    ['no zone', CLEAN.replace('Zone id', 'Area'), /no column "Zone id"/],
    ['one meaning twice', CLEAN.replace('Zone name', 'zone_id'), /columns 3 and 4.*mean the same/],
    ['rows above the header', `${hour(4, 1)}\n${CLEAN}`, /line 1: .*header only comes on line 2/],
  ])('refuses %s', async (_, content, message) => {
    expect(await refusalOf(content)).toMatch(message);
  });
});

describe('code pages', () => {
  const from = (source, encoding) => iconv.encode(hourly(hour(5, 1, { source })), encoding);

  test.each([
    ['windows-1252', 'Produção – €'],
    ['windows-1250', 'Łódź'],
    ['windows-1251', 'Электросеть'],
    ['shift_jis', '東京電力'],
  ])('asks for the name of %s, and takes it', async (encoding, source) => {
    const content = from(source, encoding);
    expect(await refusalOf(content)).toMatch(/line 2: the text is not UTF-8.*--encoding/s);
    expect(await rowsOf(content, { encoding })).toMatchObject([{ source }]);
  });

  test.each(['utf-16le', 'utf-16be'])(
    'asks for the name of %s with no mark, and takes it',
    async (encoding) => {
      const content = iconv.encode(CLEAN, encoding);
      expect(await refusalOf(content)).toMatch(/UTF-16 text with no byte-order mark.*--encoding/s);
      expect(await rowsOf(content, { encoding })).toEqual(await rowsOf(CLEAN));
      const folder = tempFolder({ 'wide.csv': content, 'clean.csv': CLEAN });
      await expect(ingest({ lake: tempFolder(), sources: folder })).rejects.toThrow('--encoding');
    },
  );

  test('names the line of a stray byte in UTF-8', async () => {
    const content = Buffer.from(hourly(hour(4, 1, { source: 'Łódź' }), hour(5, 1, { source: 'caf~' })));
    content[content.indexOf('~')] = 0xe9;
    expect(await refusalOf(content)).toMatch(/line 3: .*--encoding/s);
  });

  test.each(['utf8', 'utf-16'])('reads %s as it is, whatever the flag says', async (saved) => {
    const rows = await rowsOf(from('Łódź', saved), { encoding: 'windows-1252' });
    expect(rows).toMatchObject([{ source: 'Łódź' }]);
  });

  test('refuses UTF-16 that is cut inside a character', async () => {
    expect(await refusalOf(from('Łódź', 'utf-16').subarray(0, -1))).toContain('ends inside a character');
  });

  test.each(['klingon', 'iso-2022-kr'])('refuses the name %s', async (encoding) => {
    expect(await refusalOf(CLEAN, { encoding })).toContain('not a known encoding');
  });
});

describe('broken files', () => {
  test.each([
    [
      'cut inside a row',
      CLEAN + '2023-05-20 07:00:00,Portugal,Mainland,PT,12',
      /line 4: the file ends inside a row/,
    ],
    ['cut inside quotes', CLEAN + '2023-05-20 07:00:00,"Portu', /line 4: the file ends inside a quoted/],
    [
      'cut and then continued',
      hourly('2023-05-20 07:00:00,Portugal,Mainland,PT,12', hour(8, 1)),
      /line 2: .*5 cells/,
    ],
    [
      'short of a middle cell',
      hourly(hour(5, 1, { source: '' }).replace('410.25,', '')),
      /line 2: .*10 cells/,
    ],
    ['with a bare decimal comma', hourly(hour(4, 1), hour(5, '1,5', { source: '' })), /line 3: .*12 cells/],
    ['with a stray quote', hourly(hour(5, 1, { source: '"a"b' })), /line 2: text follows the closing quote/],
    ['with an endless line', CLEAN + 'x'.repeat(1_100_000), /line 4: .*longer than the limit/],
    ['with a totals row', CLEAN + 'Total,,,,200.75,,,,,,\n', /line 4: .*"Total", which is not a date/],
    ['with a header alone', hourly(), /no rows/],
    ['that is empty', '', /empty/],
    ['that is a web page', '\n<!DOCTYPE html><title>Log in</title>', /a web page, not data/],
  ])('refuses a file %s', async (_, content, message) => {
    expect(await refusalOf(content)).toMatch(message);
  });

  test('counts physical lines, through titles, empty rows and quoted line breaks', async () => {
    const content = `Title\n\n${hourly(hour(5, 1, { source: '"two\r\nlines"' }), '', hour(6, 'x'))}`;
    expect(await refusalOf(content)).toContain('data.csv, line 7:');
  });

  test('warns of a last number that may be cut', async () => {
    const lake = await lakeOf('datetime,zone,carbon_intensity\n2023-05-20 05:00,PT,12');
    expect(lake.notices.join()).toContain('line 2 ends in a number');
  });
});
