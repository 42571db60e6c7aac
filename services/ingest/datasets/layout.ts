import type { BasisId } from '../../lake/bases.js';
import { GridlakeError } from '../../base/errors.js';
import { cellChosen, columnWord } from '../../table/chosen-columns.js';
import { placeFields } from '../../table/header.js';
import { quoted, UnrelatedFile } from '../../table/refusals.js';
import {
  cellsWhere,
  factorIn,
  intensityCells,
  isNesoHeader,
  likeliestIntensities,
  saysCarbon,
  saysDuration,
  saysForecast,
  saysLocal,
  saysMoney,
  saysOtherGas,
  saysPercent,
  saysPeriod,
  saysUnit,
  saysUtc,
  stampIn,
} from './column-names.js';
import {
  type ElectricityField,
  type Found,
  holdsOnlyHours,
  isBrokenDownload,
  isPublishersHeader,
  matchElectricity,
} from './electricity-header.js';
import { scaleOf, type Unit, unitIn } from './intensity-units.js';
import { OPEN, type OpenPoint } from './open-points.js';
import type { TableOptions } from './table-options.js';
import { isOrdinal } from '../../table/row-times.js';
import { timePlaces } from './time-places.js';

export type Intensity = 'carbon_intensity' | 'carbon_intensity_lifecycle';

export type Field = ElectricityField | 'date' | 'duration' | 'unit';

/** What stands below a header. */
export interface Below {
  /** The row of units, or nothing. */
  units: string[];
  /** The first rows. */
  rows: string[][];
}

/** How to read the rows under a header. */
export interface Layout {
  places: Partial<Record<Field, number>>;
  /** Undefined where the rows' own `source` tells it. */
  basis?: BasisId;
  /** To g/kWh. */
  scales: Partial<Record<Intensity, number>>;
  /** The unit that follows the numbers in their cells. */
  suffixes?: Partial<Record<Intensity, string>>;
  /** Of times without an offset. */
  tz?: string;
  /** The times are written for people, which is seldom in UTC. */
  looksLocal?: boolean;
  /** Undefined where nothing says. */
  stamp?: 'start' | 'end';
  isForecast?: boolean;
  /** It is an answer of Electricity Maps' API, each row of which may say which intensity it has. */
  isAnswer?: boolean;
  /** While there is one, the rows cannot be read. */
  open: OpenPoint[];
  notices: string[];
}

const FIELDS = { direct: 'carbon_intensity', lifecycle: 'carbon_intensity_lifecycle' } as const;

/** What a name says wins over a flag. */
function settle<T extends string>(
  layout: Layout,
  flag: string,
  name: string,
  [named, given]: [T | undefined, T | undefined],
): T | undefined {
  if (named && given && named !== given)
    layout.notices.push(`${flag} ${given} was not applied to column ${quoted(name)}, which is ${named}`);
  return named ?? given;
}

function settleClock(layout: Layout, name: string, options: TableOptions): void {
  layout.tz = settle(layout, '--tz', name, [saysUtc(name) ? 'UTC' : undefined, options.tz]);
  layout.looksLocal = saysLocal(name);
  layout.stamp = settle(layout, '--stamp', name, [stampIn(name), options.stamp]);
}

/** A time, a zone and an intensity under the names of Electricity Maps or of the lake. */
function knownLayout(names: readonly string[], found: Found, line: number, options: TableOptions): Layout {
  const { localtime, ...places } = placeFields(names, found, {}, line);
  const layout: Layout = { places, scales: {}, open: [], notices: [] };
  settleClock(layout, names[(places.datetime ??= localtime!)]!, options);
  if (localtime === undefined) layout.tz ??= 'UTC';
  layout.stamp ??= 'start';
  if (!isPublishersHeader(names) && places.carbon_intensity === undefined) layout.basis = 'own';
  return layout;
}

