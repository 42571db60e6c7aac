import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

// No test reaches another machine, and every process would parse these as it starts.
delete process.env.NODE_EXTRA_CA_CERTS;

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    exclude: ['test/stack/**', 'test/compose/**'],
    // Tests load the built package with Node's own loader, as worker threads and users do.
    server: { deps: { external: [/\/dist\//] } },
    // Many tests wait for a timer or the disk, so one for each core would leave it idle.
    maxWorkers: availableParallelism() + 1,
    tags: [{ name: 'faults', description: 'Kills or pauses a writer at step after step.', timeout: 600_000 }],
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
