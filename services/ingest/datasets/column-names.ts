import { type ColumnChoice, cellsChosen } from '../../table/chosen-columns.js';
import { simplify } from '../../table/header.js';
import { unitIn } from './intensity-units.js';
import type { TableOptions } from './table-options.js';

// What the name of a column says, in a table that follows no layout of a publisher's.

/** `periodEnd_UTC` is "period end utc". */
const wordsOf = (name: string): string =>
  name
    .normalize('NFKC')
    .replace(/([a-z])([A-Z][a-z]|UTC)/g, '$1 $2')
    .toLowerCase()
    .replace(/[^a-z\d%]+/g, ' ')
    .trim();

const says = (pattern: RegExp) => (name: string) => pattern.test(wordsOf(name));

export const saysUtc = says(/\b(datetime|timestamp|time)?(utc|gmt)\b(?! \d)/);
export const saysForecast = says(/forecast|predict|prognos/);
export const saysPercent = says(/%|\b(perc|pct|percent|percentage)\b/);
export const saysLocal = says(/local|lokal/);
/** A clock that is not UTC and need not be the grid's, as in CET or UTC+1. */
export const saysOtherClock = says(
  /\b((utc|gmt) \d+|[cew]es?t|mes?z|[ecmp][sd]?t|bst|a[ecw][sd]t|[ijk]st)\b/,
);
export const saysHour = says(/\b(hour|hr|he|heures?|stunde|hora|ora)\b/);
export const saysPeriod = says(/period|interval|slot|quarter|block|half|\b(sp|ptu|isp)\b/);
export const saysDuration = says(/^duration\b/);
export const saysMass = says(/\b(mass|[km]?t|ton(ne)?s?|kg|lbs?)\b/);
export const saysUnit = says(
  /^((carbon|co2e?|emissions?|intensity|value) )*units?$|^(uom|unit of measure(ment)?)$/,
);
export const saysTime = says(
  /\b(datetime|timestamp|time|date|datum|fecha|ts|utc|from|to|start|end|ending|beginning)\b/,
);
const saysOtherTime = says(/\b(updated?|created?|published|fetched|ingest\w*|zone|offset)\b/);
/** Of what leaves the stacks, as grid operators and agencies publish it. */
export const saysRate = says(/\b(co2 ?(eq?)?|emissions?) rate|\btaux d\w* (co2|missions?)/);
const saysFactor = says(/intensity|\bci\b|emissions? factor|co2 ?(eq?)? (intensit|fa[ck]tor)/);
const saysIntensity = (name: string): boolean => saysFactor(name) || saysRate(name);
const saysOtherMeasure = says(
  /index|marginal|moer|\b(type|unit|min|max|std)\b|water|(energy|fuel) intensity/,
);
export const saysMoney = (text: string): boolean => /[€$£]|price|\b(cost|eur|usd|gbp)\b/i.test(text);
export const saysCarbon = says(/co2|carbon(?! monoxide)|ghg|greenhouse/);
export const saysEquivalent = says(/co2? ?(e|eq\w*)\b|ghg|greenhouse/);
const saysAllGases = says(/\b(incl\w*|with|co2) (ch4|methane)/);
const saysGas = says(
  /(\b|\bk?g|\blbs?|\bt)(ch4|n2o|nox|so2|sox|sf6|nh3|hg|pm ?(2 ?5|10)|(nm)?vocs?)\b|methane|nitr(ous|ogen)|sul(ph|f)ur|mercury|ammonia|particul|monoxide|black carbon/,
);
export const saysOtherGas = (name: string): boolean => saysGas(name) && !saysAllGases(name);
// These are also ids of zones, so they count only where nothing says that they are.
const mayBeOtherGas = says(/\b(no2|pm|co (rate|emissions?|intensity))\b/);

