import type { BasisId } from '../../lake/bases.js';
import { GridlakeError } from '../../runtime/errors.js';
import { placeFields } from '../../table/header.js';
import { quoted, UnrelatedFile } from '../../table/refusals.js';
import {
  factorIn,
  intensityCells,
  isNesoHeader,
  saysForecast,
  saysPercent,
  saysUtc,
  stampIn,
  timeCells,
  unitIn,
} from './column-names.js';
import {
  type ElectricityField,
  type Found,
  holdsOnlyHours,
  isBrokenDownload,
  isPublishersHeader,
  matchElectricity,
} from './electricity-header.js';
import { OPEN, type OpenPoint } from './open-points.js';
import { INTENSITY_UNITS, type TableOptions } from './table-options.js';

export type Intensity = 'carbon_intensity' | 'carbon_intensity_lifecycle';

/** How to read the rows under a header. */
export interface Layout {
  places: Partial<Record<ElectricityField, number>>;
  /** Undefined where the rows' own `source` tells it. */
  basis?: BasisId;
  /** To g/kWh. */
  scales: Partial<Record<Intensity, number>>;
  /** Of times without an offset. */
  tz?: string;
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

function placeIntensities(layout: Layout, names: readonly string[], cells: number[], options: TableOptions) {
  const kinds = cells.map((cell) => factorIn(names[cell]!));
  const isPair = cells.length === 2 && kinds.includes('direct') && kinds.includes('lifecycle');
  if (cells.length !== 1 && !isPair) {
    const candidates = cells.map((cell) => names[cell]!);
    layout.open.push(OPEN.column('intensity', candidates));
  }
  const isNeso = layout.basis === 'neso';
  for (const cell of isPair ? cells : cells.slice(0, 1)) {
    const name = names[cell]!;
    // An answer's rows are read as life-cycle, and those that say otherwise are moved.
    const usual = isNeso ? 'direct' : layout.isAnswer ? 'lifecycle' : undefined;
    const isGrams = usual !== undefined || holdsOnlyHours(names);
    const given = isPair || layout.isAnswer ? undefined : options.factor;
    const factor = settle(layout, '--factor', name, [factorIn(name) ?? usual, given]);
    const unit = settle(layout, '--unit', name, [
      unitIn(name) ?? (isGrams ? 'g/kWh' : undefined),
      options.unit,
    ]);
    if (!factor) layout.open.push(OPEN.factor(name));
    if (!unit && !layout.open.some(({ flag }) => flag === '--unit')) layout.open.push(OPEN.unit(name));
    if (!factor || !unit) continue;
    layout.places[FIELDS[factor]] = cell;
    layout.scales[FIELDS[factor]] = INTENSITY_UNITS[unit];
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
  list?: string,
): Layout {
  const found = matchElectricity(names);
  const time = found.datetime ?? found.localtime;
  // The bare name is direct and in g/kWh, unless the user says otherwise.
  const isRedefined =
    (options.factor === 'lifecycle' && !found.carbon_intensity_lifecycle) ||
    (options.unit ?? 'g/kWh') !== 'g/kWh';
  const isChosen = (options.timeColumn ?? options.intensityColumn) !== undefined;
  // Beside the life-cycle intensity there may be a direct one under another name or unit, which must not be lost.
  const isLifecycleAlone = found.carbon_intensity_lifecycle && intensityCells(names, {}).length === 1;
  const isKnown = time && found.zone && (found.carbon_intensity ?? isLifecycleAlone);
  if (
    isKnown &&
    list === undefined &&
    (isPublishersHeader(names) ? !options.intensityColumn : !isRedefined && !isChosen)
  )
    return knownLayout(names, found, line, options);
  if (!time && !isChosen && isBrokenDownload(names))
    placeFields(names, found, { datetime: '"Datetime (UTC)"' }, line);

  const candidates = intensityCells(names, options);
  const actuals = candidates.filter((cell) => !saysForecast(names[cell]!) && !saysForecast(list ?? ''));
  const isForecast = candidates.length > 0 && actuals.length === 0;
  if (isForecast && options.intensityColumn === undefined) {
    throw new UnrelatedFile('it holds forecasts, and no actual intensities', {
      line,
      fix: `give a file of actuals, or store these as estimates with --intensity-column ${quoted(names[candidates[0]!]!)}`,
    });
  }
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
  const times = timeCells(names, options);
  if (times.length === 1) settleClock(layout, names[(layout.places.datetime = times[0]!)]!, options);
  else if (times.length > 1 && times.every((cell) => /^(date|time)$/i.test(names[cell]!)))
    throw new GridlakeError('its dates and times of day stand in two columns', {
      line,
      fix: 'join them in one, as in 2024-03-14 05:00, or name the one that has both with --time-column',
    });
  else
    layout.open.push(
      OPEN.column(
        'time',
        times.map((cell) => names[cell]!),
      ),
    );
  if (publisher !== 'own') layout.stamp ??= 'start';
  placeIntensities(layout, names, isForecast ? candidates : actuals, options);
  return layout;
}
