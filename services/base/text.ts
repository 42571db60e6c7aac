// The one place where bytes become text, by the Encoding Standard's rule: a byte-order mark names the encoding, or
// else the user does, or else it is UTF-8. Nothing is guessed, since one code page passes for another.
import { isUtf8 } from 'node:buffer';
import { createRequire } from 'node:module';
import type * as Encodings from '@exodus/bytes/encoding.js';
import { GridlakeError, wrongCall } from './errors.js';
import { LIMITS } from './limits.js';
import { byteSize } from './words.js';

// Loaded on first use, since each thread would otherwise pay for it on files that need no converting.
const encodings = () => createRequire(import.meta.url)('@exodus/bytes/encoding.js') as typeof Encodings;

const UNREADABLE = '\ufffd';

export function checkEncoding(encoding: string): void {
  if ((encodings().normalizeEncoding(encoding) ?? 'replacement') !== 'replacement') return;
  throw wrongCall(
    `${JSON.stringify(encoding)} is not a known encoding`,
    'give --encoding a name such as windows-1252, windows-1251, shift_jis or gbk',
  );
}

/** The tokenizer reads UTF-8 in place, so such bytes are not copied. Zeros are valid in it, but are not text. */
const alreadyUtf8 = (bytes: Buffer): Buffer | undefined =>
  isUtf8(bytes) && !bytes.includes(0)
    ? bytes.subarray(bytes.toString('utf8', 0, 3) === '\ufeff' ? 3 : 0)
    : undefined;

/** For a look at a file's first bytes, which may end inside a character or be no text at all. */
export const peekText = (bytes: Buffer, encoding?: string): string =>
  alreadyUtf8(bytes)?.toString() ?? encodings().legacyHookDecode(bytes, encoding);

/** A whole file as UTF-8 with no byte-order mark, or a refusal that names the first line that cannot be read. */
export function toUtf8(bytes: Buffer, encoding?: string): Buffer {
  const unchanged = alreadyUtf8(bytes);
  if (unchanged) return unchanged;
  if (bytes.length > LIMITS.convertedBytes)
    throw new GridlakeError(`text that is not UTF-8 may have at most ${byteSize(LIMITS.convertedBytes)}`, {
      fix: 'save it as UTF-8, or split it',
    });
  const text = peekText(bytes, encoding);
  const lost = text.indexOf(UNREADABLE);
  if (lost < 0) return Buffer.from(text);
  const cause = lost === text.length - 1 ? 'ends inside a character, or is' : 'is';
  throw new GridlakeError(`the text ${cause} not ${encoding ?? 'UTF-8'}`, {
    line: text.slice(0, lost).split(/\r\n?|\n/).length,
    fix: 'name the encoding that it was saved in, as in --encoding windows-1252, or save it as "CSV UTF-8"',
    choices: encoding
      ? undefined
      : [{ label: 'as Western European text', options: { encoding: 'windows-1252' } }],
  });
}

/** For a format that is always UTF-8, and is read in pieces. */
export async function* utf8Pieces(chunks: AsyncIterable<Buffer>): AsyncGenerator<string> {
  const decoder = new TextDecoder();
  for await (const chunk of chunks) yield decoder.decode(chunk, { stream: true });
}
