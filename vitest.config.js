import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    exclude: ['test/stack/**', 'test/compose/**'],
    // Tests load the built package with Node's own loader, as worker threads and users do.
    server: { deps: { external: [/\/dist\//] } },
    // One a core. The default leaves a core free, which is half of a small machine.
    maxWorkers: '100%',
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