export function stampIn(name: string): TableOptions['stamp'] {
  if (says(/\b(from|start|begin|beginning)\b/)(name)) return 'start';
  return says(/\b(to|until|end|ending)\b/)(name) ? 'end' : undefined;
}

export function factorIn(name: string): TableOptions['factor'] {
  // The commercial export of Electricity Maps has this name for it, and research traces keep it.
  if (says(/life ?cycle|\blca\b|^carbon intensity avg$/)(name)) return 'lifecycle';
  return says(/\bdirect\b/)(name) ? 'direct' : undefined;
}

export const cellsWhere = (names: readonly string[], test: (name: string) => boolean): number[] =>
  names.flatMap((name, cell) => (test(name) ? [cell] : []));

function cellsNamed(names: readonly string[], wanted: ColumnChoice): number[] {
  const chosen = cellsChosen(names, wanted);
  const simple = simplify(String(wanted));
  return chosen.length > 0 || simple === '' ? chosen : cellsWhere(names, (name) => simplify(name) === simple);
}

/** The best candidates: UTC beats another clock, and a start beats an end or the time of polling. */
export function timeCells(names: readonly string[], { timeColumn, dateColumn }: TableOptions): number[] {
  const chosen = timeColumn ?? dateColumn;
  if (chosen !== undefined) return cellsNamed(names, chosen);
  let cells = cellsWhere(names, (name) => saysTime(name) && !saysOtherTime(name) && !saysIntensity(name));
  const isNoEnd = (name: string): boolean => stampIn(name) !== 'end';
  const isStart = (name: string): boolean => stampIn(name) === 'start';
  for (const isBetter of [isNoEnd, saysUtc, isStart, says(/datetime|timestamp/)]) {
    const better = cells.filter((cell) => isBetter(names[cell]!));
    if (better.length > 0) cells = better;
  }
  return cells;
}

/** Forecasts are among them. */
export function intensityCells(names: readonly string[], { intensityColumn, as }: TableOptions): number[] {
  if (intensityColumn !== undefined) return cellsNamed(names, intensityColumn);
  if (isNesoHeader(names)) return cellsWhere(names, says(/\b(actual|forecast)\b/));
  const saysZone = (name: string): boolean =>
    wordsOf(name)
      .split(' ')
      .includes(
        wordsOf(as ?? '')
          .split(' ')
          .at(-1)!,
      );
  return cellsWhere(names, (name) => {
    if (
      saysOtherMeasure(name) ||
      saysOtherGas(name) ||
      (mayBeOtherGas(name) && !saysCarbon(name) && !saysZone(name))
    )
      return false;
    const unit = unitIn(name);
    return (
      saysIntensity(name) || (unit === 'unknown' ? saysCarbon(name) && !saysMoney(name) : unit !== undefined)
    );
  });
}

const saysFuel = says(/\b(coal|col|ng|natural gas|oil|lignite|biomass|fossil)\b/);

/** The candidates to suggest: the grid before a fuel, carbon before no gas, and CO₂e before CO₂. */
export function likeliestIntensities(names: readonly string[], cells: number[]): number[] {
  const rank = (cell: number): number =>
    saysFuel(names[cell]!) ? -1 : [saysCarbon, saysEquivalent].filter((test) => test(names[cell]!)).length;
  const isRival = (cell: number, other: number): boolean =>
    factorIn(names[cell]!) === factorIn(names[other]!);
  return cells.filter((cell) => !cells.some((other) => rank(other) > rank(cell) && isRival(cell, other)));
}

/** The answers and the downloads of NESO's Carbon Intensity API. They do not say that they are direct, in g/kWh. */
export function isNesoHeader(names: readonly string[]): boolean {
  const simple = names.map((name) => simplify(name).replace(/(carbon)?intensity|gco.{0,4}?kwh/g, ''));
  const has = (...wanted: string[]): boolean => wanted.every((name) => simple.includes(name));
  return has('actual', 'forecast', 'index') && (has('from', 'to') || has('datetimeutc'));
}
