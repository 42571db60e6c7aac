import { GridlakeError } from '../base/errors.js';
import { listed } from '../base/words.js';
import { quoted } from './refusals.js';

/** A column as the user gives it: by its name, or by its number from 1. */
export type ColumnChoice = string | number;

export const plainText = (text: string): string =>
  text.normalize('NFKC').toLowerCase().replace(/\s+/g, ' ').trim();

/** The cells that a choice means. The exact name comes first, then the name in any case, then the number. */
export function cellsChosen(names: readonly string[], choice: ColumnChoice | undefined): number[] {
  if (choice === undefined) return [];
  const where = (test: (name: string, cell: number) => boolean) =>
    names.flatMap((name, cell) => (test(name, cell) ? [cell] : []));
  const text = String(choice);
  const byNumber = /^\d+$/.test(text) ? where((_, cell) => cell + 1 === Number(text)) : [];
  if (typeof choice === 'number') return byNumber;
  const byName = [where((name) => name === text), where((name) => plainText(name) === plainText(text))];
  return byName.find((cells) => cells.length > 0) ?? byNumber;
}

/** The columns with their numbers, for a refusal. */
export const numberedColumns = (names: readonly string[]): string =>
  listed(
    names.map((name, cell) => `${cell + 1} ${quoted(name)}`),
    30,
  );

/** The one cell that a flag means. */
export function cellChosen(
  names: readonly string[],
  choice: ColumnChoice,
  flag: string,
  line: number,
): number {
  const [cell, other] = cellsChosen(names, choice);
  if (cell === undefined)
    throw new GridlakeError(`the header has no column ${quoted(String(choice))}`, {
      line,
      fix: `give ${flag} the name or the number of one of ${numberedColumns(names)}`,
    });
  if (other !== undefined)
    throw new GridlakeError(`columns ${cell + 1} and ${other + 1} are both called ${quoted(names[cell]!)}`, {
      line,
      fix: `give ${flag} the number of one`,
    });
  return cell;
}

/** What a flag calls a column: its name, or its number where the name would not find it alone. */
export function columnWord(names: readonly string[], cell: number): string {
  const name = names[cell]!;
  const isUsable = /^[^\p{C}-][^\p{C}]*$/u.test(name) && !/^column \d+$/.test(name);
  return isUsable && cellsChosen(names, name).length === 1 ? name : String(cell + 1);
}
