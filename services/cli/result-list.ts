import { BUILT_IN } from '../engine/job/built-in.js';
import { Catalog } from '../engine/job/catalog.js';
import { withScratch } from '../base/scratch.js';
import { isTable, printLines, printRows } from './print.js';
import type { Settings } from './settings.js';

/** The built-in results, and those of the config's jobs. */
export async function printResultList({ jobs = [], output }: Settings): Promise<void> {
  const rows = await withScratch(async (scratch) => {
    const catalog = await Catalog.load(jobs, scratch);
    const describe = async (name: string) => {
      const { job } = await catalog.get(name);
      const about = job.description ?? `Your job, with ${Object.keys(job.columns).join(', ')}`;
      const alias = BUILT_IN[name]?.alias;
      return { name, description: alias ? `${about}. Also called ${alias}` : about };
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
