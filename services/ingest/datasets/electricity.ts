import type { Batch } from '../../base/columns/batch.js';
import { constantText, numbersOf, take } from '../../base/columns/reshape.js';
import { isZoneId } from '../../lake/datasets.js';
import { HOUR_MS } from '../../base/durations.js';
import { GridlakeError } from '../../base/errors.js';
import { shellWord } from '../../base/words.js';
import { FlagReader } from '../../table/flags.js';
import { finishNumbers, NumberReader } from '../../table/numbers.js';
import { readRows } from '../../table/read-rows.js';
import { badCell, quoted, UnrelatedFile } from '../../table/refusals.js';
import type { Table } from '../../table/table.js';
import { TextReader } from '../../table/texts.js';
import { readTime } from '../../table/time-spellings.js';
import { RowTimes } from '../../table/row-times.js';
import { checkNoTitle, chooseRows, sampleRows } from './choose-rows.js';
import { startsOf } from './clock.js';
import { saysForecast } from './column-names.js';
import { answerReaders, blankNesoFaults, markBasis, moveDirectRows } from './conventions.js';
import { holdsOnlyHours, isBrokenDownload, isPublishersHeader } from './electricity-header.js';
import { refuseFractions } from './fractions.js';
import { labelsOf, refuseForecasts } from './labels.js';
import { type Field, type Intensity, type Layout, layoutOf } from './layout.js';
import { type Asking, MOST_KG_A_KWH, OPEN, refusalFor } from './open-points.js';
import { inSlots } from './polls.js';
import { blankPlaceholders, refuseFuture, refuseImpossibleMean } from './possible.js';
import { datasetOf } from './recognise.js';
import type { Hints } from './resolution.js';
import { lengthsOf, toEqualSteps } from './row-lengths.js';
import { seriesRefusal } from './series.js';
import { type ElectricityOptions, isDescribed, tableSettings } from './table-options.js';

// The dirtiest grids reach about 1,500. The bound is for a lost decimal mark, or a value in another unit.
const INTENSITY = { min: 0, max: 10_000, unit: /g(co2(eq?)?)?\/kwh$/i };
const SHARE = { min: 0, max: 100, unit: /%$/ };

/** The first row's unit is taken for all. */
function sameUnitReader(name: string): TextReader {
  let first: string | undefined;
  return new TextReader((text, line) => {
    if (text === '' || text === (first ??= text)) return text;
    const fix = `choose the rows of one unit, as with --where ${shellWord(`${name}=${first}`)}`;
    throw badCell(name, text, `where the rows above have ${quoted(first)}`, line, fix);
  });
}

function readersFor(
  name: (field: Field) => string,
  { scales, suffixes, basis, places }: Layout,
  dateCell: () => number,
  sample: string[][],
) {
  const intensity = (field: Intensity): NumberReader => {
    const scale = scales[field] ?? 1;
    // NESO's spikes are known, and are blanked later.
    const max = basis === 'neso' ? Infinity : INTENSITY.max / scale;
    const suffix = suffixes?.[field]?.replace(/[^\w\s]/g, '\\$&');
    if (suffix)
      return new NumberReader(name(field), {
        min: 0,
        max,
        unit: new RegExp(`(?<=[\\d\\s])${suffix.normalize('NFKC')}$`),
      });
    return new NumberReader(name(field), scale === 1 ? { ...INTENSITY, max } : { min: 0, max });
  };
  return {
    datetime: new RowTimes(
      name('datetime'),
      sample.map((row) => row[places.datetime!] ?? ''),
      places.date === undefined ? undefined : dateCell,
    ),
    ...(places.duration !== undefined && { duration: new TextReader() }),
    ...(places.unit !== undefined && { unit: sameUnitReader(name('unit')) }),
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
    carbon_intensity: intensity('carbon_intensity'),
    carbon_intensity_lifecycle: intensity('carbon_intensity_lifecycle'),
    cfe: new NumberReader(name('cfe'), SHARE),
    fossil: new NumberReader(name('fossil'), SHARE),
    renewable: new NumberReader(name('renewable'), { ...SHARE, dispensable: true }),
    source: new TextReader(),
    estimated: new FlagReader(name('estimated')),
    estimation_method: new TextReader(),
    ...answerReaders(),
  };
}

