import { readFileSync, writeFileSync } from 'node:fs';
import { deserialize, serialize } from 'node:v8';
import type { Batch, Column } from '../../base/columns/batch.js';
import { cellsOf } from '../../base/columns/reshape.js';

// Rows wait on disk between reading and merging, so memory does not grow with the input. Packed, an hour
// takes about 20 bytes: times and lines rise evenly, most texts are constant, and figures have two decimals.

type Cells = Float64Array | Uint32Array;
type Packed = { first: number; step: number } | { hundredths: Int32Array } | { plain: Cells | Uint8Array };

interface Spilled {
  length: number;
  columns: { name: string; packed: Packed; values?: (string | null)[] }[];
}

const BLANK = -(2 ** 31);

function packNumbers(numbers: Float64Array): Packed {
  const hundredths = new Int32Array(numbers.length);
  for (let row = 0; row < numbers.length; row++) {
    const value = numbers[row]!;
    const scaled = (value * 100 + 0.5) | 0;
    if (scaled / 100 === value && value >= 0) hundredths[row] = scaled;
    else if (Number.isNaN(value)) hundredths[row] = BLANK;
    else return { plain: numbers };
  }
  return { hundredths };
}

function pack(column: Column): Packed {
  const cells = cellsOf(column);
  const first = cells[0]!;
  const step = cells.length > 1 ? cells[1]! - first : 0;
  let row = 0;
  while (row < cells.length && cells[row] === first + step * row) row++;
  if (row === cells.length) return { first, step };
  if (column instanceof Float64Array) return packNumbers(column);
  return { plain: column.values.length <= 256 ? new Uint8Array(cells) : cells };
}

function unpack<T extends Cells>(packed: Packed, cells: T): T {
  if ('plain' in packed) cells.set(packed.plain);
  else if ('hundredths' in packed) {
    const { hundredths } = packed;
    for (let row = 0; row < cells.length; row++)
      cells[row] = hundredths[row] === BLANK ? NaN : hundredths[row]! / 100;
  } else if (packed.step === 0) cells.fill(packed.first);
  else for (let row = 0; row < cells.length; row++) cells[row] = packed.first + packed.step * row;
  return cells;
}

export function writeSpill(path: string, { length, columns }: Batch): void {
  const spilled: Spilled = {
    length,
    columns: Object.entries(columns).map(([name, column]) => ({
      name,
      packed: pack(column),
      values: column instanceof Float64Array ? undefined : column.values,
    })),
  };
  writeFileSync(path, serialize(spilled));
}

export function readSpill(path: string): Batch {
  const { length, columns } = deserialize(readFileSync(path)) as Spilled;
  const unpacked = columns.map(({ name, packed, values }): [string, Column] => [
    name,
    values
      ? { codes: unpack(packed, new Uint32Array(length)), values }
      : unpack(packed, new Float64Array(length)),
  ]);
  return { length, columns: Object.fromEntries(unpacked) };
}
