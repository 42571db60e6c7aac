import { exact, textArgument, wholeArgument, wrongArgument } from '../arguments.js';
import { call, type Column, type Operand } from '../expression.js';
import { columnOf, type Input, type NamesIn, ofOne, someColumns } from '../inputs.js';
import { operation } from '../nodes.js';

type Text<Reads extends string> = Column<NoInfer<Reads>, string | null>;

const ofText = (name: string) => ofOne<string | null>(operation(name, ['string'], 'string'));

// DuckDB's own would trim other blanks too, such as the no-break space.
const trimming = (name: string) =>
  ofOne<string | null>(
    operation(name, ['string'], 'string', ([text], { spark }) => `${name}(${text}${spark ? '' : ", ' '"})`),
  );

/** In capitals. ß becomes SS. */
export const upper = ofOne<string | null>(
  operation('upper', ['string'], 'string', ([text]) => `upper(replace(${text}, 'ß', 'ss'))`),
);
/** In small letters. */
export const lower = ofText('lower');
/** Removes spaces at both ends. */
export const trim = trimming('trim');
/** Removes leading spaces. */
export const ltrim = trimming('ltrim');
/** Removes trailing spaces. */
export const rtrim = trimming('rtrim');
/** Counts the characters. */
export const length = ofOne<number | null>(operation('length', ['string'], 'int'));

/** Joins texts, and is null if any is. */
export const concat = <const All extends Operand<string>[]>(
  ...inputs: All
): Column<NamesIn<All[number]>, string | null> =>
  call(
    operation('concat', ['string'], 'string', (args) => `(${args.join(' || ')})`),
    ...someColumns('concat', inputs),
  );

/** Joins those that are not null. */
export const concatWs = <const All extends Operand<string>[]>(
  separator: string,
  ...inputs: All
): Column<NamesIn<All[number]>, string> =>
  call(
    operation('concat_ws', ['string'], 'string'),
    textArgument('concatWs', 'a separator', separator),
    ...someColumns('concatWs', inputs),
  );

/** A part of the text. The first character is 1, and the last is -1. */
export const substring = exact(
  'substring',
  <Reads extends string>(input: Input<Reads>, start: number, length: number): Text<Reads> =>
    columnOf(input).substr(start, length),
);

/** Where the text first occurs, from 1, or 0. */
export const instr = exact(
  'instr',
  <Reads extends string>(input: Input<Reads>, text: string): Column<NoInfer<Reads>, number | null> =>
    call(operation('instr', ['string'], 'int'), columnOf(input), text),
);

/** Replaces every occurrence, by default with nothing. */
export const replace = exact(
  'replace',
  <Reads extends string>(input: Input<Reads>, text: string, by?: string): Text<Reads> =>
    call(operation('replace', ['string'], 'string'), columnOf(input), text, by ?? ''),
);

const padding = (name: string) =>
  exact(name, <Reads extends string>(input: Input<Reads>, length: number, pad?: string): Text<Reads> => {
    wholeArgument(name, length, 0);
    if (pad === '') throw wrongArgument(name, 'a text to pad with', pad);
    return call(
      operation(name, ['string'], 'string', ([text, by]) => `${name}(${text}, ${length}, ${by})`),
      columnOf(input),
      pad ?? ' ',
    );
  });

/** Pads on the left, or cuts, to that length. */
export const lpad = padding('lpad');
/** Pads on the right, or cuts, to that length. */
export const rpad = padding('rpad');

/** A group of the first match, or an empty text. Group 0 is the whole match. */
export const regexpExtract = exact(
  'regexpExtract',
  <Reads extends string>(input: Input<Reads>, pattern: string, group: number): Text<Reads> => {
    wholeArgument('regexpExtract', group, 0);
    const extract = operation(
      'regexpExtract',
      ['string'],
      'string',
      (args) => `regexp_extract(${args.join(', ')}, ${group})`,
    );
    return call(extract, columnOf(input), textArgument('regexpExtract', 'a pattern as a string', pattern));
  },
);

const REGEXP_REPLACE = operation(
  'regexpReplace',
  ['string'],
  'string',
  ([text, pattern, forSpark, forDuckDb], { spark }) =>
    `regexp_replace(${text}, ${pattern}, ${spark ? forSpark : `${forDuckDb}, 'g'`})`,
);

/** Replaces every match. `$1` stands for the first group. */
export const regexpReplace = exact(
  'regexpReplace',
  <Reads extends string>(input: Input<Reads>, pattern: string, by: string): Text<Reads> => {
    const forDuckDb = textArgument('regexpReplace', 'a text to put in', by).replace(
      /\\(.)|\$(\d)/gs,
      (_, escaped: string | undefined, group: string) =>
        escaped === undefined ? `\\${group}` : escaped.replace('\\', '\\\\'),
    );
    return call(
      REGEXP_REPLACE,
      columnOf(input),
      textArgument('regexpReplace', 'a pattern as a string', pattern),
      by,
      forDuckDb,
    );
  },
);
