// What a series' name and unit say that it is.
import { quoted } from '../table/refusals.js';
import { rangeOf } from '../table/steps.js';
import { nameOf, type Series } from './series.js';
import { isPowerUnit, statedUnit } from './units.js';
import { hasAny } from './words.js';

export const isElectricity = ({ topics }: Series): boolean => !hasAny(topics, 'otherFuel', 'notEnergy');

export function isPower(series: Series): boolean {
  const unit = statedUnit(series);
  return unit ? isPowerUnit(unit) : series.topics.has('power');
}

/** The file itself says that it is energy or power. --unit does not count, since it names no column. */
export const saysEnergy = (series: Series): boolean =>
  statedUnit(series) !== undefined ||
  series.unitAbove !== undefined ||
  hasAny(series.topics, 'energy', 'power', 'import', 'export', 'consumption', 'grid', 'net', 'generation');

/** Its name allows for negative values, which are export. */
export const isSigned = ({ topics }: Series): boolean => hasAny(topics, 'grid', 'net');

/** It goes both ways, by more than noise or a stray value. */
export function hasBothSigns({ values }: Series): boolean {
  const count = (sign: number) => values.filter((value) => sign * value > 0).length;
  const { least, most } = rangeOf(values);
  return (
    Math.min(-least, most) > 0.05 * Math.max(-least, most) &&
    Math.min(count(1), count(-1)) > 0.05 * values.length
  );
}

export const isBranch = ({ topics }: Series): boolean => topics.has('branch');

export const namesOf = (series: Series[]): string[] => [
  ...new Set(series.map((each) => quoted(nameOf(each)))),
];

/** How surely a series is what came from the grid. Consumption may include a site's own generation. */
export function rankAsTaken({ topics }: Series): number {
  if (topics.has('export')) return topics.has('import') ? 2 : 0;
  if (hasAny(topics, 'generation', 'onSite')) return 0;
  return (['net', 'consumption', 'grid', 'import'] as const).findLastIndex((topic) => topics.has(topic)) + 2;
}

export function rankAsGiven({ topics }: Series): number {
  if (topics.has('export')) return topics.has('import') ? 0 : topics.has('onSite') ? 2 : 3;
  return hasAny(topics, 'generation', 'supplied') && !topics.has('onSite') ? 1 : 0;
}
