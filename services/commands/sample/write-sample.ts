import { join } from 'node:path';
import { wrongCall } from '../../base/errors.js';
import type { Reporter } from '../../base/reporter.js';
import { runTasks, type Task } from '../../base/threads.js';
import { counted, listed } from '../../base/words.js';
import { claimFolder, writeWhole } from './folder.js';
import { hoursIn, simulateGrid, YEARS } from './grid.js';
import { hourlyCsv } from './hourly-csv.js';
import { plantLines, PLANTS_HEADER } from './plants-csv.js';
import { COUNTRY_COUNT, type Zone, zoneAt } from './zones.js';

export const MOST_ZONES = 1000;
const MOST_ZONES_INLINE = 16;
const PLANTS_FILE = 'generated_power_plants.csv';

const hourlyFile = (zone: Zone, year: number): string => `${zone.id}_${year}_hourly.csv`;

const filesOf = (zones: number): string[] =>
  Array.from({ length: zones }, (_, index) => zoneAt(index)).flatMap((zone) =>
    YEARS.map((year) => hourlyFile(zone, year)),
  );

/** Writes a zone's hourly files, and returns its lines of the plants file. A sub-zone has none. */
export const writeZone: Task<{ folder: string; index: number }, string[]> = {
  module: import.meta.url,
  name: 'writeZone',
  async run({ folder, index }) {
    const zone = zoneAt(index);
    const years = [...simulateGrid(zone)];
    for (const grid of years)
      await writeWhole(join(folder, hourlyFile(zone, grid.year)), hourlyCsv(zone, grid));
    return index < COUNTRY_COUNT ? plantLines(zone, years.at(-1)!.generationGwh) : [];
  },
};

/** Writes hourly files for fictional zones, and one file of their plants. Both counts include the plants. */
export async function writeSample(
  folder: string,
  zones: number,
  reporter: Reporter,
): Promise<{ files: number; rows: number }> {
  if (!Number.isInteger(zones) || zones < 1 || zones > MOST_ZONES) {
    throw wrongCall(
      `a sample cannot have ${zones} zones`,
      `give --zones a whole number from 1 to ${MOST_ZONES}`,
    );
  }
  const files = [...filesOf(zones), PLANTS_FILE];
  const others = new Set(await claimFolder(folder, files));
  const leftOver = others.size > 0 ? filesOf(MOST_ZONES).filter((name) => others.has(name)) : [];
  if (leftOver.length > 0) {
    reporter.notice(
      `${folder} still holds ${counted(leftOver.length, 'file')} of other zones: ${listed(leftOver, 3)}`,
    );
  }

  const inputs = Array.from({ length: zones }, (_, index) => ({ folder, index }));
  const plantsByZone = await runTasks(writeZone, inputs, {
    inline: zones <= MOST_ZONES_INLINE,
    onProgress: (done) => reporter.progress('Generating zones', done, zones),
  });
  const plants = plantsByZone.flat();
  await writeWhole(join(folder, PLANTS_FILE), PLANTS_HEADER + plants.join(''));

  const hours = YEARS.reduce((sum, year) => sum + hoursIn(year), 0);
  return { files: files.length, rows: zones * hours + plants.length };
}
