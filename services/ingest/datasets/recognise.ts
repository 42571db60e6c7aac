import type { Dataset } from '../../lake/datasets.js';
import { UnrelatedFile } from '../../table/refusals.js';
import type { HeaderTest } from '../../table/table.js';
import { readTime } from '../../table/time-spellings.js';
import { intensityCells, timeCells } from './column-names.js';
import { isElectricityHeader } from './electricity-header.js';
import { columnsFound } from './open-points.js';
import { isPlantsHeader } from './plants-header.js';
import type { TableOptions } from './table-options.js';

/** A title or a row may have the right words too, but no header has a date or a number for a name. */
const isNames = (names: string[]): boolean => !names.some((name) => /^[-+]?\d[\d\s.,:/TZ+-]+$/.test(name));

export function datasetOf(names: string[], options: TableOptions): Dataset | undefined {
  if (isElectricityHeader(names)) return 'electricity';
  if (isPlantsHeader(names)) return 'plants';
  const intensities = intensityCells(names, options);
  const isTimeName = (cell: number): boolean => {
    const { dayFirst, monthFirst } = readTime(names[cell]!);
    return !intensities.includes(cell) && Number.isNaN(dayFirst) && Number.isNaN(monthFirst);
  };
  const isTrace = intensities.length > 0 && timeCells(names, options).some(isTimeName);
  return isTrace && (options.headerRow === 0 || isNames(names)) ? 'electricity' : undefined;
}

/** A whole header of either dataset has one of these, unless the user names its columns. */
const HEADER_WORDS = /intensity|capacity[ _]*mw|gppd/i;

export const mayHoldDataset = (head: Buffer, options: TableOptions): boolean =>
  (options.as ?? options.intensityColumn) !== undefined ||
  HEADER_WORDS.test(head.toString('latin1').replaceAll('\0', ''));

/** Looks for a dataset's header in one file, and remembers the likeliest other one for the refusal. */
export class HeaderSearch {
  private likeliest: string[] = [];

  constructor(private readonly options: TableOptions) {}

  readonly test: HeaderTest = (names) => {
    if (names.length > this.likeliest.length && isNames(names)) this.likeliest = names;
    return datasetOf(names, this.options) !== undefined;
  };

  refusal(): UnrelatedFile {
    const found = this.likeliest.length > 0 ? `. ${columnsFound(this.likeliest)}` : '';
    return new UnrelatedFile('it has no header of Electricity Maps data or of the WRI power plant database', {
      fix:
        'give a table with the columns "Datetime (UTC)", "Zone id" and "Carbon intensity gCO₂eq/kWh (direct)", ' +
        'or with "country", "gppd_idnr", "capacity_mw" and "primary_fuel". For any other table of times and ' +
        `intensities, pass --as ZONE --time-column NAME --intensity-column NAME, each a name or a number, ` +
        `and --header-row N for the line of the names, or 0 if there is none${found}`,
    });
  }
}
