import { type Choice, GridlakeError } from '../base/errors.js';
import { byteSize } from '../base/words.js';

/** A file that holds nothing we are looking for. That is an error only where the user named the file. */
export class UnrelatedFile extends GridlakeError {}

export const GET_IT_AGAIN = 'download or copy the file again';

/** A user's value, short and with its control characters escaped. */
export const quoted = (text: string): string =>
  JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);

export const badCell = (
  column: string,
  text: string,
  problem: string,
  line: number,
  fix: string,
  choices?: Choice[],
): GridlakeError =>
  new GridlakeError(`column ${quoted(column)} has ${quoted(text)}, ${problem}`, { line, fix, choices });

export const tooLarge = (what: string, limit: number, Refusal = GridlakeError): GridlakeError =>
  new Refusal(`${what} is larger than the limit of ${byteSize(limit)}`, {
    fix: 'split the data into several files',
  });

export const cutInRow = (counts: string, line: number): GridlakeError =>
  new GridlakeError(`the file ends inside a row, which has ${counts}`, {
    line,
    fix: `it was cut short: ${GET_IT_AGAIN}`,
  });
