import { listed, shellWord } from '../../base/words.js';
import { cellsChosen, columnWord, numberedColumns } from '../../table/chosen-columns.js';
import { quoted, UnrelatedFile } from '../../table/refusals.js';
import type { Table } from '../../table/table.js';
import { readTime } from '../../table/time-spellings.js';
import type { MeterOptions } from '../meter-options.js';
import { unitIn } from '../units.js';
import { hasAny, topicsOf } from '../words.js';
import { isDated, isNumber, isUnitRow, kindOfCell } from './cell-kinds.js';
import { flagsOf } from './columns.js';

const ROWS_SEEN = 60;
export const NO_HEADER = 'no header with a time column and an energy column was found';

export const isDataRow = (row: string[]): boolean =>
  row.some(isDated) && row.some((text) => isNumber(text) && !isDated(text));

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
  const flag = (name: string, cell: number) => `--${name}-column ${columnWord(header, cell)}`;

  const clocks = cellsWhere(
    (texts) => texts.length > 0 && texts.every((text) => kindOfCell(text) === 'clock'),
  );
  const dates = cellsWhere(
    (texts) => texts.length > 0 && texts.every(isDated) && (varies(texts) || clocks.length > 0),
  );
  const isApart = clocks.length > 0 && !/\d:\d/.test(rows[0]?.[dates[0]!]?.replace(/00:00:00/, '') ?? '');
  const firstTime = (cell: number) => readTime(rows[0]![cell]!).dayFirst;
  const [time, end, third] = isApart ? clocks : dates.toSorted((a, b) => firstTime(a) - firstTime(b));
  const numbers = cellsWhere(
    (texts, cell) =>
      texts.some(isNumber) && !dates.includes(cell) && !topicsOf(header[cell]!).has('notEnergy'),
  );
  // Codes and ids are constant or whole, so they come last.
  const amounts = [
    (texts: string[], cell: number) => [header[cell]!, ...texts].some(unitIn),
    varies,
    (texts: string[]) => texts.some((text) => /\d[.,]\d/.test(text)),
  ].reduce((found, test) => {
    const fewer = cellsWhere((texts, cell) => found.includes(cell) && test(texts, cell));
    return fewer.length > 0 ? fewer : found;
  }, numbers);
  const reason = `${NO_HEADER}. ${headerRow > 0 ? `The columns are ${numberedColumns(header)}` : `A row is ${numberedColumns(rows[0] ?? [])}`}`;
  const [amount, other] = amounts;
  if (time === undefined || third !== undefined || amount === undefined)
    return new UnrelatedFile(reason, {
      fix: `pass --header-row ${headerRow}, and give the names or numbers of --time-column and --energy-column`,
    });

  const [kind, otherKind] = new Set(rows.map((row) => row[0]!));
  const isKind = otherKind === undefined && /^\p{L}+$/u.test(kind!) && all.some((row) => row[0] !== kind);
  const direction = hasAny(topicsOf(header[amount]!), 'export', 'generation') ? 'export' : 'energy';
  const flags = [
    ...(headerRow === 1 ? [] : [`--header-row ${headerRow}`]),
    ...(isKind ? [`--where ${shellWord(`1=${kind}`)}`] : []),
    ...(isApart ? [flag('date', dates[0]!)] : []),
    flag('time', time),
    ...(end === undefined ? [] : [flag('end', end)]),
    ...(other === undefined ? [flag(direction, amount)] : []),
  ].join(' ');
  const choices = amounts.map((cell) => `${columnWord(header, cell)} (${quoted(rows[0]![cell] ?? '')})`);
  const choice =
    other === undefined
      ? ''
      : `, and give --energy-column the one that is energy or power: ${listed(choices)}`;
  const hasUnit = [header, ...all.slice(0, 3)].some((row) => unitIn(row[amount] ?? ''));
  return new UnrelatedFile(reason, {
    fix: `name them, as in ${flags}${choice}${hasUnit ? '' : '. Add --unit kWh, or the unit that it has'}`,
  });
}
