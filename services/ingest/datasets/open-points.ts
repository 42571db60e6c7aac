import { GridlakeError } from '../../runtime/errors.js';
import { listed, shellWord } from '../../runtime/words.js';
import { quoted } from '../../table/refusals.js';
import { INTENSITY_UNITS, TABLE_FLAGS, type TableOptions, tableSettings } from './table-options.js';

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
  options: TableOptions;
}

const MOST_COMMANDS = 4;

export const OPEN = {
  zone: (example = 'ZONE'): OpenPoint => ({
    problem: 'it has no column "Zone id", so --as must name its zone',
    flag: '--as',
    values: [example],
  }),
  column: (what: 'time' | 'intensity', candidates: string[]): OpenPoint => ({
    problem: `it is not clear which column is the ${what}`,
    flag: `--${what}-column`,
    values: candidates.length > 0 ? candidates : ['NAME'],
  }),
  factor: (name: string): OpenPoint => ({
    problem: `${quoted(name)} may be the life-cycle or the direct intensity`,
    flag: '--factor',
    values: ['lifecycle', 'direct'],
  }),
  unit: (name: string): OpenPoint => ({
    problem: `${quoted(name)} names no unit (${Object.keys(INTENSITY_UNITS).join(', ')})`,
    flag: '--unit',
    values: ['g/kWh'],
  }),
  tz: (name: string): OpenPoint => ({
    problem: `${quoted(name)} is not UTC by its name, and a time has no offset (--tz takes UTC, Europe/Rome or +01:00)`,
    flag: '--tz',
    values: ['UTC'],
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
  const given = [
    ...(options.as === undefined ? [] : [['--as', options.as]]),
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
