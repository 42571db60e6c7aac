import type { Dataset } from '../../lake/datasets.js';
import { quoted, UnrelatedFile } from '../../table/refusals.js';
import type { HeaderTest, Table } from '../../table/table.js';
import type { FileOptions } from '../file-options.js';
import {
  cellsWhere,
  intensityCells,
  saysCarbon,
  saysMass,
  saysOtherGas,
  saysUtc,
  timeCells,
} from './column-names.js';
import { isElectricityHeader } from './electricity-header.js';
import { columnsFound, exampleCommands, OPEN, type OpenPoint } from './open-points.js';
import { isPlantsHeader } from './plants-header.js';
import type { TableOptions } from './table-options.js';
import { isTime } from '../../table/time-spellings.js';
import { peekText } from '../../base/text.js';

/** A title or a row may have the right words too, but no header has a date or a number for a name. */
const isNames = (names: string[]): boolean => !names.some((name) => /^[-+]?\d[\d\s.,:/TZ+-]+$/.test(name));

export function datasetOf(names: string[], options: TableOptions): Dataset | undefined {
  if (isElectricityHeader(names)) return 'electricity';
  if (isPlantsHeader(names)) return 'plants';
  const intensities = intensityCells(names, options);
  const isTimeName = (cell: number): boolean => !intensities.includes(cell) && !isTime(names[cell]!);
  const isTrace = intensities.length > 0 && timeCells(names, options).some(isTimeName);
  return isTrace && (options.headerRow === 0 || isNames(names)) ? 'electricity' : undefined;
}

/** A whole header of either dataset has one of these, unless the user names its columns. */
const HEADER_WORDS = /intensity|capacity[ _]*mw|gppd/i;

export const mayHoldDataset = (head: Buffer, options: FileOptions): boolean =>
  (options.as ?? options.intensityColumn) !== undefined ||
  HEADER_WORDS.test(peekText(head, options.encoding));

const UNIX_TIME = /^1\d{9}(\d{3})?$/;
const isNumber = (text: string): boolean => /^\d+([.,]\d+)?$/.test(text) && !UNIX_TIME.test(text);
const isMoment = (text: string): boolean => !isNumber(text) && isTime(text);

/** The flags that would make a table known, by its first row and by its names if it has any. */
function pointsToSay(header: string[] | undefined, row: string[], options: TableOptions): OpenPoint[] {
  const names = header ?? row.map((_, cell) => `column ${cell + 1}`);
  const times = cellsWhere(row, isMoment);
  const utc = times.filter((cell) => saysUtc(names[cell]!));
  const numbers = cellsWhere(row, isNumber);
  const mayBeIntensity = (name: string): boolean =>
    saysCarbon(name) && !saysOtherGas(name) && !saysMass(name);
  const values = numbers.filter((cell) => (header ? mayBeIntensity(names[cell]!) : numbers.length === 1));
  return [
    ...(header ? [] : [OPEN.headerRow((options.headerRow || 1) - 1)]),
    ...(timeCells(names, options).length > 0
      ? []
      : [OPEN.column('time', names, utc.length > 0 ? utc : times)]),
    ...(intensityCells(names, options).length > 0 ? [] : [OPEN.column('intensity', names, values)]),
  ];
}

/** Looks for a dataset's header in one file, and remembers the likeliest other one for the refusal. */
export class HeaderSearch {
  private likeliest: string[] = [];
  /** The first with a time and a number. */
  private row: string[] | undefined;

  constructor(private readonly options: TableOptions) {}

  readonly test: HeaderTest = (names) => {
    const isRow = names.some(isNumber) && names.some(isMoment);
    if (isRow && names.length >= this.likeliest.length) this.row ??= names;
    else if (names.length > this.likeliest.length && isNames(names) && !names.some(isNumber))
      [this.likeliest, this.row] = [names, undefined];
    return datasetOf(names, this.options) !== undefined;
  };

  /** For a table that was opened by --header-row, whose header nobody has tested. */
  accepts({ header, cursor }: Table): boolean {
    if (this.test(header)) return true;
    const row = cursor.rest();
    if (row.next()) this.test(row.texts());
    return false;
  }

  refusal(file: string): UnrelatedFile {
    const { likeliest: names, row, options } = this;
    const header =
      options.headerRow !== 0 && names.length > 0 && names.length + 1 >= (row?.length ?? 0)
        ? names
        : undefined;
    const points = row ? pointsToSay(header, row.slice(0, header?.length), options) : [];
    const lacking = [
      ...(timeCells(names, options).length > 0 ? [] : [options.timeColumn ?? options.dateColumn]),
      ...(intensityCells(names, options).length > 0 ? [] : [options.intensityColumn]),
    ].find((choice) => choice !== undefined);
    const reason =
      header && lacking !== undefined
        ? `the header has no column ${quoted(String(lacking))}`
        : 'it has no header of Electricity Maps data or of the WRI power plant database';
    const fix = [
      'give a table with the columns "Datetime (UTC)", "Zone id" and "Carbon intensity gCO₂eq/kWh (direct)", ' +
        'or with "country", "gppd_idnr", "capacity_mw" and "primary_fuel". For any other table of times and ' +
        'intensities, pass --as ZONE --time-column NAME --intensity-column NAME, each a name or a number, ' +
        'and --header-row N for the line of the names, or 0 if there is none',
      ...(header ? [columnsFound(header)] : []),
      ...(points.length > 0 && points.every(({ values }) => values[0] !== 'NAME')
        ? [exampleCommands(points, { file, names, options })]
        : []),
    ];
    return new UnrelatedFile(reason, { fix: fix.join('. ') });
  }
}
