import { join } from 'node:path';
import iconv from 'iconv-lite';
import { beforeAll, expect, test } from 'vitest';
import { footprint, ingest } from '../../dist/services/index.js';
import { tempFolder } from '../support/folders.ts';
import { hourlyCsv } from '../support/inputs.ts';

// Layouts as public parsers describe them, with invented values. Each has 1 kWh in the first local hour of 14 March
// 2024 and 2 kWh in the second, in a time zone of +01:00.
const GRID = hourlyCsv(
  [22, 23, 24, 25, 26].map((hour, index) => [
    new Date(Date.UTC(2024, 2, 13, hour)).toISOString(),
    'DE',
    [900, 100, 400, 700, 800][index],
    50,
  ]),
);
const folder = tempFolder({ 'grid.csv': GRID });
const lake = join(folder, 'lake');
beforeAll(() => ingest({ lake, sources: [join(folder, 'grid.csv')] }));

const clock = (quarter) => `0${Math.floor(quarter / 4)}:${String((quarter % 4) * 15).padStart(2, '0')}`;
const quarters = (row) =>
  Array.from({ length: 8 }, (_, at) =>
    row(`14.03.2024 ${clock(at)};14.03.2024 ${clock(at + 1)}`, at < 4 ? '0,250' : '0,500', at),
  );
const wholeDay = (row) => Array.from({ length: 24 }, (_, hour) => row(hour + 1));

// prettier-ignore
const LAYOUTS = [
  ['PREdistribuce: energy beside power, in Windows-1250', 0, iconv.encode([
    'Počátek intervalu;Konec intervalu;859182400000000001 - Činná - spotřeba [kWh];859182400000000001 - Činný - výkon [kW];',
    ...quarters((times, kwh, at) => `${times};${kwh};${at < 4 ? '1,000' : '2,000'};`), ''].join('\r\n'), 'windows-1250'), 'windows-1250'],
  ['Tauron: hours that end at 24:00, with direction and unit in a cell', 0.5, [
    '\ufeffData; Strefa; Wartość ;Rodzaj;Status;',
    ...wholeDay((hour) => `2024-03-14 ${hour}:00;T${hour < 7 ? 2 : 1};${hour < 3 ? hour : 0},000;pobór [kWh]; licznik; `),
    ...wholeDay((hour) => `2024-03-14 ${hour}:00;T${hour < 7 ? 2 : 1};0,${hour === 3 ? 5 : 0}00;oddanie [kWh]; licznik; `), ''].join('\r\n')],
  ['BC Hydro: inflow, outflow, net and demand', 0.5, [
    '"Account Holder","Account Number","Meter Number","Interval Start Date/Time","Time of Day Period","Inflow (kWh)","Outflow (kWh)","Net Consumption (kWh)","Demand (kW)","Power Factor (%)","Estimated Usage","Service Address","City"',
    ...[[1, 0], [2, 0], [0, 0.5]].map(([taken, given], hour) =>
      `"Holder","'0001","77","2024-03-14 0${hour}:00","Overnight","${taken.toFixed(2)}","${given.toFixed(2)}","${(taken - given).toFixed(2)}","N/A","N/A","","1 Street","Town"`), ''].join('\n')],
  ['Linz Netz: a substitute value in a column of its own', 0, [
    'Datum von;Datum bis;Energiemenge in kWh;Ersatzwert',
    ...quarters((times, kwh, at) => (at === 5 ? `${times};;${kwh}` : `${times};${kwh};`)), ''].join('\n')],
  ['Octopus: spaces after commas, and costs', 0, [
    'Consumption (kwh), Estimated Cost Inc. Tax (p), Standing Charge Inc. Tax (p), Start, End',
    ...[0, 2, 4, 6].map((at) => `${at < 4 ? '0.500000' : '1.000000'}, 12.31, 1.02, 2024-03-14T${clock(at)}:00+01:00, 2024-03-14T${clock(at + 2)}:00+01:00`), ''].join('\n')],
];

test.each(LAYOUTS)('%s', async (_, exported_kwh, content, encoding) => {
  const rows = await footprint(join(tempFolder({ 'meter.csv': content }), 'meter.csv'), {
    lake,
    zones: ['DE'],
    tz: 'Europe/Vienna',
    encoding,
  });
  expect(rows).toMatchObject([
    { energy_kwh: expect.closeTo(3), exported_kwh, emissions_kg: expect.closeTo(0.9) },
  ]);
});