function placeTimes(
  layout: Layout,
  names: readonly string[],
  rows: string[][],
  options: TableOptions,
  line: number,
) {
  const { places, open } = layout;
  const { times, dates } = timePlaces(names, rows, options, line);
  const isUneven = (cell: number): boolean => rows.some((row) => row[cell] !== rows[0]![cell]);
  const durations = cellsWhere(names, saysDuration).filter(isUneven);
  if (options.durationColumn !== undefined)
    places.duration = cellChosen(names, options.durationColumn, '--duration-column', line);
  else if (durations.length === 1) places.duration = durations[0];
  if (dates?.length === 1) places.date = dates[0];
  else if (dates) open.push(OPEN.column('date', names, dates));
  if (times.length !== 1) return void open.push(OPEN.column('time', names, times));
  const time = (places.datetime = times[0]!);
  settleClock(layout, names[time]!, options);
  layout.looksLocal ||= !/^\d{4}/.test(rows[0]?.[time] ?? '');
  if (places.date === undefined) return;
  if (saysUtc(names[places.date]!)) layout.tz ??= 'UTC';
  const hours = rows.map((row) => row[time] ?? '');
  if (!isOrdinal(hours[0] ?? '')) return;
  if (saysPeriod(names[time]!) || hours.some((hour) => Number(hour) > 25))
    throw new GridlakeError(`column ${quoted(names[time]!)} numbers periods, whose times are not known`, {
      line,
      fix: 'give --time-column a column of times of day, such as 14:30',
    });
  if (!layout.stamp && !hours.some((hour) => Number(hour) === 0)) open.push(OPEN.hourNumbers(names[time]!));
}

/** A unit stands in the name, in a row of units, after each number, or in a column of units. */
function unitOf(names: readonly string[], cell: number, { units, rows }: Below) {
  const row = rows.find((cells) => /^\d/.test(cells[cell] ?? '')) ?? [];
  const suffix = row[cell]?.replace(/^[\d\s.,]+/, '') ?? '';
  const column = names.findIndex(
    (name, other) => saysUnit(name) && unitIn(row[other] ?? '') && !saysMoney(row[other]!),
  );
  const texts = [names[cell]!, units[cell] ?? '', suffix, row[column] ?? ''];
  const at = texts.findIndex(unitIn);
  const unit = at < 0 ? undefined : unitIn(texts[at]!);
  return {
    unit,
    text: texts[at],
    suffix: unit && unitIn(suffix) === unit ? suffix : undefined,
    column: at === 3 ? column : undefined,
  };
}

/** A row of units may also be what names the gas. */
const labelsOf = (names: readonly string[], { units }: Below): string[] =>
  names.map((name, cell) => (units[cell] ? `${name} ${units[cell]}` : name));

function placeIntensities(
  layout: Layout,
  names: readonly string[],
  candidates: number[],
  below: Below,
  options: TableOptions,
) {
  const kinds = candidates.map((cell) => factorIn(names[cell]!));
  const isPair = candidates.length === 2 && kinds.includes('direct') && kinds.includes('lifecycle');
  const cells = likeliestIntensities(labelsOf(names, below), candidates);
  if (candidates.length !== 1 && !isPair) layout.open.push(OPEN.column('intensity', names, cells));
  const highestOf = (cell: number): number =>
    Math.max(...below.rows.map((row) => parseFloat(row[cell]?.replace(',', '.') ?? '') || 0));
  const unitPoint = (cell: number): OpenPoint => {
    const { unit, text } = unitOf(names, cell, below);
    return unit === 'unknown'
      ? OPEN.unknownUnit(text!)
      : OPEN.unit(names[cell]!, highestOf(cell), options.as);
  };
  const isNeso = layout.basis === 'neso';
  for (const cell of isPair ? cells : cells.slice(0, 1)) {
    const name = names[cell]!;
    // An answer's rows are read as life-cycle, and those that say otherwise are moved.
    const usual = isNeso ? 'direct' : layout.isAnswer ? 'lifecycle' : undefined;
    const isGrams = usual !== undefined || holdsOnlyHours(names);
    const given = isPair || layout.isAnswer ? undefined : options.factor;
    const factor = settle(layout, '--factor', name, [factorIn(name) ?? usual, given]);
    const found = unitOf(names, cell, below);
    const named = found.unit === 'unknown' ? undefined : (found.unit ?? (isGrams ? 'g/kWh' : undefined));
    const unit = settle<Unit>(layout, '--unit', name, [named, options.unit]);
    if (!factor) layout.open.push(OPEN.factor(name));
    if (!unit && !layout.open.some(({ flag }) => flag === '--unit')) {
      const point = unitPoint(cell);
      // It goes into the command of each candidate, so it must suit all.
      if (isPair || cells.every((other) => unitPoint(other).values[0] === point.values[0]))
        layout.open.push(point);
    }
    if (!factor || !unit) continue;
    layout.places[FIELDS[factor]] = cell;
    layout.scales[FIELDS[factor]] = scaleOf(unit);
    if (found.suffix) (layout.suffixes ??= {})[FIELDS[factor]] = found.suffix;
    if (found.column !== undefined) layout.places.unit = found.column;
  }
}

