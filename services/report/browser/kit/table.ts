import { fixed } from './format.js';

export interface Column<Row> {
  title: string;
  unit?: string;
  numeric: boolean;
  cell: (row: Row) => string;
  /** What a CSV gets in place of the cell's text. */
  value?: (row: Row) => number | string | null;
}

export const textColumn = <Row>(title: string, cell: (row: Row) => string): Column<Row> => ({
  title,
  numeric: false,
  cell,
});

export const numberColumn = <Row>(
  title: string,
  unit: string | undefined,
  decimals: 0 | 1 | 2,
  value: (row: Row) => number | null,
): Column<Row> => ({ title, unit, numeric: true, value, cell: (row) => fixed(value(row), decimals) });
