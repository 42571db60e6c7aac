import type { Row, Schema } from '../base/columns/schema.js';

export type Pages = AsyncIterable<Row[]> | Iterable<Row[]>;

/** The rows as CSV or as a JSON array, a page at a time. */
export async function* textOf(columns: Schema, pages: Pages, format: 'csv' | 'json'): AsyncGenerator<string> {
  if (format === 'csv') {
    const { csvHeader, csvLines } = await import('../publish/result-csv.js');
    yield csvHeader(columns);
    for await (const rows of pages) yield csvLines(columns, rows);
    return;
  }
  let printed = 0;
  yield '[';
  for await (const rows of pages)
    yield rows.map((row) => `${printed++ > 0 ? ',' : ''}\n${JSON.stringify(row)}`).join('');
  yield '\n]\n';
}
