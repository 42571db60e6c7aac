import { GridlakeError } from '../../../runtime/errors.js';
import { simplify } from '../../../table/header.js';
import { quoted } from '../../../table/refusals.js';
import type { MeterOptions } from './meter-options.js';
import { unitIn } from './units.js';

/** The cell of each column. `time` is the start of an interval, or the only timestamp. */
export interface MeterColumns {
  date?: number;
  time: number;
  endDate?: number;
  end?: number;
  energy: number;
  exported?: number;
  unit?: number;
}

const DATE = 'date|day|datum|data|fecha|giorno';
const TIME = 'time|hour|timestamp|datetime|dateandtime|zeit|uhrzeit|zeitstempel|ora|hora|heure|horodate|tijd';
const START = 'start|starting|begin|beginning|from|von|beginn|inizio|debut|inicio';
const END = 'end|ending|to|until|bis|ende|fine|fin';
const FILLER = /\(.*\)|\[.*\]/g;
const FILLER_WORDS = /utc|gmt|local|interval|period|reading|read|settlement|at$/g;

const either = (side: string, kind: string): RegExp =>
  new RegExp(`^((${side})(${kind})|(${kind})(${side}))$`);
const TIMES = {
  date: [either(START, DATE), new RegExp(`^(${DATE})$`)],
  time: [either(START, `${TIME}|`), new RegExp(`^(${TIME}|(${DATE})(${TIME})|)$`)],
  endDate: [either(END, DATE)],
  end: [either(END, `${TIME}|`)],
};

const EXPORT = /export|feedin|returned|einspeis|immess|inject|vertid|teruglever/;
const IMPORT = /consum|consomm|import|usage|verbrauch|bezug|preliev|prelev|verbruik/;
const AMOUNT = /^(energy|energia|energie|load|demand|power|value|quantity)$/;
const NOT_LOAD = /cost|price|tariff|charge|reactive|kvar|co2|generat|produc|solar|^pv|type|status|unit|flag/;

const plain = (name: string): string => simplify(name.normalize('NFD').replace(FILLER, ''));
const folded = (name: string): string => name.normalize('NFKC').trim().toLowerCase();

type Candidates = Record<keyof MeterColumns, number[]>;

/** The cells that could be each column. A flag's column is taken for nothing else. */
function candidatesOf(names: string[], options: MeterOptions): Candidates {
  const { dateColumn, timeColumn, endColumn, energyColumn, exportColumn } = options;
  const flagged = [dateColumn, timeColumn, endColumn, energyColumn, exportColumn].map(
    (flag) => flag && folded(flag),
  );
  function cells(flag: string | undefined, ...tests: ((name: string) => boolean)[]): number[] {
    const where = (test: (name: string) => boolean) =>
      names.flatMap((name, cell) => (test(name) ? [cell] : []));
    if (flag) return where((name) => folded(name) === folded(flag));
    const found = tests.map((test) => where((name) => test(name) && !flagged.includes(folded(name))));
    return found.find((each) => each.length > 0) ?? [];
  }
  const timeTests = (patterns: RegExp[]) =>
    patterns.map((pattern) => (name: string) => {
      const core = plain(name).replace(FILLER_WORDS, '');
      return pattern.test(core) && (core !== '' || /^(utc|interval|period)$/.test(plain(name)));
    });
  const isExport = (name: string) => EXPORT.test(simplify(name)) && !NOT_LOAD.test(plain(name));
  const isLoad = (name: string) => !EXPORT.test(simplify(name)) && !NOT_LOAD.test(plain(name));
  return {
    date: cells(dateColumn, ...timeTests(TIMES.date)),
    time: cells(timeColumn, ...timeTests(TIMES.time)),
    endDate: cells(undefined, ...timeTests(TIMES.endDate)),
    end: cells(endColumn, ...timeTests(TIMES.end)),
    energy: cells(
      energyColumn,
      (name) => isLoad(name) && IMPORT.test(simplify(name)),
      (name) => isLoad(name) && (unitIn(name) !== undefined || AMOUNT.test(plain(name))),
    ),
    exported: cells(exportColumn, isExport),
    unit: cells(undefined, (name) => /^(units?|uom|unitofmeasure|einheit)$/.test(plain(name))),
  };
}

export function isMeterHeader(names: string[], options: MeterOptions): boolean {
  const { date, time, endDate, end, energy } = candidatesOf(names, options);
  return energy.length > 0 && [date, time, endDate, end].some((cells) => cells.length > 0);
}

/** Places the columns of a header that passed `isMeterHeader`. `endsOnly` says that `time` is named as an end. */
export function placeColumns(
  names: string[],
  line: number,
  options: MeterOptions,
): { columns: MeterColumns; endsOnly: boolean } {
  const candidates = candidatesOf(names, options);
  function one(
    field: keyof MeterColumns,
    flag?: 'date' | 'time' | 'end' | 'energy' | 'export',
  ): number | undefined {
    const cells = candidates[field];
    const named = flag && options[`${flag}Column`];
    if (named && cells.length === 0) {
      const fix = `give --${flag}-column one of ${names.map(quoted).join(', ')}`;
      throw new GridlakeError(`the header has no column ${quoted(named)}`, { line, fix });
    }
    if (cells.length < 2) return cells[0];
    throw new GridlakeError(
      `the ${flag ?? field} could be in ${cells.map((cell) => quoted(names[cell]!)).join(' or ')}`,
      { line, fix: flag && !named ? `choose with --${flag}-column` : 'remove or rename all but one' },
    );
  }
  const [date, time, endDate, end] = [
    one('date', 'date'),
    one('time', 'time'),
    one('endDate'),
    one('end', 'end'),
  ];
  const amounts = {
    energy: one('energy', 'energy')!,
    exported: one('exported', 'export'),
    unit: one('unit'),
  };
  const start = time === undefined ? { time: date } : { date, time };
  if (end === undefined && endDate === undefined)
    return { columns: { ...amounts, ...start, time: start.time! }, endsOnly: false };

  const ends = end === undefined ? { end: endDate! } : { endDate: endDate ?? date, end };
  // A date beside an end time is the date of that end.
  if (start.time === undefined || (time === undefined && ends.endDate === date))
    return { columns: { ...amounts, date: ends.endDate, time: ends.end }, endsOnly: true };
  return { columns: { ...amounts, ...start, time: start.time, ...ends }, endsOnly: false };
}
