import { GridlakeError, wrongCall } from '../base/errors.js';
import { counted, listed, shellWord } from '../base/words.js';
import { cellChosen, cellsChosen, plainText } from './chosen-columns.js';
import type { Cursor } from './cursor.js';
import { GET_IT_AGAIN, quoted } from './refusals.js';
import type { Table } from './table.js';

const VALUES_SHOWN = 12;

interface Condition {
  cell: number;
  values: string[];
}

/** A name may have an equals sign in it, and so may a value. */
function split(names: readonly string[], where: string): [column: string, value: string] {
  const splits = [...where.matchAll(/=/g)].map(({ index }): [string, string] => [
    where.slice(0, index).trim(),
    where.slice(index + 1),
  ]);
  const found = splits.find(([column]) => cellsChosen(names, column).length > 0) ?? splits[0];
  if (found) return found;
  throw wrongCall(`--where cannot be ${quoted(where)}`, 'give COLUMN=VALUE');
}

/** A value that no row has is a slip, and would leave rows out that were meant. */
function checkValues({ header, cursor }: Table, { cell, values }: Condition): void {
  const missing = new Set(values);
  const seen = new Set<string>();
  for (const rows = cursor.rest(); missing.size > 0 && rows.next();) {
    const text = rows.text(cell);
    missing.delete(plainText(text));
    if (seen.size <= VALUES_SHOWN) seen.add(text);
  }
  const [value] = missing;
  if (value === undefined) return;
  if (seen.size === 0)
    throw new GridlakeError('the table has a header but no rows', { line: cursor.line, fix: GET_IT_AGAIN });
  const more = seen.size > VALUES_SHOWN ? ' and more' : '';
  throw new GridlakeError(`no row has ${quoted(value)} in column ${quoted(header[cell]!)}`, {
    line: cursor.line,
    fix: `give --where one of ${listed([...seen].slice(0, VALUES_SHOWN).map(quoted), VALUES_SHOWN)}${more}`,
  });
}

/**
 * Tests a row against each COLUMN=VALUE, whatever the case. Values for one column are alternatives, and
 * every column that is named must match. Undefined where there is no condition.
 */
export function rowTest(
  table: Table,
  where: string | readonly string[] = [],
): ((row: Cursor) => boolean) | undefined {
  const conditions: Condition[] = [];
  for (const each of [where].flat()) {
    const [column, value] = split(table.header, each);
    const cell = cellChosen(table.header, column, '--where', table.cursor.line);
    const same = conditions.find((condition) => condition.cell === cell);
    if (same) same.values.push(plainText(value));
    else conditions.push({ cell, values: [plainText(value)] });
  }
  if (conditions.length === 0) return undefined;
  for (const condition of conditions) checkValues(table, condition);
  let width = 0;
  return (row) => {
    const failed = conditions.filter(({ cell, values }) => !values.includes(plainText(row.text(cell))));
    // A last row that is narrower than one that matched may have lost what would match, unless it is a footer.
    const isCut =
      failed.length > 0 &&
      !row.lineEnded &&
      row.width < width &&
      failed.every(
        ({ cell, values }) =>
          cell >= row.width - 1 && values.some((value) => value.startsWith(plainText(row.text(cell)))),
      );
    if (isCut && !/^(total|sum)/i.test(row.text(0)) && row.texts().some((text) => /^\d/.test(text)))
      throw new GridlakeError('the file ends inside a row, so --where cannot tell whether it counts', {
        line: row.line,
        fix: `it was cut short: ${GET_IT_AGAIN}`,
      });
    if (failed.length === 0) width = row.width;
    return failed.length === 0;
  };
}

export const whereFlags = (where: string | readonly string[] = []): string =>
  [where]
    .flat()
    .map((each) => `--where ${shellWord(each)}`)
    .join(' ');

/** Makes the table's cursor pass over the rows that do not match, and notes how many those are. */
export function keepRows(table: Table, where: string | readonly string[] | undefined): void {
  const test = rowTest(table, where);
  if (!test) return;
  let [kept, left] = [0, 0];
  for (const rows = table.cursor.rest(); rows.next();) {
    if (test(rows)) kept++;
    else left++;
  }
  if (kept === 0)
    throw new GridlakeError(`no row matches all of ${whereFlags(where)}`, {
      line: table.cursor.line,
      fix: 'leave one of them out',
    });
  if (left > 0) table.notices.push(`${whereFlags(where)} left out ${counted(left, 'row')}`);
  table.cursor.keeps = test;
}
