import { HOUR_MS } from '../base/durations.js';
import { counted, groupDigits, listed } from '../base/words.js';
import { groupBy } from '../base/group-by.js';
import { quoted } from '../table/refusals.js';
import type { Unit } from './meter-options.js';
import { shapeOf } from './running-totals.js';
import { countOf, type LeftOut, nameOf, type Series, sumOf } from './series.js';
import { usualStep } from '../table/steps.js';
import { isPowerUnit, kilosOf, statedUnit, unitIn } from './units.js';
import { hasAny } from './words.js';

/** More than so many with one reason share a line. */
const MOST_APART = 8;

export const amount = (value: number): string =>
  groupDigits(Number(value.toPrecision(Math.abs(value) < 1000 ? 4 : 7)));

/** What a series holds. `flag` is the unit of energy that states none. */
export function leftOutOf(series: Series, reason: string, flag: Unit | undefined): LeftOut {
  const rows = series.topics.has('substitute')
    ? countOf(series)
    : series.values.length - (series.rowsOfOthers ?? 0);
  const entry = { what: quoted(nameOf(series)), rows, total: sumOf(series), reason };
  const isOther = hasAny(series.topics, 'otherFuel', 'notEnergy');
  const unit = statedUnit(series) ?? (isOther ? undefined : (flag ?? unitIn(series.unitAbove ?? '')));
  if (!unit || (!statedUnit(series) && series.topics.has('power') !== isPowerUnit(unit))) return entry;
  if (isPowerUnit(unit)) {
    const { ends, lengths, stamps, values } = series;
    const step = usualStep(stamps.times) || NaN;
    const lengthAt = (row: number) => (ends ? ends.times[row]! - stamps.times[row]! : lengths?.[row]) ?? NaN;
    const held = values.reduce(
      (sum, value, row) => sum + (value ? value * (lengthAt(row) > 0 ? lengthAt(row) : step) : 0),
      0,
    );
    return Number.isNaN(held)
      ? { ...entry, unit }
      : { ...entry, total: (held / HOUR_MS) * kilosOf(unit), unit: 'kWh', isRough: true };
  }
  if (!series.isSessions && countOf(series) > 1 && shapeOf(series) === 'total') {
    const readings = series.values.filter((value) => !Number.isNaN(value));
    return {
      ...entry,
      total: Math.abs(readings.at(-1)! - readings[0]!) * kilosOf(unit),
      unit: 'kWh',
      isRough: true,
    };
  }
  return { ...entry, total: entry.total * kilosOf(unit), unit: 'kWh' };
}

/** Roughly what a series holds, if its unit is known. */
export function kwhOf(series: Series): number | undefined {
  const { total, unit } = leftOutOf(series, '', undefined);
  return unit === 'kWh' ? total : undefined;
}

function lineOf(entries: LeftOut[]): string {
  const { total, unit, reason } = entries[0]!;
  const sum = (field: 'rows' | 'total') => entries.reduce((all, entry) => all + (entry[field] ?? 0), 0);
  const about = entries.some(({ isRough }) => isRough) ? 'about ' : '';
  const held = total === undefined ? '' : `, ${about}${amount(sum('total'))} ${unit ?? 'in all'}`;
  return `Left out: ${listed([...new Set(entries.map(({ what }) => what))], MOST_APART)} (${counted(sum('rows'), 'row')}${held}): ${reason}`;
}

/** The lines of an answer's basis that name all that was left out. */
export function accountLines(leftOut: readonly LeftOut[]): string[] {
  const alike = groupBy(leftOut, ({ reason, unit }) => `${reason}\n${unit}`);
  return [...alike.values()].flatMap((entries) =>
    entries.length > MOST_APART ? lineOf(entries) : entries.map((entry) => lineOf([entry])),
  );
}
