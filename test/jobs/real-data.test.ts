import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { ingest, query } from '../../dist/services/index.js';
import { tempFolder } from '../support/folders.ts';
import { gridlake, succeeds } from '../support/gridlake.ts';
import { describeWithRealData, realData, realHourlyFiles, realPlantsFile } from '../support/real-data.ts';
import { expectSameRows, readSimpleCsv, VARIANTS } from '../support/rows.ts';

const QUERIES = ['query1_yearly', 'query2_monthly', 'query2_rankings', 'daily_profile', 'daily_percentiles'];
const PLANT_RESULTS = ['plants_by_country', 'plants_by_fuel', 'country_profile'];
const expected = (name) => readSimpleCsv(realData('expected', `${name}.csv`));

describeWithRealData('the real Italian, Swedish and US files', () => {
  const folder = tempFolder();
  const lake = join(folder, 'lake');

  beforeAll(async () => {
    await succeeds(gridlake(folder, ['run', ...realHourlyFiles('IT', 'SE'), realPlantsFile('v1.3.0')]));
    await ingest({ lake, sources: realHourlyFiles('US') });
  });

  test('run writes every result, in the lake too, and the report', () => {
    for (const name of [...QUERIES, ...PLANT_RESULTS]) {
      expect(readFileSync(join(folder, 'results', `${name}.csv`))).toEqual(
        readFileSync(join(lake, 'results', `${name}.csv`)),
      );
    }
    for (const name of QUERIES) {
      expectSameRows(
        readSimpleCsv(join(folder, 'results', `${name}.csv`)),
        expected(name).filter((row) => row.zone !== 'US'),
      );
    }
    expect(existsSync(join(folder, 'results/report.html'))).toBe(true);
  });

  test.each(VARIANTS)('$api on $format gives the expected figures', async (variant) => {
    for (const name of QUERIES) expectSameRows(await query(name, { lake, ...variant }), expected(name));
    for (const name of PLANT_RESULTS)
      expectSameRows(await query(name, { lake, ...variant }), await query(name, { lake }));
  });
});

describeWithRealData('the real power plant database', () => {
  const VERSIONS = [
    {
      version: 'v1.3.0',
      plants: 34936,
      countries: 167,
      italy: [396, 73095.06, 220533.05],
      sweden: 123284.28,
      waste: 3342.95,
      none: 'XK',
    },
    {
      version: 'v1.2.0',
      plants: 29910,
      countries: 164,
      italy: [247, 71573.96, 258641.0],
      sweden: 150760.0,
      waste: 13503.0,
      none: 'AF',
    },
  ];

  test.each(VERSIONS)('$version gives the known totals in both variants', async (known) => {
    const lake = tempFolder();
    await ingest({ lake, sources: [realPlantsFile(known.version)] });
    for (const api of ['dataframe', 'rdd']) {
      const countries = await query('plants_by_country', { lake, api });
      const fuels = await query('plants_by_fuel', { lake, api });
      const country = (code) => countries.find((row) => row.country_code === code);
      const fuel = (code, name) => fuels.find((row) => row.country_code === code && row.fuel === name);
      expect(countries).toHaveLength(known.countries);
      expect(countries.reduce((sum, row) => sum + row.plants, 0)).toBe(known.plants);
      expect(country('IT').plants).toBe(known.italy[0]);
      expect(country('IT').capacity_mw).toBeCloseTo(known.italy[1], 2);
      expect(country('IT').estimated_generation_gwh).toBeCloseTo(known.italy[2], 2);
      expect(country('SE').plants).toBe(168);
      expect(country('SE').estimated_generation_gwh).toBeCloseTo(known.sweden, 2);
      expect(fuel('DE', 'Waste').estimated_generation_gwh).toBeCloseTo(known.waste, 2);
      expect(country(known.none).estimated_generation_gwh).toBeNull();
      if (known.version === 'v1.3.0') expect(country('SE').plants_with_estimate).toBe(159);
      else expect(fuel('US', 'Nuclear').estimated_generation_gwh).toBeNull();
    }
  });
});
