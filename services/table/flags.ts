import { MISSING } from './numbers.js';
import { badCell } from './refusals.js';
import { TextReader } from './texts.js';

// A spreadsheet saves true and false in its own language.
const TRUE =
  /^(true|t|yes|y|1(\.0)?|vero|wahr|vrai|verdadero|verdadeiro|waar|sant|sand|sann|tosi|prawda|pravda|igaz|doğru|истина)$/;
const FALSE =
  /^(false|f|no|n|0(\.0)?|falso|falsch|faux|onwaar|falskt|falsk|usann|epätosi|fałsz|nepravda|hamis|yanl[iı]ş|ложь)$/;

/** Reads true and false. */
export class FlagReader extends TextReader {
  constructor(name: string) {
    super((text, line) => {
      const word = text.normalize('NFKC').toLowerCase();
      if (word === '' || MISSING.test(word)) return '';
      if (TRUE.test(word)) return '1';
      if (FALSE.test(word)) return '0';
      throw badCell(
        name,
        text,
        'which is neither true nor false',
        line,
        'write true or false, or leave it blank',
      );
    });
  }

  /** 1, 0, or NaN for a blank. */
  flags(): Float64Array {
    const { codes, values } = this.finish();
    const numbers = values.map((value) => Number(value ?? NaN));
    const flags = new Float64Array(codes.length);
    for (let row = 0; row < flags.length; row++) flags[row] = numbers[codes[row]!]!;
    return flags;
  }
}
