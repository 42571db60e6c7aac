import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { BUILT_IN, BUILT_IN_RESULTS } from '../../dist/services/engine/job/built-in.js';
import { Catalog } from '../../dist/services/engine/job/catalog.js';
import { ROOT } from '../support/gridlake.ts';

test('every job in jobs/ has its line in the list', () => {
  const names = readdirSync(`${ROOT}jobs`)
    .filter((file) => file.endsWith('.ts'))
    .filter((file) => readFileSync(`${ROOT}jobs/${file}`, 'utf8').includes('export default defineJob'))
    .map((file) => file.replace('.ts', '').replaceAll('-', '_'));
  expect(names.sort()).toEqual(Object.keys(BUILT_IN).sort());
});

test('each listed job has that name, and a description if it is a result', async () => {
  for (const name of Object.keys(BUILT_IN)) {
    const { job } = await new Catalog().get(name);
    expect([job.name, 'description' in job]).toEqual([name, BUILT_IN_RESULTS.includes(name)]);
  }
});