function isAnswerHeader(names: readonly string[], list: string | undefined): boolean {
  const has = (name: string): boolean => names.includes(name);
  const isMarked = has('emissionFactorType') || has('updatedAt') || (list !== undefined && has('zone'));
  return has('carbonIntensity') && has('datetime') && isMarked;
}

/** `list` is the key under which a JSON file has the rows. */
export function layoutOf(
  names: readonly string[],
  line: number,
  options: TableOptions,
  lookBelow: () => Below,
  list?: string,
): Layout {
  const found = matchElectricity(names);
  const time = found.datetime ?? found.localtime;
  // The bare name is direct and in g/kWh, unless the user says otherwise.
  const isRedefined =
    (options.factor === 'lifecycle' && !found.carbon_intensity_lifecycle) ||
    (options.unit ?? 'g/kWh') !== 'g/kWh';
  const isReshaped = (options.intensityColumn ?? options.dateColumn ?? options.durationColumn) !== undefined;
  const isChosen = isReshaped || options.timeColumn !== undefined;
  // Beside the life-cycle intensity there may be a direct one under another name or unit, which must not be lost.
  const isLifecycleAlone = found.carbon_intensity_lifecycle && intensityCells(names, {}).length === 1;
  const isKnown = time && found.zone && (found.carbon_intensity ?? isLifecycleAlone);
  // The publisher's names leave nothing open. Under others, the rows may have a unit or a date of their own.
  const isPlain = (): boolean => {
    const below = lookBelow();
    const { unit = 'g/kWh' } = unitOf(
      names,
      (found.carbon_intensity ?? found.carbon_intensity_lifecycle)![0]!,
      below,
    );
    return unit === 'g/kWh' && !timePlaces(names, below.rows, options, line).dates;
  };
  if (
    isKnown &&
    list === undefined &&
    (isPublishersHeader(names) ? !isReshaped : !isRedefined && !isChosen && isPlain())
  )
    return knownLayout(names, found, line, options);
  if (!time && !isChosen && isBrokenDownload(names))
    placeFields(names, found, { datetime: '"Datetime (UTC)"' }, line);

  const below = lookBelow();
  const labels = labelsOf(names, below);
  const candidates = intensityCells(options.intensityColumn === undefined ? labels : names, options);
  const actuals = candidates.filter((cell) => !saysForecast(names[cell]!) && !saysForecast(list ?? ''));
  const isForecast = candidates.length > 0 && actuals.length === 0;
  if (isForecast && options.intensityColumn === undefined) {
    throw new UnrelatedFile('it holds forecasts, and no actual intensities', {
      line,
      fix: `give a file of actuals, or store these as estimates with --intensity-column ${columnWord(names, likeliestIntensities(names, candidates)[0]!)}`,
    });
  }
  const gas = candidates.map((cell) => labels[cell]!).find((name) => saysOtherGas(name) && !saysCarbon(name));
  if (gas !== undefined)
    throw new GridlakeError(`column ${quoted(gas)} is of another gas than CO₂`, {
      line,
      fix: 'give --intensity-column a column of CO₂ or CO₂e, or leave the flag out to see which there are',
    });
  const isAnswer = isAnswerHeader(names, list) && names[candidates[0]!] === 'carbonIntensity';
  const publisher = isAnswer ? 'electricity-maps' : isNesoHeader(names) ? 'neso' : 'own';
  const { zone, zone_name, source, estimated, estimation_method, factor_type, granularity, flow_traced } =
    found;
  // A bare "renewable" may well be megawatts.
  const share = (field: 'cfe' | 'renewable', stem: RegExp): number[] =>
    names.flatMap((name, cell) =>
      saysPercent(name) && (found[field]?.includes(cell) || stem.test(name)) ? [cell] : [],
    );
  const others = {
    ...{ zone, zone_name, source, estimated, estimation_method },
    ...(isAnswer && { factor_type, granularity, flow_traced }),
    cfe: share('cfe', /^low.?carbon.?perc$/i),
    renewable: share('renewable', /^renewable.?perc$/i),
    fossil: found.fossil,
  };
  const present = Object.fromEntries(Object.entries(others).filter(([, cells]) => cells?.length));
  const layout: Layout = {
    places: placeFields(names, present, {}, line),
    basis: isForecast ? 'own' : publisher,
    scales: {},
    isForecast,
    isAnswer,
    open: zone || options.as !== undefined ? [] : [OPEN.zone(publisher === 'neso' ? 'GB' : undefined)],
    notices: [],
  };
  placeTimes(layout, names, below.rows, options, line);
  if (publisher !== 'own') layout.stamp ??= 'start';
  placeIntensities(layout, names, isForecast ? candidates : actuals, below, options);
  return layout;
}
