import type { Batch } from '../../base/columns/batch.js';
import { isoTime } from '../../base/columns/cell-text.js';
import { concat, numbersOf } from '../../base/columns/reshape.js';
import { GridlakeError } from '../../base/errors.js';
import { mergeRepeats } from './repeats.js';
import { readSpill } from './spill.js';

/** The hours that one table gave for one zone. */
export interface Piece {
  zone: string;
  spill: string;
  name: string;
  origin: string;
}

/** One zone's hours from all its tables, which must agree. `overruled` gets those whose descriptions gave way. */
export function joinPieces(pieces: readonly Piece[], overruled = new Set<string>()): Batch {
  const batches = pieces.map(({ spill }, index) => {
    const { length, columns } = readSpill(spill);
    return { length, columns: { ...columns, piece: new Float64Array(length).fill(index) } };
  });
  const rows = concat(batches);
  const pieceOf = (row: number): Piece => pieces[numbersOf(rows, 'piece')[row]!]!;
  const lines = numbersOf(rows, 'line');
  const { length, columns } = mergeRepeats(
    rows,
    ({ row, other, difference }) => {
      const hour = `${pieceOf(row).zone} at ${isoTime(numbersOf(rows, 'datetime')[row]!)}`;
      throw new GridlakeError(
        `it disagrees with ${pieceOf(other).name}, line ${lines[other]}, on ${hour}: ${difference}`,
        {
          file: pieceOf(row).name,
          line: lines[row],
          fix: 'ingest them in separate commands, the one to keep last',
        },
      );
    },
    (row) => overruled.add(pieceOf(row).origin),
  );
  delete columns.piece;
  delete columns.line;
  return { length, columns };
}
