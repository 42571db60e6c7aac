import { useState } from 'preact/hooks';
import type { Column } from '../kit/table.js';

/** The figures behind a chart. */
export interface Sheet<Row> {
  columns: Column<Row>[];
  rows: Row[];
}

const ROWS_AT_ONCE = 500;

export function Table<Row>({ title, columns, rows }: Sheet<Row> & { title: string }) {
  const [count, setCount] = useState(ROWS_AT_ONCE);
  const aligned = ({ numeric }: Column<Row>) => (numeric ? 'number' : undefined);
  return (
    <div class="scroll" tabIndex={0} role="region" aria-label={`Table: ${title}`}>
      <table>
        <thead>
          <tr>
            {columns.map((column) => (
              <th scope="col" class={aligned(column)}>
                {column.title}
                {column.unit && <span class="note">{column.unit}</span>}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.slice(0, count).map((row) => (
            <tr>
              {columns.map((column) => (
                <td class={aligned(column)}>{column.cell(row)}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      {rows.length > count && (
        <button type="button" class="button" onClick={() => setCount(2 * count)}>
          More rows
        </button>
      )}
    </div>
  );
}
