import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ingest, sql } from '../../dist/services/index.js';
import { workbook } from '../ingest/inputs.js';
import { tempFolder } from '../support/folders.ts';

test('a cell that repeats its text as its value is read once', async () => {
  const rows = ['00', '01'].map((hour) => [`2024-03-14T${hour}:00Z`, 'IT', { twice: 30 }]);
  const folder = tempFolder({
    'it.xlsx': workbook({ Hours: [['datetime', 'zone', 'carbon_intensity'], ...rows] }),
  });
  const lake = join(folder, 'lake');
  await ingest({ lake, sources: [join(folder, 'it.xlsx')] });
  expect(await sql('SELECT DISTINCT carbon_intensity FROM electricity', { lake })).toEqual([
    { carbon_intensity: 30 },
  ]);
});
