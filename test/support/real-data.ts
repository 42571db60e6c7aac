import { join } from 'node:path';
import { describe } from 'vitest';

const root = process.env.GRIDLAKE_TEST_DATA;

/** A path below GRIDLAKE_TEST_DATA, a folder with `data/`, `expected/` and `cases/`. */
export const realData = (...path) => join(root ?? '', ...path);

export const realHourlyFiles = (...zones) =>
  zones.flatMap((zone) =>
    [2021, 2022, 2023, 2024].map((year) =>
      realData('data/electricity-maps/2025-04-03', `${zone}_${year}_hourly.csv`),
    ),
  );

export const realPlantsFile = (version) => realData('data/wri', version, 'global_power_plant_database.csv');

export function describeWithRealData(name, tests) {
  if (root) return describe(name, tests);
  process.stderr.write(`Skipped "${name}": it needs real data, and GRIDLAKE_TEST_DATA is not set.\n`);
  describe.skip(name, tests);
}
