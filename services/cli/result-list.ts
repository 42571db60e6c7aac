import { Catalog } from '../engine/job/catalog.js';
import { withScratch } from '../runtime/scratch.js';
import { isTable, printLines, printRows } from './print.js';
import type { Settings } from './settings.js';

const ABOUT: Record<string, string | undefined> = {
  query1_yearly: 'Lowest, highest and mean intensity and CFE, by zone and year. Also called query1',
  query2_monthly: 'Mean intensity and CFE, by zone and month',
  query2_rankings: "Each zone's five highest and lowest months, by intensity and CFE. Also called query2",
  plants_by_country: 'Power plants, capacity and estimated generation, by country',
  plants_by_fuel: 'Power plants, capacity and estimated generation, by country and fuel',
  country_profile: "A country's yearly intensity and CFE, beside its plants and their fossil share",
  daily_profile: 'Mean intensity and CFE, by zone and UTC hour of the day',
  daily_percentiles: "The lowest, the quartiles and the highest of each zone's daily profile",
  coverage: 'Hours expected, present and estimated, and the longest gap, by zone and year',
  generation_by_fuel: "Generation and each fuel's share of it, by zone and month. Only feeds give it",
  imports_by_origin:
    "Each country's share of a zone's power and emissions, by month. Only consumption feeds give it",
  zones: "Each zone's name, time zone, publisher, licence, and first and last hour",
};

/** The built-in results, and those of the config's jobs. */
export async function printResultList({ jobs = [], output }: Settings): Promise<void> {
  const rows = await withScratch(async (scratch) => {
    const catalog = await Catalog.load(jobs, scratch);
    const describe = async (name: string) => {
      const { job, codeHash } = await catalog.get(name);
      const own = job.description ?? `Your job, with ${Object.keys(job.columns).join(', ')}`;
      return { name, description: codeHash === '' ? ABOUT[name]! : own };
    };
    return Promise.all(catalog.names.map(describe));
  });
  if (!isTable(output))
    return printRows({ columns: { name: 'string', description: 'string' }, rows }, output);
  const width = Math.max(...rows.map(({ name }) => name.length));
  printLines(
    ...rows.map(({ name, description }) => `${name.padEnd(width)}  ${description}`),
    '',
    'Compute one with `gridlake query NAME`, or give the path of a job file.',
  );
}
