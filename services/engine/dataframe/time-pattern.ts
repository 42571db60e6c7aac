import { GridlakeError } from '../../base/errors.js';
import { shown } from './arguments.js';

/** The SQL of one field, from that of the time on the clocks and of their offset in milliseconds. */
type Field = (time: { local: string; offset: string; spark: boolean }) => string;

// prettier-ignore
const STRFTIME = {
  y: '%Y', yy: '%y', yyy: '%Y', yyyy: '%Y', M: '%-m', MM: '%m', MMM: '%b', MMMM: '%B', d: '%-d', dd: '%d', D: '%-j', DDD: '%j',
  E: '%a', EE: '%a', EEE: '%a', EEEE: '%A', H: '%-H', HH: '%H', h: '%-I', hh: '%I', a: '%p', m: '%-M', mm: '%M', s: '%-S', ss: '%S',
};

const digits = (number: string, width: number): string => `lpad(CAST(${number} AS STRING), ${width}, '0')`;

const offsetField =
  (separator: string, zero?: string): Field =>
  ({ offset }) => {
    const minutes = `CAST(floor(abs(${offset}) / 60000) AS INT)`;
    const hours = `CAST(floor(${minutes} / 60) AS INT)`;
    const text = `if(${offset} < 0, '-', '+') || ${digits(hours, 2)} || '${separator}' || ${digits(`${minutes} % 60`, 2)}`;
    return zero ? `if(${offset} = 0, '${zero}', ${text})` : text;
  };

const named =
  (letters: string, inDuckDb: (local: string) => string): Field =>
  ({ local, spark }) =>
    spark ? `date_format(${local}, '${letters}')` : inDuckDb(local);

const FIELDS = new Map<string, Field>([
  ...Object.entries(STRFTIME).map(
    ([letters, code]) => [letters, named(letters, (local) => `strftime(${local}, '${code}')`)] as const,
  ),
  ...['S', 'SS', 'SSS', 'SSSSSS'].map(
    (letters) =>
      [letters, named(letters, (local) => `left(strftime(${local}, '%f'), ${letters.length})`)] as const,
  ),
  ['Q', ({ local }) => digits(`quarter(${local})`, 1)],
  ['QQ', ({ local }) => digits(`quarter(${local})`, 2)],
  ['QQQ', ({ local }) => `'Q' || ${digits(`quarter(${local})`, 1)}`],
  ['XX', offsetField('', 'Z')],
  ['XXX', offsetField(':', 'Z')],
  ['xx', offsetField('')],
  ['xxx', offsetField(':')],
  ['Z', offsetField('')],
]);

/** A pattern in Spark's letters, as its fields and the plain texts between them. */
export function patternPieces(pattern: string): (Field | string)[] {
  return [...pattern.matchAll(/'((?:[^']|'')*)'|([a-zA-Z])\2*|[^a-zA-Z'[\]{}#]+|[^]/g)].map(
    ([piece, quoted, letter]) => {
      if (quoted !== undefined) return quoted === '' ? "'" : quoted.replaceAll("''", "'");
      const known = letter ? FIELDS.get(piece) : /['[\]{}#]/.test(piece) ? undefined : piece;
      if (known !== undefined) return known;
      throw new GridlakeError(`dateFormat does not know ${shown(piece)} in ${shown(pattern)}`, {
        fix: `write it as in yyyy-MM-dd'T'HH:mm, with other text between quotes. The fields are ${[...FIELDS.keys()].join(' ')}`,
      });
    },
  );
}
