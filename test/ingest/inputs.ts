import { zipSync } from 'fflate';

export const HEADER =
  'Datetime (UTC),Country,Zone name,Zone id,Carbon intensity gCO₂eq/kWh (direct),' +
  'Carbon intensity gCO₂eq/kWh (Life cycle),Carbon-free energy percentage (CFE%),' +
  'Renewable energy percentage (RE%),Data source,Data estimated,Data estimation method';

/** One line of the portal's layout. A number for `time` is an hour of 20 May 2023. */
export function hour(
  time,
  direct,
  { zone = 'PT', cfe = 55.5, source = 'meter.test', estimated = false, method = '' } = {},
) {
  const datetime = typeof time === 'number' ? `2023-05-20 ${String(time).padStart(2, '0')}:00:00` : time;
  return [datetime, 'Portugal', 'Mainland', zone, direct, 410.25, cfe, 50, source, estimated, method].join(
    ',',
  );
}

export const hourly = (...lines) => [HEADER, ...lines, ''].join('\n');

export const CLEAN = hourly(hour(5, 120.5), hour(6, 80.25, { estimated: true, method: 'MODEL' }));

export const CLEAN_ROWS = [
  {
    datetime: new Date('2023-05-20T05:00Z'),
    carbon_intensity: 120.5,
    estimated: false,
    estimation_method: null,
  },
  {
    datetime: new Date('2023-05-20T06:00Z'),
    carbon_intensity: 80.25,
    estimated: true,
    estimation_method: 'MODEL',
  },
].map((row) => ({
  country_code: 'PT',
  country: 'Portugal',
  zone: 'PT',
  zone_name: 'Mainland',
  carbon_intensity_lifecycle: 410.25,
  cfe: 55.5,
  renewable: 50,
  source: 'meter.test',
  ...row,
}));

export const DAILY = hourly(...[20, 21, 22].map((day) => hour(`2023-05-${day} 00:00:00`, 100 + day)));

export const PLANTS_HEADER =
  'country,country_long,name,gppd_idnr,capacity_mw,latitude,longitude,primary_fuel,commissioning_year,owner,source,' +
  'generation_gwh_2017,estimated_generation_gwh_2016,estimated_generation_gwh_2017';

export const plant = (id, { country = 'PRT', capacity = 12.5, estimate = 30.25, source = 'Register' } = {}) =>
  `${country},Somewhere,Plant ${id},${id},${capacity},40.125,-8.5,Wind,1999.5,,${source},-0.5,7,${estimate}`;

export const plants = (...lines) => [PLANTS_HEADER, ...lines, ''].join('\r\n');

export const zip = (files, options = {}) =>
  Buffer.from(
    zipSync(
      Object.fromEntries(Object.entries(files).map(([name, content]) => [name, Buffer.from(content)])),
      options,
    ),
  );

function cellXml(value, place) {
  if (value === null) return '';
  if (value instanceof Date)
    return `<c r="${place}" s="1"><v>${(value.getTime() / 864e5 + 25569).toPrecision(15)}</v></c>`;
  if (value.percent) return `<c r="${place}" s="2"><v>${value.percent / 100}</v></c>`;
  if (value.twice)
    return `<c r="${place}" t="inlineStr"><v>${value.twice}</v><is><t>${value.twice}</t></is></c>`;
  if (value.formula) return `<c r="${place}"><f>${value.formula}</f><v/></c>`;
  if (typeof value === 'number') return `<c r="${place}"><v>${value}</v></c>`;
  if (typeof value === 'boolean') return `<c r="${place}" t="b"><v>${Number(value)}</v></c>`;
  if (value.startsWith('#')) return `<c r="${place}" t="e"><v>${value}</v></c>`;
  return `<c r="${place}" t="inlineStr"><is><t>${value.replaceAll('&', '&amp;').replaceAll('<', '&lt;')}</t></is></c>`;
}

/** An .xlsx file of `{ sheet: rows }`. Text that starts with # is an error cell, and an empty row is left out. */
export function workbook(sheets) {
  const main = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"';
  const relations = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
  const each = (write) =>
    Object.keys(sheets)
      .map((name, index) => write(index + 1, name))
      .join('');
  const rowXml = (row, index) =>
    row.length === 0
      ? ''
      : `<row r="${index + 1}">${row.map((value, cell) => cellXml(value, String.fromCharCode(65 + cell) + (index + 1))).join('')}</row>`;
  return zip({
    'xl/workbook.xml': `<workbook ${main} xmlns:r="${relations}"><sheets>${each((id, name) => `<sheet name="${name}" sheetId="${id}" r:id="r${id}"/>`)}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${each((id) => `<Relationship Id="r${id}" Type="${relations}/worksheet" Target="worksheets/sheet${id}.xml"/>`)}<Relationship Id="s" Type="${relations}/styles" Target="styles.xml"/></Relationships>`,
    'xl/styles.xml': `<styleSheet ${main}><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/><xf numFmtId="10"/></cellXfs></styleSheet>`,
    ...Object.fromEntries(
      Object.values(sheets).map((rows, index) => [
        `xl/worksheets/sheet${index + 1}.xml`,
        `<worksheet ${main}><sheetData>${rows.map(rowXml).join('')}</sheetData></worksheet>`,
      ]),
    ),
  });
}
