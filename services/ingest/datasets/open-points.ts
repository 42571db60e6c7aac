import { flagOf } from '../../base/options.js';
import { type Choice, GridlakeError } from '../../base/errors.js';
import { listed } from '../../base/words.js';
import { columnWord } from '../../table/chosen-columns.js';
import { quoted } from '../../table/refusals.js';
import { saysEquivalent, saysOtherClock, saysRate } from './column-names.js';
import { type ElectricityOptions, INTENSITY_UNITS, type TableOptions } from './table-options.js';

/** Something that a table does not say, and the option that says it. */
export interface OpenPoint {
  problem: string;
  option: keyof TableOptions;
  /** The answers worth trying, the likeliest first. There are none where only the user can know. */
  values: (string | number)[];
}

export interface Asking {
  names: readonly string[];
  options: ElectricityOptions;
}

// No grid comes near this in kg/kWh, and hardly one stays below it in g/kWh.
export const MOST_KG_A_KWH = 2;
const MOST_LB_A_KWH = 4;

function likelyFactors(name: string): string[] {
  if (saysRate(name)) return ['direct'];
  // A life-cycle figure counts all greenhouse gases.
  const isCo2Alone = /co[2₂]/i.test(name) && !saysEquivalent(name);
  return isCo2Alone ? ['direct', 'lifecycle'] : ['lifecycle', 'direct'];
}

function likelyClocks(name: string, looksLocal = false): string[] {
  if (saysOtherClock(name)) return [];
  return looksLocal ? ['local', 'UTC'] : ['UTC', 'local'];
}

function likelyUnits(name: string, highest: number, zone = ''): string[] {
  const units = highest > 0 && highest < MOST_LB_A_KWH ? ['kg/kWh', 'lb/kWh'] : ['g/kWh', 'lb/MWh'];
  if (!/^US\b/i.test(zone)) return units.slice(0, 1);
  // Agencies and operators there publish emissions in pounds.
  return /emission|rate/i.test(name) ? units.reverse() : units;
}

export const OPEN = {
  zone: (zone?: string): OpenPoint => ({
    problem: 'it has no column "Zone id", so --as must name its zone',
    option: 'as',
    values: zone ? [zone] : [],
  }),
  column: (what: 'date' | 'time' | 'intensity', names: readonly string[], cells: number[]): OpenPoint => ({
    problem: `it is not clear which column is the ${what}`,
    option: `${what}Column`,
    values: cells.map((cell) => columnWord(names, cell)),
  }),
  headerRow: (line: number): OpenPoint => ({
    problem: 'it is not clear which line names the columns',
    option: 'headerRow',
    values: [line],
  }),
  series: (names: readonly string[], cell: number, labels: string[]): OpenPoint => ({
    problem: `it has several series for one time, which differ in ${quoted(names[cell]!)}`,
    option: 'where',
    values: labels.map((label) => `${columnWord(names, cell)}=${label}`),
  }),
  factor: (name: string): OpenPoint => ({
    problem: `${quoted(name)} may be the life-cycle or the direct intensity`,
    option: 'factor',
    values: likelyFactors(name),
  }),
  unit: (name: string, highest: number, zone?: string): OpenPoint => ({
    problem: `${quoted(name)} names no unit (${INTENSITY_UNITS.join(', ')})`,
    option: 'unit',
    values: likelyUnits(name, highest, zone),
  }),
  unknownUnit: (text: string): OpenPoint => ({
    problem: `the unit of ${quoted(text)} is not known: say which of ${INTENSITY_UNITS.join(', ')} it is, or convert the values to one`,
    option: 'unit',
    values: [],
  }),
  tz: (name: string, looksLocal = false): OpenPoint => ({
    problem: `${quoted(name)} is not UTC by its name, and a time has no offset (--tz takes UTC, Europe/Rome, +01:00, or local for the zone's own)`,
    option: 'tz',
    values: likelyClocks(name, looksLocal),
  }),
  hourNumbers: (name: string): OpenPoint => ({
    problem: `${quoted(name)} may count the hours from 1, by their ends`,
    option: 'stamp',
    values: ['end', 'start'],
  }),
  stamp: (): OpenPoint => ({
    problem:
      'its times run from one step after midnight to midnight, so they may be the ends of their intervals',
    option: 'stamp',
    values: ['end', 'start'],
  }),
};

export const columnsFound = (names: readonly string[]): string =>
  `Its columns are ${listed(names.filter(Boolean).map(quoted), 40)}`;

/** Each way to answer all the points, the likeliest first. */
export const choicesFor = (points: readonly OpenPoint[], { where = [] }: TableOptions): Choice[] =>
  points.reduce<Choice[]>(
    (choices, { option, values }) =>
      choices.flatMap(({ label, options }) =>
        values.map((value) => ({
          label: `${label && `${label}, `}${flagOf(option).slice(2)} ${value}`,
          options: { ...options, [option]: option === 'where' ? [where, value].flat() : value },
        })),
      ),
    points.length > 0 ? [{ label: '', options: {} }] : [],
  );

export function refusalFor(
  points: readonly OpenPoint[],
  asking: Asking,
  line: number | undefined,
  Refusal = GridlakeError,
): GridlakeError {
  return new Refusal(points.map(({ problem }) => problem).join('; '), {
    line,
    fix: `say what is true of the file, with ${listed(points.map(({ option }) => flagOf(option)))}. ${columnsFound(asking.names)}`,
    choices: choicesFor(points, asking.options),
  });
}
