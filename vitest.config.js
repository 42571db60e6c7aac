import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

// No test reaches another machine, and every process would parse these as it starts.
delete process.env.NODE_EXTRA_CA_CERTS;

/** The longest files start first. Begun late, one would leave a core idle at the end. */
class LongestFirst extends BaseSequencer {
  async sort(files) {
    const isLong = ({ moduleId }) =>
      /(scheduler|commands.(feeds|first-run|time-limit)|changing|download|browser|morning|explore|docs.commands|damage)\.test/.test(
        moduleId,
      );
    return (await super.sort(files)).sort((a, b) => isLong(b) - isLong(a));
  }
}

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    exclude: ['test/stack/**', 'test/compose/**'],
    // Tests load the built package with Node's own loader, as worker threads and users do.
    server: { deps: { external: [/\/dist\//] } },
    isolate: false,
    setupFiles: ['test/support/between-files.ts'],
    // Many tests wait for a timer or the disk, so one for each core would leave it idle.
    maxWorkers: availableParallelism() + 2,
    sequence: { sequencer: LongestFirst },
    // V8 would spend a seventh of the time on compiling and collecting, partly in threads for which no core is free.
    execArgv: [
      '--no-turbo-inlining',
      '--single-threaded-gc',
      '--min-semi-space-size=16',
      '--initial-old-space-size=512',
    ],
    tags: [{ name: 'faults', description: 'Kills or pauses a writer at step after step.', timeout: 600_000 }],
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
