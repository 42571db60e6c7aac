// Series are compared and added only once they are all in megawatts.
import { hoursOfSteps } from '../publishers/whole-hours.js';
import { isFuel, type Role, roleOfName, type Unit } from './names.js';

export interface Series {
  name: string;
  /** Where a fuel has a series for each plant. */
  plant?: string;
  values: Float64Array;
  unit?: Unit;
  /** Its unit is not known to be that of the fuels. */
  isIncomparable?: boolean;
  /** What --fuel says of it. */
  given?: Role;
}

export const MEGAWATTS: Unit = { scale: 1, isEnergy: false };

/** Converts the value of one of these steps. One in percent, or with no unit, stays as it is. */
export function converterFor(times: Float64Array): (value: number, step: number, unit?: Unit) => number {
  const stepsAnHour = new Float64Array(times.length);
  for (const { start, end } of hoursOfSteps(times)) stepsAnHour.fill(end - start, start, end);
  return (value, step, unit) => value * (unit?.scale ?? 1) * (unit?.isEnergy ? stepsAnHour[step]! : 1);
}

/** A series with no unit takes that of the fuels, if they agree on one and its own brackets cannot hold another. */
export function inMegawatts(times: Float64Array, series: readonly Series[]): Series[] {
  const convert = converterFor(times);
  const units = series.filter(({ name, given }) => isFuel(given ?? roleOfName(name))).map(({ unit }) => unit);
  const [usual, ...others] = units.filter((unit) => unit?.scale);
  const isAgreed = others.every((unit) => unit!.scale === usual!.scale && unit!.isEnergy === usual!.isEnergy);
  const isInShares = units.length > 0 && units.every((unit) => unit && !unit.scale);
  return series.map((each) => {
    const unit = each.unit ?? (isAgreed && !/[([]/.test(each.name) ? usual : undefined);
    if (each.isIncomparable) return each;
    if (!unit?.scale) return { ...each, isIncomparable: !unit && usual !== undefined };
    const values = each.values.map((value, step) => convert(value, step, unit));
    return { ...each, values, unit: MEGAWATTS, isIncomparable: isInShares };
  });
}