/** Asks for all that the header leaves open at once, and for the time zone if the first row shows that it will be needed. */
export function refuseOpen(
  { cursor, header }: Table,
  { open, places, tz, looksLocal }: Layout,
  asking: Asking,
): never {
  const { line } = cursor;
  const time = places.datetime;
  const isLocal =
    time !== undefined &&
    tz === undefined &&
    cursor.next() &&
    time < cursor.width &&
    !readTime(cursor.text(time)).zoned &&
    !readTime(`1970-01-01 ${cursor.text(time)}`).zoned;
  const Refusal = isDescribed(asking.options) || isBrokenDownload(header) ? GridlakeError : UnrelatedFile;
  throw refusalFor(isLocal ? [...open, OPEN.tz(header[time]!, looksLocal)] : open, asking, line, Refusal);
}

/** Files that were glued together may order their columns differently, but must mean the same by them. */
function checkAlike(first: Layout, next: Layout, line: number): void {
  const meaning = ({ basis, tz, stamp, scales, isForecast, open, places }: Layout): string =>
    JSON.stringify([basis, tz, stamp, scales, isForecast, open, 'date' in places, 'unit' in places]);
  if (meaning(first) !== meaning(next))
    throw new GridlakeError('a table of another kind starts here', {
      line,
      fix: 'give each a file of its own',
    });
}

/** The unread columns of words or flags. */
const labelCells = (header: string[], places: Layout['places'], row: string[] = []): number[] =>
  [...header.keys()].filter(
    (cell) => !Object.values(places).includes(cell) && /^(\D|[01]?$)/.test(row[cell] ?? ''),
  );

const hasValue = (values: Float64Array): boolean => values.some((value) => !Number.isNaN(value));

function applyLayout(
  rows: Batch,
  layout: Layout,
  readers: ReturnType<typeof answerReaders>,
  notices: string[],
): void {
  for (const [field, scale] of Object.entries(layout.scales))
    if (scale !== 1)
      rows.columns[field] = numbersOf(rows, field).map((value) => Number((value * scale).toPrecision(15)));
  for (const field of layout.basis === 'own' ? Object.keys(layout.scales) : []) {
    const values = numbersOf(rows, field);
    if (values.some((value) => value > 0) && !values.some((value) => value >= MOST_KG_A_KWH))
      notices.push(`no intensity reaches ${MOST_KG_A_KWH} g/kWh: check the column and its unit`);
  }
  if (layout.isAnswer) moveDirectRows(rows, readers.factor_type.finish());
  if (layout.basis === 'neso') blankNesoFaults(rows, notices);
  // Without flow tracing, the figures are not made as the publisher's others are.
  const basis = readers.flow_traced.finish().values.includes('false') ? 'own' : layout.basis;
  if (basis) markBasis(rows, basis);
  if (layout.isForecast) {
    numbersOf(rows, 'estimated').fill(1);
    rows.columns.estimation_method = constantText('forecast', rows.length);
    notices.push('its intensities are forecasts, so they are stored as estimates');
  }
  if (
    !hasValue(numbersOf(rows, 'carbon_intensity')) &&
    hasValue(numbersOf(rows, 'carbon_intensity_lifecycle'))
  )
    notices.push(
      'it has life-cycle intensity only, which is stored as that. Results show direct intensity: ' +
        'for these hours, use footprint or cleanest with --factor lifecycle',
    );
}

