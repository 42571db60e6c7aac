import { expect, test } from 'vitest';
import { checkHealth, writeHealth } from '../../../dist/services/server/scheduler/health.js';
import { tempFolder } from '../../support/folders.ts';

const HOUR = 3_600_000;

test.each([
  ['a beat from the future', { beat: Date.now() + HOUR }, 'no scheduler is running'],
  ['a success that is overdue', { successDueBy: Date.now() - HOUR }, 'no run has succeeded for too long'],
])('%s is unhealthy', async (_, change, message) => {
  const out = tempFolder();
  const healthy = { beat: Date.now(), failuresInARow: 0, lastError: null, successDueBy: Date.now() + HOUR };
  await writeHealth(out, healthy);
  await expect(checkHealth(out)).resolves.toBeUndefined();
  await writeHealth(out, { ...healthy, ...change });
  await expect(checkHealth(out)).rejects.toThrow(message);
});
