import { defineConfig } from 'vitest/config';
import base from './vitest.config.js';

export default defineConfig({
  test: {
    ...base.test,
    include: ['test/compose/*.test.ts'],
    exclude: [],
    // Each test goes on from the stack that the one before it left.
    bail: 1,
    reporters: ['verbose'],
    testTimeout: 900_000,
    hookTimeout: 1_800_000,
  },
});
