import { mkdir, writeFile } from 'node:fs/promises';
import { requireSameAnswers } from '../answers.js';
import type { Case } from '../case.js';
import { gridlake } from '../command.js';
import { parquetOf } from '../contenders.js';
import { installPeers } from '../peers.js';
import { type Contender, race } from '../race.js';
import { SITE_ZONES, writeSiteMeters } from '../site-meters.js';
import { compare, within } from '../table.js';
import { peakOf } from './memory.js';

const SITES = 1000;
const COMPARED = ['site', 'energy_kwh', 'emissions_kg', 'cfe'];

/** The columns that the peer gives too. */
function figuresOf(printed: string): string {
  const rows = printed
    .trimEnd()
    .split(/\r?\n/)
    .map((line) => line.split(','));
  const cells = COMPARED.map((name) => rows[0]!.indexOf(name));
  return rows.map((row) => cells.map((cell) => row[cell]).join()).join('\n');
}

export const sites: Case = async (setting) => {
  const { workspace } = setting;
  const peer = await installPeers(workspace);
  await workspace.execute(gridlake('ingest', await workspace.sample(SITE_ZONES), '--lake', 'lake'));
  await mkdir(workspace.path('meters'));
  const table = await writeSiteMeters(workspace.path('meters'), SITES);
  const tableOf = (count: number) => `meters/${count}-sites.csv`;
  for (const count of [SITES, SITES / 10])
    await writeFile(workspace.path(tableOf(count)), `${table.slice(0, count + 1).join('\n')}\n`);
  const words = (count: number) => `footprint --sites ${tableOf(count)} --by site --output csv`;
  const ourSites = (count: number): Contender => ({
    name: `${count} sites`,
    commands: [gridlake(...words(count).split(' '))],
    answers: ([printed]) => ({ sites: figuresOf(printed!) }),
  });

  const [ours, polars, tenth] = await race(setting, [
    ourSites(SITES),
    {
      name: 'Polars',
      commands: [peer('polars_sites.py', tableOf(SITES), parquetOf('lake'))],
      answers: ([printed]) => ({ sites: printed! }),
    },
    ourSites(SITES / 10),
  ]);
  requireSameAnswers(polars, ours);
  const work = '`footprint` of 1,000 sites, each a year of quarter-hours';
  return [
    compare(work, ours, [polars], within(2)),
    compare(work, ours, [tenth], within(12)),
    { ...(await peakOf(workspace, words(SITES))).line, work: `Peak memory of ${work}` },
  ];
};
