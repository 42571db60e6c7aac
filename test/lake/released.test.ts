import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { query, run, status } from '../../dist/services/index.js';
import { tempFolder } from '../support/folders.ts';
import { twoHours } from '../support/inputs.ts';
import { VARIANTS } from '../support/rows.ts';

// A small lake of invented figures for each format version, as gridlake wrote it. Never rewrite one.
const RELEASED = join(import.meta.dirname, 'released');

test.each(readdirSync(RELEASED))('a lake of %s opens whole, and takes more rows', async (version) => {
  const folder = tempFolder({ 'more.csv': twoHours('IT', 100) });
  const lake = join(folder, 'lake');
  cpSync(join(RELEASED, version), lake, { recursive: true });

  expect(await status({ lake, verify: true })).toMatchObject({
    damaged: [],
    plants: 1,
    runs: [{ outcome: 'ok', rows: 4 }],
  });
  for (const variant of VARIANTS) {
    expect(await query('country_profile', { lake, ...variant })).toMatchObject([
      { avg_carbon_intensity: 200, avg_cfe: 50, capacity_mw: 300 },
    ]);
  }
  await run({ lake, sources: [join(folder, 'more.csv')], out: join(folder, 'results') });
  expect(await query('query1', { lake })).toMatchObject([{ avg_carbon_intensity: 150, hours: 4 }]);
});
