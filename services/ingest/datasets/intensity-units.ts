// A unit is read whole or not at all, since a part of one is off by a factor of a thousand.

const GRAMS = { g: 1, kg: 1000, t: 1e6, lb: 453.59237 };
const KWH = { kWh: 1, MWh: 1000, GWh: 1e6, MJ: 1 / 3.6, GJ: 1000 / 3.6 };
type Mass = keyof typeof GRAMS;
type Energy = keyof typeof KWH;
export type Unit = `${Mass}/${Energy}`;

const SPELLINGS: Record<Mass | Energy, string> = {
  g: 'g|gr|gram(?:me)?s?',
  kg: 'kgs?|kilogram(?:me)?s?',
  // A bare ton may be a short one.
  t: 't|tonnes?|metric ton(?:ne)?s?',
  lb: 'lbs?|pounds?',
  kWh: 'k ?wh|kilowatt[ -]?hours?',
  MWh: 'mwh|megawatt[ -]?hours?',
  GWh: 'gwh|gigawatt[ -]?hours?',
  MJ: 'mj|megajoules?',
  GJ: 'gj|gigajoules?',
};
const anyOf = (units: object): string =>
  Object.keys(units)
    .map((unit) => `(?<${unit}>${SPELLINGS[unit as Mass]})`)
    .join('|');

// Whatever a code page made of the ₂.
const GAS = String.raw`(?:of |de )?(?:eq?\.? ?)?co[^a-z\d/]{0,6}2?[ .-]*(?:e|[eéä]q[a-z]*)?`;
const UNIT = new RegExp(
  String.raw`(?<!\p{L})(?:${anyOf(GRAMS)})[ (·-]*(?:${GAS})?[ ./):-]*(?:per|pro|par)?[ -]*(?:${anyOf(KWH)})(?:el?)?(?!\p{L})`,
  'iu',
);
const SCALED_BEFORE =
  /((?<!gwp ?)\bx?(10[\d,^-]*|0[.,]0*1)|\b1e-?\d+|\b000s?|\b(k|m|kilo|milli|micro|mega|short|long|(hundred|thousand|million)s?( of)?))[ -]*$/i;
const SCALED_AFTER = /^[ )\]]*[(]?([x×*/] ?\d|in (hundred|thousand|million))/i;
const PER_ENERGY = /(\/|per\b|\b[mk]?(g|t|tons?|lbs?)(\b|co)).*(wh|watt|\b[kmgt]?j\b|joule|btu|therm)/i;

/** The unit that a text names. It is `unknown` if there is one that cannot be read whole. */
export function unitIn(name: string): Unit | 'unknown' | undefined {
  const text = name.normalize('NFKC').replace(/[_\s]+/g, ' ');
  const match = UNIT.exec(text) ?? UNIT.exec(text.replace(/(?<=[a-z])(?=[A-Z])(?!W[hH])/g, ' '));
  if (!match) return PER_ENERGY.test(text) ? 'unknown' : undefined;
  const { 0: whole, index, input, groups } = match;
  // This is milli. In a name that is all in one case, the case says nothing.
  if (/m(Wh|J)/.test(whole)) return 'unknown';
  if (SCALED_BEFORE.test(input.slice(0, index)) || SCALED_AFTER.test(input.slice(index + whole.length)))
    return 'unknown';
  return Object.keys(SPELLINGS)
    .filter((unit) => groups![unit])
    .join('/') as Unit;
}

/** How many g/kWh one of the unit is. */
export function scaleOf(unit: Unit): number {
  const [mass, energy] = unit.split('/') as [Mass, Energy];
  return GRAMS[mass] / KWH[energy];
}
