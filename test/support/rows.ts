import { readFileSync } from 'node:fs';
import { expect } from 'vitest';

/** A CSV file without quoted cells, with numbers as numbers and blanks as null. */
export function readSimpleCsv(path) {
  return parseSimpleCsv(readFileSync(path, 'utf8'));
}

export function parseSimpleCsv(text) {
  const [names, ...lines] = text
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(','));
  const value = (cell) => (cell === '' ? null : Number.isNaN(Number(cell)) ? cell : Number(cell));
  return lines.map((cells) => Object.fromEntries(names.map((name, index) => [name, value(cells[index])])));
}

/** The same rows and columns in the same order, with numbers equal to 1e-9 relative. */
export function expectSameRows(actual, expected) {
  const close = (a, b) =>
    typeof a === 'number' && typeof b === 'number' && Math.abs(a - b) <= 1e-9 * Math.abs(b);
  const snapped = actual.map((row, index) =>
    Object.entries(row).map(([name, value]) => [
      name,
      close(value, expected[index]?.[name]) ? expected[index][name] : value,
    ]),
  );
  expect(snapped).toEqual(expected.map((row) => Object.entries(row)));
}

export const VARIANTS = ['dataframe', 'rdd'].flatMap((api) =>
  ['parquet', 'avro', 'csv'].map((format) => ({ api, format })),
);
