import type { BaseType } from '../base/columns/schema.js';

export const SQL_TYPES: Record<BaseType, string> = {
  string: 'VARCHAR',
  double: 'DOUBLE',
  int: 'BIGINT',
  boolean: 'BOOLEAN',
  timestamp: 'TIMESTAMP',
};

export const quoteName = (name: string): string => `"${name.replaceAll('"', '""')}"`;

export function quoteText(text: string): string {
  // A NUL would end the statement where it crosses into C.
  const pieces = text.split('\0').map((piece) => `'${piece.replaceAll("'", "''")}'`);
  return pieces.length === 1 ? pieces[0]! : `(${pieces.join(' || chr(0) || ')})`;
}

/** For paths that DuckDB reads, where it would take `*`, `?` and `[` for a pattern. */
export const quotePath = (path: string): string => quoteText(path.replace(/[*?[]/g, '[$&]'));