/** The table's rows as they stand, checked, with the lake's columns but `country_code`, and with `line`. */
export function readElectricity(
  table: Table,
  options: ElectricityOptions,
): { rows: Batch; isPlain?: boolean } & Omit<Hints, 'fileName'> {
  const { header, notices } = table;
  const asking = { names: header, options };
  // Where columns go by number, a title or any row with a bad cell would pass for a header.
  const isNumbered = tableSettings(options).some(([, value]) => /^\d+$/.test(value));
  const units = chooseRows(table, options);
  if (isNumbered && options.headerRow === undefined) checkNoTitle(table, asking);
  const chosen = table.cursor.rest();
  const below = () => ({ units, rows: sampleRows(table.cursor) });
  const layout = layoutOf(header, table.cursor.line, options, below, table.list);
  if (layout.open.length > 0) refuseOpen(table, layout, asking);
  notices.push(...layout.notices);
  const { places } = layout;
  let current = places;
  const sample = isPublishersHeader(header) && places.date === undefined ? [] : below().rows;
  const readers = readersFor(
    (field) => header[places[field] ?? -1] ?? field,
    layout,
    () => current.date!,
    sample,
  );
  const lines = readRows(table, readers, (names, line) => {
    if (names.join() === header.join()) return (current = places);
    if (isNumbered || datasetOf(names, options) !== 'electricity') return undefined;
    const next = layoutOf(names, line, options, below, table.list);
    checkAlike(layout, next, line);
    return (current = next.places);
  });
  const { carbon_intensity, carbon_intensity_lifecycle, cfe, fossil, renewable } = readers;
  const zone = places.zone === undefined ? constantText(options.as!, lines.length) : readers.zone.finish();
  const { first, ordinals, isRange } = readers.datetime;
  const stamps = first.finish(options);
  const lengths =
    readers.duration &&
    lengthsOf(
      header[places.duration!]!,
      readers.duration.finish(),
      ordinals ? stamps.times.map((day, row) => day + ordinals[row]! * HOUR_MS) : stamps.times,
      lines,
    );
  finishNumbers(
    [carbon_intensity, carbon_intensity_lifecycle, cfe, fossil, renewable],
    table,
    lines,
    options,
  );
  if (!isPublishersHeader(header) && layout.basis !== 'neso' && !layout.isAnswer) {
    const labels = layout.isForecast || 'estimated' in places ? [] : labelCells(header, places, sample[0]);
    if (labels.length > 0) refuseForecasts(labelsOf(chosen, lines, header, labels), lines, asking);
    if (zone.values.filter(Boolean).length === 1)
      for (const field of ['carbon_intensity', 'carbon_intensity_lifecycle'] as const)
        if (field in places)
          blankPlaceholders(readers[field].values, header.some(saysForecast), lines, notices);
  }
  const { values } = places.carbon_intensity === undefined ? carbon_intensity_lifecycle : carbon_intensity;
  const column = {
    ...stamps,
    name: header[places.datetime!]!,
    ordinals,
    isRange,
    zones: zone,
    lines,
    lengths,
    values,
  };
  const datetime = startsOf(column, layout, asking, notices);
  if (places.cfe === undefined && places.fossil === undefined)
    table.notices.push('there is no column "Carbon-free energy percentage (CFE%)", so its hours have no CFE');
  const rows = {
    length: lines.length,
    columns: {
      datetime,
      country: readers.country.finish(),
      zone,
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
  applyLayout(rows, layout, readers, notices);
  const [direct, lifecycle] = [
    numbersOf(rows, 'carbon_intensity'),
    numbersOf(rows, 'carbon_intensity_lifecycle'),
  ];
  const intensityAt = (row: number): number => (Number.isNaN(direct[row]) ? lifecycle : direct)[row]!;
  refuseFractions(readers, intensityAt, lines);
  for (let row = 0; row < lines.length; row++) {
    // Rounding takes away the error of the subtraction: 100 - 89.26 is 10.74.
    if (fossil.values[row]! >= 0) cfe.values[row] = Math.round((100 - fossil.values[row]!) * 1e10) / 1e10;
  }
  refuseFuture(rows, intensityAt);
  if (!isPublishersHeader(header)) refuseImpossibleMean(rows, intensityAt);
  // In a publisher's file, the labels that differ are those of two releases.
  const explainRepeat =
    layout.basis === 'own' || layout.isPlain
      ? (pair: number[]) => seriesRefusal(chosen, pair, asking)
      : undefined;
  const isPlaced = (_: number, row: number): boolean => !Number.isNaN(datetime[row]);
  const placed = datetime.includes(NaN) ? take(rows, [...datetime.keys()].filter(isPlaced)) : rows;
  return {
    ...(lengths
      ? toEqualSteps(placed, lengths.filter(isPlaced))
      : isPublishersHeader(header)
        ? { rows: placed }
        : inSlots(placed, chosen, notices)),
    onlyHours: layout.isAnswer === true || layout.basis === 'neso' || holdsOnlyHours(header),
    explainRepeat,
    isPlain: layout.isPlain,
  };
}
