import { type Document, Double, type IndexDescription, Long } from 'mongodb';
import { baseType, type Result, type Schema } from '../../base/columns/schema.js';

const hasDate = (columns: Schema): boolean =>
  'year' in columns && baseType(columns.year) === 'int' && !('date' in columns);

/** One document a row. `_id` is its position, and `date` the start of its UTC month or year. */
export function documentsOf({ columns, rows }: Result): Document[] {
  const types = Object.entries(columns).map(([name, type]) => [name, baseType(type)] as const);
  const dated = hasDate(columns);
  return rows.map((row, index) => {
    const document: Document = { _id: index + 1 };
    for (const [name, type] of types) {
      const value = row[name];
      // Left alone, the driver would store 300.0 as an integer, and a large count as a double.
      if (typeof value !== 'number') document[name] = value;
      else
        document[name] =
          type === 'double' ? new Double(value) : Math.abs(value) < 2 ** 31 ? value : Long.fromNumber(value);
    }
    const { year, month } = row;
    if (dated)
      document.date =
        typeof year === 'number' ? new Date(Date.UTC(year, typeof month === 'number' ? month - 1 : 0)) : null;
    return document;
  });
}

/** Dashboards pick a place first, and then a ranking or a period. */
export function indexesOf(columns: Schema): IndexDescription[] {
  const place = ['zone', 'country_code'].filter((name) => name in columns).slice(0, 1);
  const within =
    'ranking' in columns && 'rank' in columns ? ['ranking', 'rank'] : hasDate(columns) ? ['date'] : [];
  const names = [...place, ...within];
  return names.length > 0 ? [{ key: Object.fromEntries(names.map((name) => [name, 1])) }] : [];
}
