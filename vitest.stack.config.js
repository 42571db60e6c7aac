import { defineConfig } from 'vitest/config';
import base from './vitest.config.js';

// These tests stop and start the servers that they share, so one file runs at a time.
export default defineConfig({
  test: {
    ...base.test,
    include: ['test/stack/*.test.ts'],
    exclude: [],
    fileParallelism: false,
    isolate: true,
    testTimeout: 300_000,
  },
});
