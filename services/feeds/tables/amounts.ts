// Which columns have the amounts of generation.
import { GridlakeError } from '../../base/errors.js';
import { listed } from '../../base/words.js';
import { saysForecast } from '../../ingest/datasets/column-names.js';
import type { FileOptions } from '../../ingest/file-options.js';
import { cellsChosen, columnWord } from '../../table/chosen-columns.js';
import { MISSING } from '../../table/numbers.js';
import { quoted } from '../../table/refusals.js';
import type { Table } from '../../table/table.js';
import {
  givenFuels,
  isFuel,
  mayBeAmount,
  namesMeant,
  roleOfName,
  saysOnlyGeneration,
  saysPlant,
  SEEMS_NO_GENERATION,
} from './names.js';

const isNumber = (text = ''): boolean =>
  /^[-+−]?[\d.,' ]*\d[\d.,' ]*(e[-+]?\d+)?$/i.test(text.normalize('NFKC'));
const isEmpty = (text = ''): boolean => text === '' || MISSING.test(text);

/** Of a long table's columns of numbers: the only one, or one whose name says generation and has no rival. */
function generationCell(
  { header, cursor: { line } }: Table,
  cells: number[],
  { fuel = [] }: FileOptions,
): number {
  const likely = cells.filter((cell) => !SEEMS_NO_GENERATION.test(header[cell]!));
  const [best, rival] = cells.length === 1 ? likely : likely.filter((cell) => mayBeAmount(header[cell]!));
  if (best !== undefined && rival === undefined && (cells.length === 1 || saysOnlyGeneration(header[best]!)))
    return best;
  const names = listed(cells.map((cell) => quoted(header[cell]!)));
  if (likely.length === 0)
    throw new GridlakeError(
      `no column seems to have the generation of each row${names && `, only ${names}`}`,
      {
        line,
        fix: 'give a table of what was generated. If a column has that, call it "Generation", with its unit',
      },
    );
  const without = (kept: number): string[] =>
    cells.filter((cell) => cell !== kept).map((cell) => `${columnWord(header, cell)}=none`);
  throw new GridlakeError(`it is not clear which column has the generation of each row: ${names}`, {
    line,
    fix: 'leave the others out, each with --fuel COLUMN=none',
    choices: likely.map((cell) => ({
      label: `with ${quoted(header[cell]!)}`,
      options: { fuel: [fuel, without(cell)].flat() },
    })),
  });
}

/** The cells to read: those of numbers, and in a long table the one that names each row's fuel. */
export function amountCells(table: Table, rows: string[][], free: number[], options: FileOptions) {
  const { header } = table;
  const givenTo = (names: string[]) =>
    givenFuels(options).filter(({ name }) => namesMeant(names, name).length > 0);
  const hasFuel = (name: string): boolean =>
    isFuel(roleOfName(name)) || givenTo([name]).some(({ role }) => isFuel(role));
  const textsOf = (cell: number): string[] => [...new Set(rows.map((row) => row[cell] ?? ''))];
  const summed = [options.sum ?? []].flat().flatMap((column) => cellsChosen(header, column));
  // Numbers may be labels too: those of plants, and the 0 or 1 that marks a forecast.
  const isFlag = (cell: number): boolean =>
    saysForecast(header[cell]!) &&
    !hasFuel(header[cell]!) &&
    textsOf(cell).every((text) => /^[01]$/.test(text));
  const open = free.filter((cell) => !summed.includes(cell) && !saysPlant(header[cell]!) && !isFlag(cell));
  const numbers = open.filter((cell) => textsOf(cell).some(isNumber) || textsOf(cell).every(isEmpty));
  // The names of plants give the fuel only where no other column does.
  const texts = free
    .filter((cell) => !numbers.includes(cell))
    .sort((a, b) => +open.includes(b) - +open.includes(a));
  // A table that is sorted by fuel may start with one that is not known.
  const known = (cell: number): number => textsOf(cell).filter(hasFuel).length;
  const named = texts.filter((cell) => known(cell) > 0);
  // Of a category and its rollup, the finer one counts.
  const [finest] = named.filter((cell) => /fuel/i.test(header[cell]!)).sort((a, b) => known(b) - known(a));
  const label = finest ?? named[0] ?? texts.find((cell) => /fuel/i.test(header[cell]!));
  if (label === undefined || numbers.filter((cell) => hasFuel(header[cell]!)).length > 1)
    return { cells: open.filter((cell) => numbers.includes(cell) || hasFuel(header[cell]!)) };
  const leftOut = givenTo(header).flatMap(({ name }) => namesMeant(header, name));
  const filled = numbers.filter((cell) => !leftOut.includes(header[cell]!) && textsOf(cell).some(isNumber));
  return { label, cells: [generationCell(table, filled, options)] };
}
