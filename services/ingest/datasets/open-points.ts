import { GridlakeError } from '../../runtime/errors.js';
import { listed, shellWord } from '../../runtime/words.js';
import { columnWord } from '../../table/chosen-columns.js';
import { quoted } from '../../table/refusals.js';
import { saysEquivalent, saysLocal, saysOtherClock, saysRate } from './column-names.js';
import { type ElectricityOptions, INTENSITY_UNITS, TABLE_FLAGS, tableSettings } from './table-options.js';

/** Something that a table does not say, and the flag that says it. */
export interface OpenPoint {
  problem: string;
  flag: string;
  /** Each gets a command of its own, so that none is suggested over another. */
  values: string[];
}

/** What a refusal needs to give a command. */
export interface Asking {
  file: string;
  names: readonly string[];
  options: ElectricityOptions;
}

const MOST_COMMANDS = 4;
// No grid comes near this in kg/kWh, and hardly one stays below it in g/kWh.
export const MOST_KG_A_KWH = 2;

function likelyFactors(name: string): string[] {
  if (saysRate(name)) return ['direct'];
  // A life-cycle figure counts all greenhouse gases.
  const isCo2Alone = /co[2₂]/i.test(name) && !saysEquivalent(name);
  return isCo2Alone ? ['direct', 'lifecycle'] : ['lifecycle', 'direct'];
}

function likelyClocks(name: string, isDateApart: boolean): string[] {
  if (saysOtherClock(name)) return ['TIME_ZONE'];
  return isDateApart || saysLocal(name) ? ['local'] : ['UTC', 'local'];
}

export const OPEN = {
  zone: (example = 'ZONE'): OpenPoint => ({
    problem: 'it has no column "Zone id", so --as must name its zone',
    flag: '--as',
    values: [example],
  }),
  column: (what: 'date' | 'time' | 'intensity', names: readonly string[], cells: number[]): OpenPoint => ({
    problem: `it is not clear which column is the ${what}`,
    flag: `--${what}-column`,
    values:
      cells.length > 0
        ? cells.map((cell) => (columnWord(names, cell) === `${cell + 1}` ? `${cell + 1}` : names[cell]!))
        : ['NAME'],
  }),
  factor: (name: string): OpenPoint => ({
    problem: `${quoted(name)} may be the life-cycle or the direct intensity`,
    flag: '--factor',
    values: likelyFactors(name),
  }),
  unit: (name: string, highest: number): OpenPoint => ({
    problem: `${quoted(name)} names no unit (${INTENSITY_UNITS.join(', ')})`,
    flag: '--unit',
    values: [highest > 0 && highest < MOST_KG_A_KWH ? 'kg/kWh' : 'g/kWh'],
  }),
  unknownUnit: (text: string): OpenPoint => ({
    problem: `the unit of ${quoted(text)} is not known: say which of ${INTENSITY_UNITS.join(', ')} it is, or convert the values to one`,
    flag: '--unit',
    values: ['UNIT'],
  }),
  tz: (name: string, isDateApart: boolean): OpenPoint => ({
    problem: `${quoted(name)} is not UTC by its name, and a time has no offset (--tz takes UTC, Europe/Rome, +01:00, or local for the zone's own)`,
    flag: '--tz',
    values: likelyClocks(name, isDateApart),
  }),
  hourNumbers: (name: string): OpenPoint => ({
    problem: `${quoted(name)} may count the hours from 1, by their ends`,
    flag: '--stamp',
    values: ['end', 'start'],
  }),
  stamp: (): OpenPoint => ({
    problem:
      'its times run from one step after midnight to midnight, so they may be the ends of their intervals',
    flag: '--stamp',
    values: ['end', 'start'],
  }),
};

export const columnsFound = (names: readonly string[]): string =>
  `Its columns are ${listed(names.filter(Boolean).map(quoted), 40)}`;

export function refusalFor(
  points: readonly OpenPoint[],
  { file, names, options }: Asking,
  line: number | undefined,
  Refusal = GridlakeError,
): GridlakeError {
  const { as, dateOrder, decimal, encoding } = options;
  const given = [
    ...Object.entries({
      '--as': as,
      '--date-order': dateOrder,
      '--decimal': decimal,
      '--encoding': encoding,
    }).flatMap(([flag, value]) => (value === undefined ? [] : [[flag, value]])),
    ...tableSettings(options).map(([name, value]) => [TABLE_FLAGS[name], value]),
  ].filter(([flag]) => !points.some((point) => point.flag === flag));
  // A member or a sheet is read by naming its file.
  let commands = [['gridlake', 'ingest', file.split(/(?<=\.(?:zip|gz|xlsx|json))!/i)[0]!, ...given.flat()]];
  for (const { flag, values } of points)
    commands = commands.flatMap((words) => values.map((value) => [...words, flag, value]));
  const shown = commands.slice(0, MOST_COMMANDS).map((words) => `\n  ${words.map(shellWord).join(' ')}`);
  return new Refusal(points.map(({ problem }) => problem).join('; '), {
    line,
    fix: `say what is true of the file. ${columnsFound(names)}. For example:${shown.join('')}`,
  });
}
