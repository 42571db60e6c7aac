import { type Choice, GridlakeError } from '../base/errors.js';
import { DAY_MS, MINUTE_MS } from '../base/durations.js';
import { choicesOf } from '../base/offers.js';
import { quoted } from '../table/refusals.js';
import { isUnit, KILOS, type Unit, UNITS } from './meter-options.js';
import { shapeOf } from './running-totals.js';
import { nameOf, type Series } from './series.js';
import { quantile, usualStep } from '../table/steps.js';

const PREFIXES: Record<string, string> = { kilo: 'k', mega: 'M', giga: 'G', milli: 'm' };
const NUMERALS: Record<string, number> = {
  μ: 1e-6,
  十: 10,
  百: 100,
  千: 1e3,
  万: 1e4,
  萬: 1e4,
  億: 1e8,
  亿: 1e8,
};
const SPELLED =
  /(?:(kilo|mega|giga|milli)[ _-]?|(?<![a-z])([kmg]?))(?:watt?s?[ _-]?(h|hrs?|hours?|stunden?|uur|heures?|ora|timer|timmar)?|(joules?))(?![a-z])/i;
const SYMBOL = /(?<![a-z/]|per )(?:([km]?|g(?=wh))w(h(?:s|rs?)?)?|gw|k?j)(?![a-z]|\/h\b)/gi;
/** A scale stands within so many characters of its symbol. */
const NEAR = 40;
const NUMERAL_BEFORE = new RegExp(`[${Object.keys(NUMERALS).join('')}]+(?= ?$)`);
const FACTOR_BEFORE = /(?:^|[([]|\bin )(10+|0\.0*1) ?$/;
const SCALE_BEFORE =
  /(?:(?:[([×*'/]|\bx|\bin) ?[01][0.,' ]*0|\b0[.,]0*1|\b1[,. ]?000+|\b10(?:\^-?\d|-?[2-9])|\b1e-?\d|\b(?:thousands?|millions?|hundreds?|lakhs?|crores?|k|micro|nano|tera|mio|mill?|mln|tsd|tausend|tys|milliers?|miles)\.?(?: of| de)?|[兆만천]|(?:тыс|млн)\.?)[ _)-]*$/i;
/** Other letters that a bracket holds with the symbol, or what a wrong code page made of them. */
const PREFIX_BEFORE = /[([][^ -~]+$/;
const SCALE_AFTER =
  /^[ _)\]]*(?:[([]? ?[x×*] ?\d|\/ ?(?:10+\b(?! ?min)|m\^?[23]|kwp)|[([,]? ?(?:in )?(?:thousands|millions|'?000|1[,. ]?000s))/i;
/** "W·s" and "MW-days" are units of their own. */
const TIMES_A_TIME =
  /^(?:[·⋅*-](?:s|min|d|yr)| ?[·⋅*_-]? ?(?:sec|second|minute)s?|[·⋅* -](?:day|year)s)(?![a-z])|^-(?:day|year)\b/i;
/** The days that a rate such as "kWh/day" is for. */
const RATES = Object.entries({
  'd|day|tag|dag|jour|d[ií]a|giorno': 1,
  'week|woche': 7,
  'month|mo|monat|mois|maand': 30.4375,
  'year|yr|jahr|jaar': 365.25,
}).map(([words, days]) => ({ per: new RegExp(`^ ?(?:/|per |pro |par ) ?(?:${words})\\b`, 'i'), days }));

const OF_A_DAY = /daily[ _]?(?:av|mean)|(?:average|avg|mean)\W?[ _]?daily|(?:last|rolling)[ _]?24[ _]?h/i;

/** Spelled-out and spaced units as symbols, in the case that they were written in. */
const withSymbols = (name: string): string =>
  name
    .normalize('NFKC')
    .replace(
      /(?<=[a-z]{2})(?=[KMG][Ww][Hh]?(?![a-z])|(?<![km]|\bda)Wh(?![a-z]))|(?<=[Ww]h)(?=[A-Z][a-z])/g,
      ' ',
    )
    .replace(SPELLED, (_, word: string = '', letter: string = '', hours, joules) =>
      `${word && ' '}${PREFIXES[word.toLowerCase()] ?? letter}${joules ? 'J' : hours ? 'Wh' : 'W'}`.replace(
        /k?J/,
        '[$&]',
      ),
    )
    .replace(
      /(?<![a-z])(kilo|mega|giga|milli|k|m)[ _·.-]?(?=wh?(?![a-z]))/i,
      (_, prefix: string) => PREFIXES[prefix.toLowerCase()] ?? prefix,
    )
    .replace(/(w)[_ ·⋅*.-](h)(?:rs?|ours?)?(?![a-z]|[ _-](?:end|begin|start))/i, '$1$2')
    .replace(/(w)h\/h\b/i, '$1');

interface Spelling {
  unit: Unit;
  /** A scale that cannot be read, or an m that may be milli or mega. */
  doubt?: 'scale' | 'case';
  /** The energy is that of so many days, however long its row is. */
  days?: number;
}

function spellingIn(name: string): Spelling | undefined {
  const text = withSymbols(name);
  for (const { 0: symbol, 1: prefix = '', 2: hours, index } of text.matchAll(SYMBOL)) {
    const [before, after] = [
      text.slice(Math.max(0, index - NEAR), index),
      text.slice(index + symbol.length).slice(0, NEAR),
    ];
    // A lone J or gw is as likely a yes or a gateway.
    const isJoule = /j/i.test(symbol);
    if (isJoule && !(/([([]|energy[ _]| in )$/i.test(before) && /^([)\]]|$)/.test(after))) continue;
    if (/^gw$/i.test(symbol) && symbol !== 'GW') continue;
    if (!hours && TIMES_A_TIME.test(after)) continue;
    const scale = /^mW/.test(symbol) ? 'm' : /k/i.test(prefix) ? 'k' : prefix.toUpperCase();
    const watts = symbol === 'GW' ? symbol : `${scale}W${hours ? 'h' : ''}`;
    const base = isJoule ? symbol.toLowerCase().replace('j', 'J') : watts;
    const [numerals = ''] = NUMERAL_BEFORE.exec(before) ?? [];
    const [, written] = FACTOR_BEFORE.exec(before) ?? [];
    const factor = [...numerals].reduce((product, each) => product * NUMERALS[each]!, Number(written ?? 1));
    const unit = factor === 1 ? base : `${factor} ${base}`;
    if (!isUnit(unit)) continue;
    if (
      (factor === 1 && (SCALE_BEFORE.test(before) || PREFIX_BEFORE.test(before))) ||
      SCALE_AFTER.test(after)
    )
      return { unit, doubt: 'scale' };
    const rate = RATES.find(({ per }) => per.test(after))?.days ?? (OF_A_DAY.test(text) ? 1 : undefined);
    const days = hours ? rate : undefined;
    return { unit, doubt: /^m|^Mw/.test(symbol) ? 'case' : undefined, days };
  }
  return undefined;
}

/** The unit in a name such as "Consumption (kWh)", "energy_wh" or "実績(万kW)". A price per kWh has none. */
export const unitIn = (name: string): Unit | undefined => spellingIn(name)?.unit;

/** A cell that stands for a unit, marked so that even a lone J is read. */
export const unitCell = (text: string): string => text.replace(/^k?J$/, '[$&]');

/** The unit that a text is, with nothing else but brackets. */
export const unitOfText = (text: string): Unit | undefined =>
  /^[[(]?\s*\p{L}{1,4}\s*[\])]?$/u.test(withSymbols(text).trim()) ? unitIn(unitCell(text)) : undefined;

export const isPowerUnit = (unit: Unit): boolean => unit.endsWith('W');

/** The kW or kWh in one of this unit. */
export function kilosOf(unit: Unit): number {
  const [base, factor = 1] = unit.split(' ').reverse();
  return Number(factor) * KILOS[base as keyof typeof KILOS];
}

/** A register's unit may not be the one that it states. */
function registerDoubt(series: Series, stated: Unit): { problem: string; unit: string } | undefined {
  const { multiplier = 1, topics } = series;
  if (!topics.has('register')) return undefined;
  if (isPowerUnit(stated))
    return shapeOf(series) === 'total'
      ? { problem: `counts up as energy does, but is said to be in ${stated}`, unit: `${stated}h` }
      : undefined;
  const problem = `may still have to be multiplied by ${multiplier}, as another column says`;
  return multiplier === 1 ? undefined : { problem, unit: `${multiplier} ${stated}` };
}

/** The unit of a series, from what the file states and from --unit, which must agree. */
export function settleUnit(series: Series, flag: Unit | undefined, line?: number): Unit {
  const { unitTexts, unitAbove = '', notices } = series;
  const refuse = (problem: string, fix: string, choices?: Choice[]) =>
    new GridlakeError(`column ${quoted(nameOf(series))} ${problem}`, { line, fix, choices });
  const inUnits = (...units: string[]) => units.map((unit) => ({ label: `in ${unit}`, options: { unit } }));
  const step = () => usualStep(series.stamps.times);
  const [own, above] = [unitTexts.flatMap((text) => spellingIn(text) ?? []), spellingIn(unitAbove)];
  if (own.length === 0 && flag && above && flag !== above.unit)
    notices.push(`--unit says ${flag}, but the lines above the header say ${above.unit}`);
  const stated = (own.length > 0 || flag || !above ? own : [above]).map(({ unit, doubt, days }) => {
    if (days && !(Math.abs(step() / (days * DAY_MS) - 1) < 0.1)) {
      if (flag) return flag;
      const power = `${Number((kilosOf(unit) / (24 * days)).toPrecision(9))} kW`;
      throw refuse(
        'is a rate, for another length of time than its rows have',
        'pass --unit to say whether it is',
        choicesOf('unit', { [power]: 'as that rate', [unit]: "as each row's own energy" }),
      );
    }
    if (!doubt) return unit;
    if (doubt === 'scale') {
      if (flag) return flag;
      throw refuse(
        `has a unit that is not plain ${unit}`,
        `pass --unit 'N ${unit}', where N is the ${unit} that a value of 1 stands for. If the name looks garbled, check --encoding`,
      );
    }
    const milli = unit.replace('M', 'm');
    if (flag === unit.replace('m', 'M') || flag === milli) return flag;
    if (unit === milli) return unit;
    // Devices log milliwatts by the thousand, and seconds apart.
    if (step() < (quantile(series.values, 0.5) < 100 ? 1 : 5) * MINUTE_MS)
      throw refuse(`may be in ${milli} or ${unit}`, 'pass --unit to say which', inUnits(milli, unit));
    notices.push(`the m of ${quoted(nameOf(series))} was read as mega (--unit ${milli} reads it as milli)`);
    return unit;
  });
  const [plain = 'kWh'] = stated;
  const doubt = registerDoubt(series, plain);
  if (doubt && flag) return flag;
  if (doubt) throw refuse(doubt.problem, 'pass --unit to say which it is in', inUnits(doubt.unit, plain));
  const [unit, other] = new Set([...stated, flag].filter((each) => each !== undefined));
  if (!unit)
    throw refuse(
      'has no unit',
      `pass --unit with one of ${UNITS.join(', ')}, or for any other a multiple such as '1000 kJ'`,
      series.topics.has('power') ? inUnits('W', 'kW', 'MW') : inUnits('kWh', 'Wh', 'kW', 'W'),
    );
  if (other)
    throw refuse(`is said to be in both ${unit} and ${other}`, 'keep to one unit, and leave out --unit');
  // Meters' files often write mWh for MWh.
  if (/^mW/.test(unit) && step() >= MINUTE_MS)
    notices.push(`${unit} was read as milli (--unit ${unit.replace('m', 'M')} reads it as mega)`);
  return unit;
}

/** The unit that a series states, if any, without judging it. */
export const statedUnit = ({ unitTexts }: Series): Unit | undefined => unitTexts.map(unitIn).find(Boolean);
