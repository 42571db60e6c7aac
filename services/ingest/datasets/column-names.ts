import { simplify } from '../../table/header.js';
import type { IntensityUnit, TableOptions } from './table-options.js';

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
const saysTime = says(/\b(datetime|timestamp|time|date|ts|utc|from|to|start|end|ending|beginning)\b/);
const saysOtherTime = says(/\b(updated?|created?|published|fetched|ingest\w*|zone|offset)\b/);
const saysIntensity = says(/intensity|\bci\b|emissions? (factor|rate)/);
const saysOtherMeasure = says(/index|marginal|moer|\b(type|unit|min|max|std)\b|water|energy intensity/);

export function stampIn(name: string): TableOptions['stamp'] {
  if (says(/\b(from|start|begin|beginning)\b/)(name)) return 'start';
  return says(/\b(to|until|end|ending)\b/)(name) ? 'end' : undefined;
}

export function factorIn(name: string): TableOptions['factor'] {
  // The commercial export of Electricity Maps has this name for it, and research traces keep it.
  if (says(/life ?cycle|\blca\b|^carbon intensity avg$/)(name)) return 'lifecycle';
  return says(/\bdirect\b/)(name) ? 'direct' : undefined;
}

// Whatever a code page made of the ₂. A ton is left out, since it may be a short one.
const UNIT = /\b(k?g|lb|t)(?:s|rams?|onnes?)? ?(?:co.{0,4}?(?: ?eq?)?)? ?(?:per )?([km])wh\b/;
const UNITS: Record<string, IntensityUnit> = {
  gk: 'g/kWh',
  kgm: 'kg/MWh',
  kgk: 'kg/kWh',
  tm: 't/MWh',
  lbm: 'lb/MWh',
  lbk: 'lb/kWh',
};

export function unitIn(name: string): IntensityUnit | undefined {
  const [, mass, energy] = UNIT.exec(wordsOf(name)) ?? UNIT.exec(wordsOf(name.toLowerCase())) ?? [];
  return UNITS[`${mass}${energy}`];
}

const cellsWhere = (names: readonly string[], test: (name: string) => boolean): number[] =>
  names.flatMap((name, cell) => (test(name) ? [cell] : []));

function cellsNamed(names: readonly string[], wanted: string): number[] {
  const exact = cellsWhere(names, (name) => name.normalize() === wanted.normalize());
  if (exact.length > 0 || simplify(wanted) === '') return exact;
  return cellsWhere(names, (name) => simplify(name) === simplify(wanted));
}

/** The best candidates: a start beats an end, and UTC beats another clock. */
export function timeCells(names: readonly string[], { timeColumn }: TableOptions): number[] {
  if (timeColumn !== undefined) return cellsNamed(names, timeColumn);
  let cells = cellsWhere(names, (name) => saysTime(name) && !saysOtherTime(name) && !saysIntensity(name));
  for (const isBetter of [(name: string) => stampIn(name) !== 'end', saysUtc, says(/datetime|timestamp/)]) {
    const better = cells.filter((cell) => isBetter(names[cell]!));
    if (better.length > 0) cells = better;
  }
  return cells;
}

/** Forecasts are among them. */
export function intensityCells(names: readonly string[], { intensityColumn }: TableOptions): number[] {
  if (intensityColumn !== undefined) return cellsNamed(names, intensityColumn);
  if (isNesoHeader(names)) return cellsWhere(names, says(/\b(actual|forecast)\b/));
  return cellsWhere(names, (name) => (saysIntensity(name) || !!unitIn(name)) && !saysOtherMeasure(name));
}

/** The answers and the downloads of NESO's Carbon Intensity API. They do not say that they are direct, in g/kWh. */
export function isNesoHeader(names: readonly string[]): boolean {
  const simple = names.map((name) => simplify(name).replace(/(carbon)?intensity|gco.{0,4}?kwh/g, ''));
  const has = (...wanted: string[]): boolean => wanted.every((name) => simple.includes(name));
  return has('actual', 'forecast', 'index') && (has('from', 'to') || has('datetimeutc'));
}
