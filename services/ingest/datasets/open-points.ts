import { flagOf } from '../../base/options.js';
import { GridlakeError } from '../../base/errors.js';
import { listed, shellWord } from '../../base/words.js';
import { columnWord } from '../../table/chosen-columns.js';
import { quoted } from '../../table/refusals.js';
import { saysEquivalent, saysOtherClock, saysRate } from './column-names.js';
import { type ElectricityOptions, INTENSITY_UNITS, tableSettings } from './table-options.js';

/** Something that a table does not say, and the flag that says it. */
export interface OpenPoint {
  problem: string;
  flag: string;
  /** The likeliest first. Each gets a command of its own. */
  values: string[];
}

/** What a refusal needs to give a command. */
export interface Asking {
  file: string;
  names: readonly string[];
  options: ElectricityOptions;
}

const MOST_COMMANDS = 6;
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
  if (saysOtherClock(name)) return ['TIME_ZONE'];
  return looksLocal ? ['local', 'UTC'] : ['UTC', 'local'];
}

function likelyUnits(name: string, highest: number, zone = ''): string[] {
  const units = highest > 0 && highest < MOST_LB_A_KWH ? ['kg/kWh', 'lb/kWh'] : ['g/kWh', 'lb/MWh'];
  if (!/^US\b/i.test(zone)) return units.slice(0, 1);
  // Agencies and operators there publish emissions in pounds.
  return /emission|rate/i.test(name) ? units.reverse() : units;
}

/** As `columnWord`, before it is quoted for the shell. */
const choiceOf = (names: readonly string[], cell: number): string =>
  columnWord(names, cell) === `${cell + 1}` ? `${cell + 1}` : names[cell]!;

export const OPEN = {
  zone: (example = 'ZONE'): OpenPoint => ({
    problem: 'it has no column "Zone id", so --as must name its zone',
    flag: '--as',
    values: [example],
  }),
  column: (what: 'date' | 'time' | 'intensity', names: readonly string[], cells: number[]): OpenPoint => ({
    problem: `it is not clear which column is the ${what}`,
    flag: `--${what}-column`,
    values: cells.length > 0 ? cells.map((cell) => choiceOf(names, cell)) : ['NAME'],
  }),
  headerRow: (line: number): OpenPoint => ({
    problem: 'it is not clear which line names the columns',
    flag: '--header-row',
    values: [String(line)],
  }),
  series: (names: readonly string[], cell: number, labels: string[]): OpenPoint => ({
    problem: `it has several series for one time, which differ in ${quoted(names[cell]!)}`,
    flag: '--where',
    values: labels.map((label) => `${choiceOf(names, cell)}=${label}`),
  }),
  factor: (name: string): OpenPoint => ({
    problem: `${quoted(name)} may be the life-cycle or the direct intensity`,
    flag: '--factor',
    values: likelyFactors(name),
  }),
  unit: (name: string, highest: number, zone?: string): OpenPoint => ({
    problem: `${quoted(name)} names no unit (${INTENSITY_UNITS.join(', ')})`,
    flag: '--unit',
    values: likelyUnits(name, highest, zone),
  }),
  unknownUnit: (text: string): OpenPoint => ({
    problem: `the unit of ${quoted(text)} is not known: say which of ${INTENSITY_UNITS.join(', ')} it is, or convert the values to one`,
    flag: '--unit',
    values: ['UNIT'],
  }),
  tz: (name: string, looksLocal = false): OpenPoint => ({
    problem: `${quoted(name)} is not UTC by its name, and a time has no offset (--tz takes UTC, Europe/Rome, +01:00, or local for the zone's own)`,
    flag: '--tz',
    values: likelyClocks(name, looksLocal),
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

/** The likeliest command first, then each that differs from it in one value. */
export function exampleCommands(points: readonly OpenPoint[], { file, options }: Asking): string {
  const { as, dateOrder, decimal, encoding } = options;
  const given = [
    ...Object.entries({
      '--as': as,
      '--date-order': dateOrder,
      '--decimal': decimal,
      '--encoding': encoding,
    }).flatMap(([flag, value]) => (value === undefined ? [] : [[flag, value]])),
    ...tableSettings(options).map(([name, value]) => [flagOf(name), value]),
  ].filter(([flag]) => flag === '--where' || !points.some((point) => point.flag === flag));
  // A member or a sheet is read by naming its file. A link without its secrets leads nowhere.
  const source = /\/…|[?&]hidden-/.test(file) ? 'URL' : file.split(/(?<=\.(?:zip|gz|xlsx|json))!/i)[0]!;
  const start = ['gridlake', 'ingest', source, ...given.flat()];
  const command = (varied?: OpenPoint, value?: string): string =>
    [...start, ...points.flatMap((point) => [point.flag, point === varied ? value! : point.values[0]!])]
      .map(shellWord)
      .join(' ');
  const others = points.flatMap((point) => point.values.slice(1).map((value) => command(point, value)));
  return ['For example:', ...[command(), ...others].slice(0, MOST_COMMANDS)].join('\n  ');
}

export function refusalFor(
  points: readonly OpenPoint[],
  asking: Asking,
  line: number | undefined,
  Refusal = GridlakeError,
): GridlakeError {
  return new Refusal(points.map(({ problem }) => problem).join('; '), {
    line,
    fix: `say what is true of the file. ${columnsFound(asking.names)}. ${exampleCommands(points, asking)}`,
  });
}
