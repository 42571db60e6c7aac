import { serialize } from 'node:v8';
import { expect, test } from 'vitest';
import { decodeBlock, encodeBlock } from '../../dist/services/engine/rdd/blocks.js';

const rows = () =>
  Array.from({ length: 1000 }, (_, index) => ({
    zone: [null, '', 'IT', 'lone \ud800'][index % 4],
    datetime: index % 7 ? new Date(Date.UTC(1960 + index, 0)) : null,
    carbon_intensity: [null, -0, Infinity, 2 ** 53, index / 3][index % 5],
    estimated: [true, false, null][index % 3],
    'never "set"': null,
    constructor: index,
    2024: index,
  }));

function expectAsCloned(records) {
  const [decoded, cloned] = [decodeBlock(encodeBlock(records)), structuredClone(records)];
  const entriesOf = (record) => (record?.zone === undefined ? record : Object.entries(record));
  expect(decoded.map(entriesOf)).toStrictEqual(cloned.map(entriesOf));
}

test('rows are stored by column, and come back the same', () => {
  expectAsCloned(rows());
  expect(encodeBlock(rows()).length).toBeLessThan(serialize(rows()).length / 2);
});

test.each([
  ['NaN', (row) => ({ ...row, carbon_intensity: NaN })],
  ['undefined', (row) => ({ ...row, carbon_intensity: undefined })],
  ['a text among numbers', (row) => ({ ...row, carbon_intensity: '7' })],
  ['a number among booleans', (row) => ({ ...row, estimated: 1 })],
  ['a number among times', (row) => ({ ...row, datetime: 0 })],
  ['an invalid time', (row) => ({ ...row, datetime: new Date(NaN) })],
  ['a bigint', (row) => ({ ...row, carbon_intensity: 1n })],
  ['a nested value', (row) => ({ ...row, zone: ['IT'] })],
  ['a key more', (row) => ({ ...row, more: 1 })],
  ['a key less', (row) => Object.fromEntries(Object.entries(row).slice(0, -1))],
  ['keys in another order', (row) => ({ estimated: true, ...row })],
  ['a Map', (row) => Object.assign(new Map([[1, 2]]), row)],
  ['null', () => null],
])('one record with %s comes back the same, wherever it stands', (_, change) => {
  for (const index of [0, 500, 999]) expectAsCloned(rows().with(index, change(rows()[index])));
});

test('a key named __proto__ stays a key', () => {
  expectAsCloned(rows().map(() => JSON.parse('{ "zone": "IT", "__proto__": null }')));
});
