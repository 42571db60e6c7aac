// Test files share a process, so that gridlake is loaded and compiled once. This gives each a clean start.
import { afterAll, vi } from 'vitest';

const env = { ...process.env };

afterAll(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
  for (const name of Object.keys(process.env)) if (!(name in env)) delete process.env[name];
  Object.assign(process.env, env);
  // The tests' own helpers add hooks as they load.
  vi.resetModules();
});
