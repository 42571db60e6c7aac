import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ascending, quantile } from '../../dist/services/table/steps.js';

// Few kinds of value give long runs of equal ones.
const columns = fc
  .tuple(fc.constantFrom(2, 1000), fc.boolean())
  .chain(([max, mayBeBlank]) =>
    fc
      .array(fc.integer({ min: 0, max }), { maxLength: 600, size: 'max' })
      .map((values) => Float64Array.from(values, (value) => (mayBeBlank && value === 1 ? NaN : value))),
  );

test('a quantile is the value that a sort puts there, in whatever order the values come', () => {
  fc.assert(
    fc.property(columns, fc.integer({ min: 0, max: 99 }), (values, percent) => {
      const sorted = values.toSorted();
      for (const given of [values, sorted, sorted.toReversed()]) {
        expect(quantile(given, percent / 100)).toBe(sorted[Math.floor(values.length * (percent / 100))] ?? 0);
        expect(ascending(given).join()).toBe(sorted.join());
      }
    }),
  );
});
