import { element, note } from './dom.js';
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

/** A chart's figures, folded away until the reader asks for them. */
export function table<Row>(
  title: string,
  columns: Column<Row>[],
): { element: HTMLElement; show: (rows: Row[]) => void } {
  const aligned = ({ numeric }: Column<Row>): Record<string, string> => (numeric ? { class: 'number' } : {});
  const headings = columns.map((column) =>
    element(
      'th',
      { scope: 'col', ...aligned(column) },
      column.title,
      column.unit !== undefined && note(column.unit),
    ),
  );
  const body = element('tbody');
  const frame = element(
    'div',
    { class: 'scroll', tabindex: '0', role: 'region', 'aria-label': title },
    element('table', {}, element('thead', {}, element('tr', {}, ...headings)), body),
  );
  const details = element('details', {}, element('summary', {}, `Table: ${title}`), frame);
  const line = (row: Row) =>
    element('tr', {}, ...columns.map((column) => element('td', aligned(column), column.cell(row))));
  let pending: Row[] = [];
  // There can be thousands of rows, so they are laid out only when they can be seen.
  const fill = () => body.replaceChildren(...(details.open ? pending.map(line) : []));
  details.addEventListener('toggle', fill);

  return {
    element: details,
    show(rows) {
      details.hidden = rows.length === 0;
      pending = rows;
      fill();
    },
  };
}
