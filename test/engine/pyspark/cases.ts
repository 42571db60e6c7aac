import { COLUMN_CASES } from './column-cases.ts';
import { FILE_CASES } from './file-cases.ts';
import { FRAME_CASES } from './frame-cases.ts';

const ofColumns = Object.entries(COLUMN_CASES).flatMap(([table, cases]) =>
  cases.map(([column, python, unlike]) => {
    const selected = (code) => `${table}.select('id', (${code}).alias('v'))`;
    return {
      code: `${table}.select('id', ${column}.alias('v'))`,
      python: selected(python),
      unlike: unlike?.python ? { ...unlike, python: selected(unlike.python) } : unlike,
      // Columns of one table share a query, as Spark takes far longer to start one than to compute it.
      shared: unlike?.error ? undefined : { table, column },
    };
  }),
);

export const CASES = [
  ...ofColumns,
  ...[...FRAME_CASES, ...FILE_CASES].map(([code, python, unlike]) => ({ code, python, unlike })),
];

/** All the code that PySpark is asked for. */
export const QUESTIONS = [
  ...new Set(CASES.flatMap(({ python, unlike }) => [python, unlike?.python ?? python])),
];
