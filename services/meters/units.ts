import { GridlakeError } from '../runtime/errors.js';
import { quoted } from '../table/refusals.js';
import { type Unit, UNITS } from './meter-options.js';

const KILOS: Record<Unit, number> = { Wh: 0.001, kWh: 1, MWh: 1000, W: 0.001, kW: 1, MW: 1000 };

/** The unit in a name such as "Consumption (kWh)", "energy_wh" or "importKWh". A price per kWh has none. */
export function unitIn(name: string): Unit | undefined {
  const words = name
    .normalize('NFKC')
    .replace(/(?<=[a-z]{2})(?=[KM][Ww]h?\b)/, ' ')
    .toLowerCase()
    .replace(
      /(?:(k)ilo|(m)ega|\b)watt?s?[ -]?(hours?|stunden?|uur|heures?|ora|timer|timmar)?\b/,
      (_, k = '', m = '', hours) => `${k}${m}w${hours ? 'h' : ''}`,
    )
    .replace(/(?<![a-z])(?:(k)(?:ilo)?|(m)(?:ega)?)[ _·.-]?(?=wh?(?![a-z])|w[ _]h)/, '$1$2')
    .replace(/w[_ ·⋅*.-]h\b/, 'wh')
    .replace(/wh\/h\b/, 'w');
  const [, found] = /(?<![a-z/]|per )([km]?wh?)(?![a-z]|\/h\b)/.exec(words) ?? [];
  return UNITS.find((unit) => unit.toLowerCase() === found);
}

/** The unit of a column, from what the file states and from --unit, which must agree. */
export function settleUnit(
  column: string,
  stated: (Unit | undefined)[],
  flag: Unit | undefined,
  line: number | undefined,
): Unit {
  const [unit, other] = new Set([...stated, flag].filter((each) => each !== undefined));
  if (unit && !other) return unit;
  throw new GridlakeError(
    `column ${quoted(column)} ${unit ? `is said to be in both ${unit} and ${other}` : 'has no unit'}`,
    {
      line,
      fix: unit ? 'keep to one unit, and leave out --unit' : `pass --unit with one of ${UNITS.join(', ')}`,
    },
  );
}

/** A power is the mean over its interval. */
export function toKwh(unit: Unit): (value: number, hours: number) => number {
  const kilos = KILOS[unit];
  return unit.endsWith('h') ? (value) => value * kilos : (value, hours) => value * kilos * hours;
}
