import { GridlakeError } from '../base/errors.js';
import { groupDigits } from '../base/words.js';
import { LIMITS } from '../base/limits.js';
import type { Cell } from './typed-rows.js';

const LAST_ROW = 1_048_576;
const LAST_COLUMN = 16_384;
/** Up to here an empty column is kept, since users count it when they give a column's number. */
const LAST_COUNTED_COLUMN = 256;

/** The cells of a sheet that hold something. Rows and columns count from 1. */
export class SheetGrid {
  private readonly cells: Cell[] = [];
  /** Each cell's index in a full sheet. They ascend. */
  private readonly places: number[] = [];
  private readonly columns = new Set<number>();
  private filledRows = 0;
  lastRow = 0;

  add(row: number, column: number, cell: Cell): void {
    const place = row * LAST_COLUMN + column - 1;
    if (!(row >= 1 && row <= LAST_ROW && column <= LAST_COLUMN && place > (this.places.at(-1) ?? 0)))
      throw new Error(`the cell in row ${row}, column ${column} is out of place`);
    this.cells.push(cell);
    this.places.push(place);
    this.columns.add(column);
    if (row > this.lastRow) this.filledRows++;
    this.lastRow = row;
  }

  /** All are equally wide, but for those with nothing, or only one cell far to the right, which are empty. */
  *rows(): Generator<Cell[]> {
    const used = [...this.columns].sort((a, b) => a - b);
    const counted = used.findLast((column) => column <= LAST_COUNTED_COLUMN) ?? 0;
    const far = used.filter((column) => column > counted);
    const farIndexes = new Map(far.map((column, index) => [column, counted + index]));
    const width = counted + far.length;
    if (this.filledRows * width - this.cells.length > LIMITS.emptyCells) {
      throw new GridlakeError(
        `a sheet has more empty cells among its others than the limit of ${groupDigits(LIMITS.emptyCells)}`,
        { fix: 'copy the table to a workbook of its own' },
      );
    }
    const columnAt = (cell: number): number => (this.places[cell]! % LAST_COLUMN) + 1;
    for (let row = 1, start = 0, end = 0; row <= this.lastRow; row++, start = end) {
      while (end < this.places.length && this.places[end]! < (row + 1) * LAST_COLUMN) end++;
      const isStrayNote = end === start + 1 && columnAt(start) > LAST_COUNTED_COLUMN;
      const cells = end === start || isStrayNote ? [] : new Array<Cell>(width);
      for (let cell = start; cell < end && !isStrayNote; cell++)
        cells[farIndexes.get(columnAt(cell)) ?? columnAt(cell) - 1] = this.cells[cell];
      yield cells;
    }
  }
}
