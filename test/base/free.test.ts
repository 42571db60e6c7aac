import { expect, test } from 'vitest';
import { free } from '../../dist/services/base/free.js';

test('bytes with a buffer of their own are emptied, and a part of a buffer is kept', () => {
  const whole = new Uint8Array([1, 2, 3]);
  free(whole.subarray(1));
  expect([...whole]).toEqual([1, 2, 3]);
  free(whole);
  expect(whole.buffer.byteLength).toBe(0);
});
