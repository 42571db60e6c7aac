import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { GridlakeError, ingest } from '../../dist/services/index.js';
import { footprintOf } from '../../dist/services/commands/footprint.js';
import { tempFolder } from '../support/folders.ts';
import { hourlyCsv } from '../support/inputs.ts';
import { layouts, loads, writeLoad } from './layouts.ts';

const HOUR = 3_600_000;
const intensityAt = (time) => 50 + ((Math.floor(time / HOUR) * 7919) % 400);
const folder = tempFolder();
const lake = join(folder, 'lake');

beforeAll(() => {
  const hours = Array.from({ length: 8784 }, (_, hour) => Date.UTC(2024, 0, 1, hour));
  writeFileSync(
    join(folder, 'grid.csv'),
    hourlyCsv(hours.map((time) => [new Date(time).toISOString(), 'DE', intensityAt(time), 50])),
  );
  return ingest({ lake, sources: [join(folder, 'grid.csv')] });
});

test('one load gives the same figures in every layout, or a refusal', { timeout: 300_000 }, async () => {
  const refusals = [];
  const runs = Number(process.env.LAYOUT_RUNS ?? 400);
  const property = fc.asyncProperty(loads, layouts, async (load, layout) => {
    const { text, written, hasExport } = writeLoad(load, layout);
    const file = join(folder, 'meter.csv');
    writeFileSync(file, text);
    const ask = (more) => footprintOf({ files: [file], lake, zones: ['DE'], tz: load.tz, ...more });
    const footprint = await ask().catch((error) => error);
    if (footprint instanceof GridlakeError) {
      // Each command that it offers must work.
      for (const { options } of footprint.details.choices ?? []) await ask(options);
      return void refusals.push(footprint.message);
    }
    if (footprint instanceof Error) throw footprint;
    const sum = (of) => expect.closeTo(written.reduce((total, each) => total + of(each), 0) / 1000, 6);
    expect(footprint.answer.total, text.slice(0, 700)).toMatchObject({
      energy_kwh: sum(({ taken }) => taken),
      exported_kwh: sum(({ given }) => (hasExport ? given : 0)),
      emissions_kg: sum(({ start, taken }) => (taken * intensityAt(start)) / 1000),
    });
  });
  await fc.assert(property, { seed: 14, numRuns: runs, endOnFailure: true });
  // Refusing everything would pass the above.
  expect(refusals.length, refusals.slice(0, 12).join('\n')).toBeLessThan(runs / 10);
});
