import { isUtf8 } from 'node:buffer';
import { GridlakeError } from '../base/errors.js';
import { GET_IT_AGAIN, quoted } from './refusals.js';

const CHUNK_BYTES = 1 << 24;
const UTF8_MARK = Buffer.from('\ufeff');
// Over bytes read as Latin-1: a run of them above ASCII.
const HIGH_BYTES = /[\x80-\xff]+/g;
// Western words have an accent here and there. Other scripts have nothing else.
const LONGEST_WESTERN_RUN = 3;

// Node 20's own TextDecoder reads Windows-1252 as Latin-1, and so loses the euro sign and curly quotes.
const loadIconv = async () => (await import('iconv-lite')).default;

/** UTF-16, told by its byte-order mark or by the zeros between ASCII letters. */
export function wideEncodingOf(bytes: Buffer): 'utf-16le' | 'utf-16be' | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  const start = bytes.toString('latin1', 0, 8);
  if (/^([^\0]\0){4}/.test(start)) return 'utf-16le';
  return /^(\0[^\0]){4}/.test(start) ? 'utf-16be' : undefined;
}

const withoutMark = (bytes: Buffer): Buffer =>
  bytes.subarray(0, 3).equals(UTF8_MARK) ? bytes.subarray(3) : bytes;

/** Good enough to find a header in, since names are matched by their ASCII letters. */
export function headAsUtf8(head: Buffer): Buffer {
  const wide = wideEncodingOf(head);
  return wide ? Buffer.from(new TextDecoder(wide).decode(head)) : withoutMark(head);
}

export async function checkEncoding(encoding: string): Promise<void> {
  if ((await loadIconv()).encodingExists(encoding)) return;
  throw new GridlakeError(`${quoted(encoding)} is not a known encoding`, {
    fix: 'give --encoding a name such as windows-1250, windows-1251, shift_jis or gbk',
    exitCode: 2,
  });
}

async function convert(bytes: Buffer, encoding: string): Promise<Buffer> {
  const decoder = (await loadIconv()).getDecoder(encoding);
  const pieces: Buffer[] = [];
  let rest = '';
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
    const text = rest + decoder.write(bytes.subarray(at, at + CHUNK_BYTES));
    // Half of a surrogate pair waits for its other half.
    rest = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : '';
    pieces.push(Buffer.from(rest ? text.slice(0, -1) : text));
  }
  return Buffer.concat([...pieces, Buffer.from(rest + (decoder.end() ?? ''))]);
}

const lineAt = (bytes: Buffer, offset: number): number =>
  bytes.toString('latin1', 0, offset).split(/\r\n|\r|\n/).length;

/** Keeps what is UTF-8 already, as in a file that two programs have edited. */
async function convertWestern(bytes: Buffer, notices: string[]): Promise<Buffer> {
  const iconv = await loadIconv();
  const pieces: Buffer[] = [];
  let first: number | undefined;
  for (let start = 0, end; start < bytes.length; start = end) {
    for (end = Math.min(start + CHUNK_BYTES, bytes.length); (bytes[end] ?? 0) > 127;) end++;
    const text = bytes.toString('latin1', start, end).replace(HIGH_BYTES, (run, offset: number) => {
      const raw = Buffer.from(run, 'latin1');
      if (isUtf8(raw)) return run;
      first ??= start + offset;
      const western = iconv.decode(raw, 'windows-1252');
      if (run.length <= LONGEST_WESTERN_RUN && !western.includes('\ufffd'))
        return Buffer.from(western).toString('latin1');
      throw new GridlakeError('the text is not UTF-8, and does not look like Windows-1252 either', {
        line: lineAt(bytes, start + offset),
        fix: 'name its code page, as in --encoding windows-1251, or save it as "CSV UTF-8"',
      });
    });
    pieces.push(Buffer.from(text, 'latin1'));
  }
  notices.push(
    `line ${lineAt(bytes, first!)} is not UTF-8, so such text was read as Windows-1252 (--encoding names another code page)`,
  );
  return Buffer.concat(pieces);
}

/** The text as UTF-8 with no byte-order mark. A file that is so already is not copied. */
export async function toUtf8(file: Buffer, encoding: string | undefined, notices: string[]): Promise<Buffer> {
  const wide = wideEncodingOf(file);
  if (wide && file.length % 2 === 1)
    throw new GridlakeError('the file ends inside a UTF-16 character', { fix: GET_IT_AGAIN });
  if (wide) return convert(file, wide);
  const bytes = withoutMark(file);
  if (isUtf8(bytes)) return bytes;
  if (encoding === undefined) return convertWestern(bytes, notices);
  const converted = await convert(bytes, encoding);
  const lost = converted.indexOf('\ufffd');
  if (lost < 0) return converted;
  throw new GridlakeError(`the text is not valid ${encoding}`, {
    line: lineAt(converted, lost),
    fix: 'give --encoding the code page that the file was saved in',
  });
}
