import { defineConfig } from 'vitest/config';

// No test reaches another machine, and every process would parse these as it starts.
delete process.env.NODE_EXTRA_CA_CERTS;

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    exclude: ['test/stack/**', 'test/compose/**'],
    // Tests load the built package with Node's own loader, as worker threads and users do.
    server: { deps: { external: [/\/dist\//] } },
    // One a core. The default leaves a core free, which is half of a small machine.
    maxWorkers: '100%',
    tags: [{ name: 'faults', description: 'Starts a process for each step of a commit.', timeout: 600_000 }],
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
