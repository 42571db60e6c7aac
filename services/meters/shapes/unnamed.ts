import type { Choice } from '../../base/errors.js';
import { cellsChosen, numberedColumns } from '../../table/chosen-columns.js';
import { quoted, UnrelatedFile } from '../../table/refusals.js';
import type { Table } from '../../table/table.js';
import { readTime } from '../../table/time-spellings.js';
import type { MeterOptions } from '../meter-options.js';
import { unitIn } from '../units.js';
import { hasAny } from '../words.js';
import { BLANK, isDated, isNumber, isUnitRow, kindOfCell } from './cell-kinds.js';
import { countsRows } from '../series.js';
import { type Column, columnsOf, flagsOf } from './columns.js';

const ROWS_SEEN = 60;
export const NO_HEADER = 'no header with a time column and an energy column was found';

export const isDataRow = (row: string[]): boolean =>
  row.some(isDated) && row.some((text) => isNumber(text) && !isDated(text));

/** Whether a column could be readings, by its cells. A code that never changes is none, and nor is a row's number. */
export function isUnnamedAmount({ sample, topics }: Column): boolean {
  const cells = sample.filter((text) => !BLANK.test(text));
  return (
    cells.length > 0 &&
    cells.every(isNumber) &&
    (cells.length === 1 || new Set(cells).size > 1 || cells.some(unitIn)) &&
    !countsRows(cells.map(Number)) &&
    !hasAny(topics, 'notEnergy', 'time', 'label', 'device', 'activity')
  );
}

function rowsOf({ header, cursor }: Table): string[][] {
  const rows = [header];
  for (const rest = cursor.rest(); rows.length < ROWS_SEEN && rest.next();) rows.push(rest.texts());
  return rows;
}

/** The line of names above a table that was opened at its first row of data, or 0 if there is none. */
export function headerLineOf(data: Table, options: MeterOptions): number {
  const lines = [...data.above, ...rowsOf(data).slice(0, 1)];
  const width = data.header.findLastIndex(Boolean) + 1;
  const flags = flagsOf(options).filter((flag) => !/^\d+$/.test(String(flag)));
  const isNames = (row: string[]) =>
    row.length >= width && !row.some((text) => isNumber(text) || isDated(text));
  const variety = (row: string[]) => (isNames(row) ? new Set(row).size * (isUnitRow(row) ? 0.1 : 1) : 0);
  const flagged = lines.findLastIndex(
    (row) => isNames(row) && flags.some((flag) => cellsChosen(row, flag).length > 0),
  );
  const most = Math.max(...lines.map(variety));
  return 1 + (flagged >= 0 || most === 0 ? flagged : lines.findLastIndex((row) => variety(row) === most));
}

/** The refusal of a table whose columns are not known by name, with the flags that its cells suggest. */
export function unnamedColumns(table: Table, headerRow: number): UnrelatedFile {
  const { header } = table;
  const all = rowsOf(table).slice(1);
  const widths = all
    .filter(isDataRow)
    .map(({ length }) => length)
    .sort((a, b) => a - b);
  const rows = all.filter((row) => isDataRow(row) && row.length === widths[widths.length >> 1]);
  const cellsWhere = (test: (texts: string[], cell: number) => boolean) =>
    [...header.keys()].filter((cell) =>
      test(
        rows.flatMap((row) => row[cell] || []),
        cell,
      ),
    );
  const varies = (texts: string[]) => rows.length < 2 || new Set(texts).size > 1;
  const clocks = cellsWhere(
    (texts) => texts.length > 0 && texts.every((text) => kindOfCell(text) === 'clock'),
  );
  const dates = cellsWhere(
    (texts) => texts.length > 0 && texts.every(isDated) && (varies(texts) || clocks.length > 0),
  );
  const isApart = clocks.length > 0 && !/\d:\d/.test(rows[0]?.[dates[0]!]?.replace(/00:00:00/, '') ?? '');
  const firstTime = (cell: number) => readTime(rows[0]![cell]!).dayFirst;
  const [time, end, third] = isApart ? clocks : dates.toSorted((a, b) => firstTime(a) - firstTime(b));
  const reason = `${NO_HEADER}. ${headerRow > 0 ? `The columns are ${numberedColumns(header)}` : `A row is ${numberedColumns(rows[0] ?? [])}`}`;
  const fix = `give the names or numbers of --time-column and --energy-column${headerRow === 1 ? '' : `, with --header-row ${headerRow}`}`;
  if (time === undefined || third !== undefined) return new UnrelatedFile(reason, { fix });

  const [kind, otherKind] = new Set(rows.map((row) => row[0]!));
  const isKind = otherKind === undefined && /^\p{L}+$/u.test(kind!) && all.some((row) => row[0] !== kind);
  const columns = columnsOf(header, [], rows);
  const times = {
    ...(headerRow !== 1 && { headerRow }),
    ...(isKind && { where: [`1=${kind}`] }),
    ...(isApart && { dateColumn: columns[dates[0]!]!.word }),
    timeColumn: columns[time]!.word,
    ...(end !== undefined && { endColumn: columns[end]!.word }),
  };
  const amounts = columns.filter((column) => !dates.includes(column.cell) && isUnnamedAmount(column));
  const choices: Choice[] = amounts.map(({ name, word, topics }) => {
    const role = hasAny(topics, 'export', 'generation') ? 'export' : 'energy';
    return {
      label: headerRow > 0 ? quoted(name) : `column ${word}`,
      options: { ...times, [`${role}Column`]: [word] },
    };
  });
  const areNumbered =
    headerRow > 0 && new Set(amounts.map(({ name }) => name.replace(/\d+/g, ''))).size === 1;
  if (amounts.length > 1 && areNumbered)
    choices.unshift({
      label: 'all added up',
      options: { ...times, energyColumn: amounts.map(({ word }) => word) },
    });
  return new UnrelatedFile(reason, { fix, choices });
}
