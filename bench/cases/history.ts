import { mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { type Manifest, zonesOf } from '../../services/lake/manifest.js';
import { pack } from '../../services/lake/packed.js';
import { logPath, type Version } from '../../services/lake/versions/log.js';
import { HOUR_MS } from '../../services/base/durations.js';
import { GridlakeError } from '../../services/base/errors.js';
import { requireSameAnswers } from '../answers.js';
import type { Case } from '../case.js';
import { gridlake } from '../command.js';
import { type Contender, race } from '../race.js';
import { compare, within } from '../table.js';
import { peakOf } from './memory.js';

const [ZONES, HOURS, ENTRIES_A_FILE] = [20, 8760, 128];
const VERSIONS = ZONES * HOURS;

/** Gives a lake the history in which each zone's last year came an hour at a time. Committing it would take hours. */
async function writeHistory(lake: string): Promise<Version[]> {
  const manifest = JSON.parse(await readFile(join(lake, 'manifest.json'), 'utf8')) as Manifest;
  const zones = zonesOf(manifest);
  const versions = Array.from({ length: VERSIONS }, (_, index): Version => {
    const { zone, last } = zones[index % ZONES]!;
    const hour = last / HOUR_MS - HOURS + 1 + Math.floor(index / ZONES);
    const time = new Date((hour + 2) * HOUR_MS + (index % ZONES) * 1000).toISOString();
    const undo = { [zone.slice(0, 2)]: { added: { [zone]: [[hour, hour] as [number, number]] } } };
    return { version: index + 1, time, sources: [`production:${zone}`], added: 1, revised: 0, undo };
  });
  await rm(join(lake, 'history'), { recursive: true });
  await mkdir(join(lake, 'history'));
  for (let at = 0; at < VERSIONS; at += ENTRIES_A_FILE)
    await writeFile(join(lake, logPath(at + 1)), pack(versions.slice(at, at + ENTRIES_A_FILE)));
  await writeFile(join(lake, 'manifest.json'), JSON.stringify({ ...manifest, version: VERSIONS }));
  return versions;
}

export const history: Case = async (setting) => {
  const { workspace } = setting;
  await workspace.execute(gridlake('ingest', await workspace.sample(ZONES)));
  const { version, time, sources } = (await writeHistory(workspace.path('lake'))).at(-1 - ZONES)!;
  const asOf = (name: string, given: string): Contender => ({
    name,
    commands: [
      gridlake('query', 'query1', '--zone', sources[0]!.split(':')[1]!, '--as-of', given, '--output', 'csv'),
    ],
    answers: ([printed]) => ({ query1_yearly: printed! }),
  });
  const [byTime, byNumber] = await race(setting, [asOf('by time', time), asOf('by number', String(version))]);
  requireSameAnswers(byNumber, byTime);
  const lines = [compare('175,200 versions: `--as-of` an hour ago', byTime, [byNumber], within(1.25))];
  for (const command of ['history', 'history --output json']) {
    const { line, stdout } = await peakOf(workspace, { command, limitBytes: 200e6 });
    if (!stdout.includes(String(VERSIONS))) throw new GridlakeError(`${command} lacks the last version`);
    lines.push({ ...line, work: `175,200 versions: peak memory of \`${command}\`` });
  }
  return lines;
};
