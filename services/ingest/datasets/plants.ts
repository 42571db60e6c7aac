import { iso31661Alpha3ToAlpha2 } from 'iso-3166/1-a3-to-1-a2.js';
import type { Batch, Column, TextColumn } from '../../base/columns/batch.js';
import { cellsOf, numbersOf, take } from '../../base/columns/reshape.js';
import { GridlakeError } from '../../base/errors.js';
import { counted, groupDigits } from '../../base/words.js';
import { finishNumbers, NumberReader } from '../../table/numbers.js';
import { readRows } from '../../table/read-rows.js';
import { badCell, quoted } from '../../table/refusals.js';
import type { ReadingOptions } from '../../table/options.js';
import type { Table } from '../../table/table.js';
import { TextReader } from '../../table/texts.js';
import { codeOfCountry } from '../../table/country-names.js';
import { isPlantsHeader, placePlants, type PlantField } from './plants-header.js';

// ISO 3166 leaves these to its users. The generated sample writes XA as XAX, as the World Bank writes XK as XKX.
const USER_ASSIGNED = /^(AA|Q[M-Z]|X[A-Z]|ZZ)X$/;

// Jobs group by fuel, so a retyped "hydro" must not become a fuel of its own.
const FUELS =
  'Biomass,Coal,Cogeneration,Gas,Geothermal,Hydro,Nuclear,Oil,Other,Petcoke,Solar,Storage,Waste,Wave and Tidal,Wind'.split(
    ',',
  );

// The hours of a leap year.
const FULL_YEAR_GWH_PER_MW = 8.784;

function alpha2Of(text: string): string | undefined {
  const code = text.normalize('NFKC').toUpperCase();
  if (/^[A-Z]{2}$/.test(code)) return code;
  if (code === 'KOS') return 'XK';
  return USER_ASSIGNED.test(code) ? code.slice(0, 2) : iso31661Alpha3ToAlpha2[code];
}

function readersFor(name: (field: PlantField) => string, hasNames: boolean) {
  return {
    country_code: new TextReader((text, line) => {
      const code = alpha2Of(text) ?? codeOfCountry(text);
      if (code) return code;
      throw badCell(
        name('country_code'),
        text,
        'which is not a country code, or the English name of a country',
        line,
        'write an ISO code such as ITA',
      );
    }),
    country: new TextReader((text) => (hasNames || !alpha2Of(text) ? text : '')),
    plant_id: new TextReader(),
    name: new TextReader(),
    fuel: new TextReader((text) => FUELS.find((fuel) => fuel.toLowerCase() === text.toLowerCase()) ?? text),
    capacity_mw: new NumberReader(name('capacity_mw'), { min: 0, max: 1e6, unit: /MW$/i }),
    latitude: new NumberReader(name('latitude'), { min: -90, max: 90, unit: /°$/, dispensable: true }),
    longitude: new NumberReader(name('longitude'), { min: -180, max: 180, unit: /°$/, dispensable: true }),
    commissioning_year: new NumberReader(name('commissioning_year'), {
      min: 0,
      max: 2200,
      dispensable: true,
    }),
    owner: new TextReader(),
    source: new TextReader(),
    estimated_generation_gwh: new NumberReader(name('estimated_generation_gwh'), {
      min: 0,
      max: 1e7,
      unit: /GWh$/i,
    }),
  };
}

/** A plant that is listed twice would count twice. */
function dropRepeats(plants: Batch, lines: Float64Array): Batch {
  const ids = plants.columns.plant_id as TextColumn;
  const cells = Object.values(plants.columns).map(cellsOf);
  const firstRows = new Int32Array(ids.values.length).fill(-1);
  const kept: number[] = [];
  ids.codes.forEach((id, row) => {
    const first = firstRows[id]!;
    if (id === 0 || first < 0) firstRows[id] = kept[kept.push(row) - 1]!;
    else if (!cells.every((column) => Object.is(column[first], column[row]))) {
      throw new GridlakeError(
        `plant ${quoted(ids.values[id]!)} is also on line ${lines[first]}, with other values`,
        {
          line: lines[row],
          fix: 'keep one of the two rows',
        },
      );
    }
  });
  return kept.length === plants.length ? plants : take(plants, kept);
}

/** The publisher's figures are kept, so that totals agree with theirs. */
function noticeOverestimates(plants: Batch, notices: string[]): void {
  const [capacity, estimate] = [
    numbersOf(plants, 'capacity_mw'),
    numbersOf(plants, 'estimated_generation_gwh'),
  ];
  const excess = (row: number): number => estimate[row]! - capacity[row]! * FULL_YEAR_GWH_PER_MW;
  const rows = [...estimate.keys()].filter((row) => excess(row) > 0);
  if (rows.length === 0) return;
  const worst = rows.reduce((a, b) => (excess(b) > excess(a) ? b : a));
  notices.push(
    `the estimate of ${counted(rows.length, 'plant')} exceeds running at full power all year ` +
      `(one of ${groupDigits(capacity[worst]!)} MW has ${groupDigits(Math.round(estimate[worst]!))} GWh). The publisher's figures are kept`,
  );
}

/** The table's plants, checked, with the lake's columns. */
export function readPlants(table: Table, options: ReadingOptions): Batch {
  const places = placePlants(table.header, table.cursor.line);
  const readers = readersFor(
    (field) => table.header[places[field] ?? -1] ?? field,
    places.country !== undefined,
  );
  const lines = readRows(table, readers, (names, line) => {
    if (!isPlantsHeader(names)) return undefined;
    const cells = placePlants(names, line);
    // With no column of names, that of the codes may hold them.
    return { country: cells.country_code, ...cells };
  });
  finishNumbers(
    Object.values(readers).filter((reader) => reader instanceof NumberReader),
    table,
    lines,
    options,
  );
  if (places.estimated_generation_gwh === undefined)
    table.notices.push('there is no column "estimated_generation_gwh_2017", so its plants have no estimate');
  const columns = Object.entries(readers).map(([field, reader]): [string, Column] => [
    field,
    reader instanceof NumberReader ? reader.values : reader.finish(),
  ]);
  const plants = dropRepeats({ length: lines.length, columns: Object.fromEntries(columns) }, lines);
  noticeOverestimates(plants, table.notices);
  return plants;
}
