import fc from 'fast-check';
import { expect, test } from 'vitest';
import { documentsOf, isList, isRecord } from '../../dist/services/table/json-pieces.js';

const PADDING = 'x'.repeat(70_000);

function whole(value) {
  if (isList(value)) return Array.from(value, whole);
  if (!isRecord(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([name, each]) => [name, whole(each)]));
}

const read = (text) => Array.from(documentsOf(Buffer.from(text)), whole);

test('a long text gives in pieces what it gives whole', () => {
  const signs = fc.string({ unit: fc.constantFrom(...'"\\[]{},:\né') });
  fc.assert(
    fc.property(fc.jsonValue(), signs, fc.constantFrom(0, 2), (value, name, indent) => {
      const text = JSON.stringify(
        [{ [name]: name, list: [value, { PADDING, value }, name] }, {}],
        null,
        indent,
      );
      expect(read(text)).toEqual(JSON.parse(text));
    }),
    { numRuns: 50 },
  );
});

test.each([
  '[{"a":"_"}',
  '[{"a":"_"},]',
  '[{"a":"_"}{}]',
  '{"a":["_"],"b"}',
  '{"a":["_"]',
  '[{"a":"_}]',
  '["_"][1]',
])('a long %s is not JSON', (text) => expect(() => read(text.replace('_', PADDING))).toThrow(SyntaxError));
