import { BUILT_IN } from '../../engine/job/built-in.js';
import { Catalog } from '../../engine/job/catalog.js';
import { withScratch } from '../../base/scratch.js';
import type { Screen } from '../command.js';

/** The built-in results, and those of the config's jobs. */
export async function showResultList(jobs: readonly string[] = [], screen: Screen): Promise<void> {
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
  if (screen.output !== 'table')
    return screen.rows({ columns: { name: 'string', description: 'string' }, rows, used: { lakes: [] } });
  const width = Math.max(...rows.map(({ name }) => name.length));
  screen.lines(
    ...rows.map(({ name, description }) => `${name.padEnd(width)}  ${description}`),
    '',
    'Compute one with `gridlake query NAME`, or give the path of a job file.',
  );
}
