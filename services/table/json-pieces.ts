// JSON.parse takes many times a text's size in memory, so a long list is parsed item by item, as it is read.

const LONGEST_PARSED_WHOLE = 1 << 16;
/** Each level scans the text again, and no table lies deeper. */
const DEEPEST_SPLIT = 3;

const byteOf = (sign: string): number => sign.charCodeAt(0);
const [QUOTE, BACKSLASH, COMMA, COLON, LINE_FEED, RETURN] = [...'"\\,:\n\r'].map(byteOf);
const [OPEN_LIST, CLOSE_LIST, OPEN_RECORD, CLOSE_RECORD] = [...'[]{}'].map(byteOf);
const SPACES = new Set([...' \t\n\r'].map(byteOf));

export type Fields = Record<string, unknown>;

/** Where the next separator stands outside all quotes and brackets, or else the end. */
function nextSeparator(text: Buffer, from: number, separator?: number, other?: number): number {
  for (let at = from, depth = 0; at < text.length; at++) {
    const byte = text[at];
    if (byte === QUOTE) {
      while (++at < text.length && text[at] !== QUOTE) if (text[at] === BACKSLASH) at++;
    } else if (byte === OPEN_LIST || byte === OPEN_RECORD) depth++;
    else if (byte === CLOSE_LIST || byte === CLOSE_RECORD) depth--;
    else if (depth === 0 && (byte === separator || byte === other)) return at;
  }
  return text.length;
}

function trimmed(text: Buffer, start: number, end = text.length): Buffer {
  while (start < end && SPACES.has(text[start]!)) start++;
  while (start < end && SPACES.has(text[end - 1]!)) end--;
  return text.subarray(start, end);
}

function* split(text: Buffer, separator?: number, other?: number): Generator<Buffer> {
  for (let start = 0, end; text.length > 0 && start <= text.length; start = end + 1)
    yield trimmed(text, start, (end = nextSeparator(text, start, separator, other)));
}

const partsInside = (text: Buffer): Generator<Buffer> => split(trimmed(text, 1, text.length - 1), COMMA);

class LongList {
  constructor(
    private readonly text: Buffer,
    private readonly depth: number,
  ) {}

  *[Symbol.iterator](): Generator<unknown> {
    for (const item of partsInside(this.text)) yield parse(item, this.depth + 1);
  }

  holdsOnlyRecords(): boolean {
    for (const item of partsInside(this.text)) if (item[0] !== OPEN_RECORD) return false;
    return true;
  }
}

function parse(text: Buffer, depth: number): unknown {
  if (text.length > LONGEST_PARSED_WHOLE && depth <= DEEPEST_SPLIT) {
    if (text[0] === OPEN_LIST && text.at(-1) === CLOSE_LIST) return new LongList(text, depth);
    if (text[0] === OPEN_RECORD && text.at(-1) === CLOSE_RECORD) {
      const fields = Array.from(partsInside(text), (field): [string, unknown] => {
        const colon = nextSeparator(field, 0, COLON);
        const name = JSON.parse(field.toString('utf8', 0, colon)) as string;
        return [name, parse(trimmed(field, colon + 1), depth + 1)];
      });
      return Object.fromEntries(fields);
    }
  }
  return JSON.parse(text.toString());
}

export const isList = (value: unknown): value is Iterable<unknown> =>
  Array.isArray(value) || value instanceof LongList;

export const isRecord = (value: unknown): value is Fields =>
  typeof value === 'object' && value !== null && !isList(value);

export const isListOfRecords = (value: unknown): value is Iterable<Fields> =>
  value instanceof LongList ? value.holdsOnlyRecords() : Array.isArray(value) && value.every(isRecord);

/** One document, a list of them, or one on each line. What is not JSON throws a SyntaxError once it is reached. */
export function* documentsOf(text: Buffer): Generator<unknown> {
  for (const line of split(text, LINE_FEED, RETURN)) {
    const value = line.length > 0 ? parse(line, 0) : [];
    yield* isList(value) ? value : [value];
  }
}
