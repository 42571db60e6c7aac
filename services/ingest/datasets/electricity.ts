import type { Batch } from '../../columns/batch.js';
import { isoTime } from '../../columns/cell-text.js';
import { isZoneId } from '../../lake/datasets.js';
import { GridlakeError } from '../../runtime/errors.js';
import { FlagReader } from '../../table/flags.js';
import { finishNumbers, NumberReader } from '../../table/numbers.js';
import { readRows } from '../../table/read-rows.js';
import { badCell, quoted } from '../../table/refusals.js';
import type { ReadingOptions, Table } from '../../table/table.js';
import { TextReader } from '../../table/texts.js';
import { TimeReader } from '../../table/times.js';
import { type ElectricityField, isElectricityHeader, placeElectricity } from './electricity-header.js';

// The dirtiest grids reach about 1,500. The bound is for a lost decimal mark, or a value in another unit.
const INTENSITY = { min: 0, max: 10_000, unit: /g(co2(eq?)?)?\/kwh$/i };
const SHARE = { min: 0, max: 100, unit: /%$/ };
const [EARLIEST, LATEST] = [Date.UTC(1970, 0), Date.UTC(2100, 0)];
// With 99% fossil power, no grid is cleaner than this.
const CLEANEST_FOSSIL_GRID = 200;

function readersFor(name: (field: ElectricityField) => string) {
  return {
    datetime: new TimeReader(name('datetime')),
    localtime: new TimeReader(name('localtime')),
    zone: new TextReader((text, line) => {
      const zone = text.normalize('NFKC').toUpperCase();
      if (isZoneId(zone)) return zone;
      throw badCell(
        name('zone'),
        text,
        'which is not a zone id',
        line,
        'write an id such as IT or US-CAL-CISO',
      );
    }),
    country: new TextReader(),
    zone_name: new TextReader(),
    carbon_intensity: new NumberReader(name('carbon_intensity'), INTENSITY),
    carbon_intensity_lifecycle: new NumberReader(name('carbon_intensity_lifecycle'), INTENSITY),
    cfe: new NumberReader(name('cfe'), SHARE),
    fossil: new NumberReader(name('fossil'), SHARE),
    renewable: new NumberReader(name('renewable'), SHARE),
    source: new TextReader(),
    estimated: new FlagReader(name('estimated')),
    estimation_method: new TextReader(),
  };
}

function finishTimes(
  utc: TimeReader,
  local: TimeReader,
  lines: Float64Array,
  options: ReadingOptions,
): Float64Array {
  const times = utc.finish(options);
  const localTimes = local.finish(options);
  for (let row = 0; row < times.length; row++) {
    if (times[row]! >= EARLIEST && times[row]! < LATEST) continue;
    const line = lines[row];
    if (Number.isNaN(times[row]) && !local.zoned[row]) {
      throw new GridlakeError(`column ${quoted(local.name)} is not UTC, and this time has no offset`, {
        line,
        fix: 'give the times in UTC under "Datetime (UTC)", or add their offsets, as in 2024-03-14 00:00+01:00',
      });
    }
    if (Number.isNaN(times[row])) times[row] = localTimes[row]!;
    if (times[row]! < EARLIEST || times[row]! >= LATEST)
      throw new GridlakeError(`the time ${isoTime(times[row]!)} is not between 1970 and 2100`, {
        line,
        fix: 'correct it',
      });
  }
  return times;
}

function looksLikeFractions(cfe: Float64Array, intensities: Float64Array): boolean {
  return (
    !cfe.some((share) => share > 1) &&
    cfe.some((share, row) => share > 0 && intensities[row]! < CLEANEST_FOSSIL_GRID)
  );
}

/** The table's rows as they stand, checked, with the lake's columns but `country_code`, and with `line`. */
export function readElectricity(table: Table, options: ReadingOptions): Batch {
  const places = placeElectricity(table.header, table.cursor.line);
  const readers = readersFor((field) => table.header[places[field] ?? -1] ?? field);
  const lines = readRows(table, readers, (names, line) =>
    isElectricityHeader(names) ? placeElectricity(names, line) : undefined,
  );
  const { carbon_intensity, carbon_intensity_lifecycle, cfe, fossil, renewable } = readers;
  const datetime = finishTimes(readers.datetime, readers.localtime, lines, options);
  finishNumbers(
    [carbon_intensity, carbon_intensity_lifecycle, cfe, fossil, renewable],
    table,
    lines,
    options,
  );
  for (let row = 0; row < lines.length; row++) {
    // Rounding takes away the error of the subtraction: 100 - 89.26 is 10.74.
    if (fossil.values[row]! >= 0) cfe.values[row] = Math.round((100 - fossil.values[row]!) * 1e10) / 1e10;
  }
  if (places.cfe === undefined && places.fossil === undefined)
    table.notices.push('there is no column "Carbon-free energy percentage (CFE%)", so its hours have no CFE');
  if (looksLikeFractions(cfe.values, carbon_intensity.values))
    table.notices.push(
      'no CFE is above 1, which was read as 1%: if these are fractions, multiply them by 100 and ingest again',
    );
  return {
    length: lines.length,
    columns: {
      datetime,
      country: readers.country.finish(),
      zone: readers.zone.finish(),
      zone_name: readers.zone_name.finish(),
      carbon_intensity: carbon_intensity.values,
      carbon_intensity_lifecycle: carbon_intensity_lifecycle.values,
      cfe: cfe.values,
      renewable: renewable.values,
      source: readers.source.finish(),
      estimated: readers.estimated.flags(),
      estimation_method: readers.estimation_method.finish(),
      line: lines,
    },
  };
}
