import avro from 'avsc';
import { type Column, Dictionary } from '../../base/columns/batch.js';
import type { Block } from '../../table/avro-container.js';

// Decodes records straight into columns. The loop is compiled for the file's schema, so it makes no object for a row
// and no string for a text that repeats the row above. Only numbers from that schema enter its code.

export interface WrittenField {
  name: string;
  type: unknown;
}

/** A field to keep, and whether as text. */
export type Wanted = Map<string, { isText: boolean }>;

/** Reads a zigzag varint into `n`. */
const LONG = `x = bytes[at++]; sign = x & 1; n = (x & 127) >> 1;
  for (scale = 64; x > 127; scale *= 128) n += ((x = bytes[at++]) & 127) * scale;
  if (sign) n = -n - 1;`;
const LENGTH = `${LONG} if (n < 0) throw new RangeError();`;

const primitiveOf = (type: unknown): unknown =>
  typeof type === 'object' && type && 'type' in type ? type.type : type;

const SKIP: Record<string, string | undefined> = {
  null: '',
  boolean: 'at++;',
  int: 'while (bytes[at++] > 127);',
  long: 'while (bytes[at++] > 127);',
  float: 'at += 4;',
  double: 'at += 8;',
  string: `${LENGTH} at += n;`,
  bytes: `${LENGTH} at += n;`,
};

function readCode(primitive: string, field: number, isText: boolean): string | undefined {
  const cell = `cells${field}[row]`;
  const whole = `${LONG} if (Math.abs(n) > ${Number.MAX_SAFE_INTEGER}) throw new Error('a whole number is too large'); ${cell} = n;`;
  return {
    null: isText ? '' : `${cell} = NaN;`,
    boolean: `${cell} = bytes[at++];`,
    int: whole,
    long: whole,
    float: `${cell} = view.getFloat32(at, true); at += 4;`,
    double: `${cell} = view.getFloat64(at, true); at += 8;`,
    string: `${LENGTH}
      x = 0;
      if (n === size${field}) while (x < n && bytes[at + x] === bytes[above${field} + x]) x++;
      if (n !== size${field} || x < n) code${field} = texts[${field}].codeOf(bytes.toString('utf8', at, at + n));
      above${field} = at; size${field} = n; at += n; ${cell} = code${field};`,
  }[primitive];
}

function fieldCode({ type }: WrittenField, field: number, kept: { isText: boolean } | undefined): string {
  const branches = [type].flat().map((branch) => {
    const primitive = primitiveOf(branch);
    if (typeof primitive !== 'string' || !Object.hasOwn(SKIP, primitive)) return undefined;
    return kept ? readCode(primitive, field, kept.isText) : SKIP[primitive];
  });
  // Enums, records and lists are rare in a table, and are left to avsc.
  if (branches.includes(undefined) || branches.length > 64)
    return `x = types[${field}].decode(bytes, at); if ((at = x.offset) < 0) throw new RangeError();
      ${kept ? `cells${field}[row] = texts[${field}].codeOf(x.value);` : ''}`;
  if (!Array.isArray(type)) return branches[0]!;
  const cases = branches.map((code, index) => `case ${2 * index}: ${code} break;`);
  return `switch (bytes[at++]) { ${cases.join('\n')} default: throw new RangeError(); }`;
}

type Loop = (
  bytes: Buffer,
  view: DataView,
  row: number,
  end: number,
  cells: unknown[],
  texts: Dictionary[],
  types: avro.Type[],
) => number;

const loops = new Map<string, Loop>();

/** It is kept, or V8 would soon forget how it had optimized it. */
function loopOf(body: string): Loop {
  if (!loops.has(body))
    // eslint-disable-next-line @typescript-eslint/no-implied-eval
    loops.set(body, new Function('bytes', 'view', 'row', 'end', 'cells', 'texts', 'types', body) as Loop);
  return loops.get(body)!;
}

/** Gives a function that makes columns of some blocks. A text field may be an enum; no other is anything but primitive. */
export function blockDecoder(
  written: { fields: WrittenField[] },
  wanted: Wanted,
): (blocks: Block[], rows: number) => Record<string, Column> {
  const { fields } = written;
  const types = (avro.Type.forSchema(written as avro.Schema) as avro.types.RecordType).fields.map(
    ({ type }) => type,
  );
  const state = fields.flatMap(({ name }, field) =>
    wanted.has(name)
      ? `const cells${field} = cells[${field}]; let above${field} = 0, size${field} = -1, code${field} = 0;`
      : [],
  );
  const body = `let at = 0, x = 0, n = 0, sign = 0, scale = 0; ${state.join('\n')}
    for (; row < end; row++) { ${fields.map((field, index) => fieldCode(field, index, wanted.get(field.name))).join('\n')} }
    return at;`;
  const loop = loopOf(body);

  return (blocks, rows) => {
    const texts = fields.map(() => new Dictionary());
    const cells = fields.map(
      ({ name }) => wanted.get(name) && new (wanted.get(name)!.isText ? Uint32Array : Float64Array)(rows),
    );
    let row = 0;
    for (const { count, data } of blocks) {
      try {
        const view = new DataView(data.buffer, data.byteOffset, data.length);
        if (loop(data, view, row, (row += count), cells, texts, types) !== data.length)
          throw new RangeError();
      } catch (error) {
        throw error instanceof RangeError
          ? new Error('a block does not hold the records that it says')
          : error;
      }
    }
    const columns = fields.flatMap(({ name }, field): [string, Column][] => {
      const column = cells[field];
      return column
        ? [[name, column instanceof Uint32Array ? { codes: column, values: texts[field]!.values } : column]]
        : [];
    });
    return Object.fromEntries(columns);
  };
}
